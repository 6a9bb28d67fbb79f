import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { ReplaySubject } from 'rxjs';
import { MpiError } from '../../../core/index.js';
import type { Finding, FindingPlace } from '../common/finding.js';
import { at } from '../common/words.js';

const FORMAT_VERSION = 1;
const MOST_FINDINGS = 1000;

export function describe({ severity, check, problem, remedy, places }: Finding): string {
  const lines = places.map(({ rank, call, line }) => `    rank ${rank}: ${call}${at(line)}`);
  return [`${severity} [${check}] ${problem}`, ...lines, `  ${remedy}`].join('\n');
}

/** Whether the call's line, or the one above it, has a comment such as `tsmpi-ignore truncation`. */
function isExcused(check: string, { line }: FindingPlace): boolean {
  const [, path, number] = /^(.*):(\d+):\d+$/s.exec(line ?? '') ?? [];
  let source: string[];
  try {
    source = readFileSync(path, 'utf8').split('\n');
  } catch {
    return false;
  }
  const [above = '', own = ''] = [source[Number(number) - 2], source[Number(number) - 1]];
  const comments = [/^\s*\/\/ *tsmpi-ignore (.*)/.exec(above), /\/\/ *tsmpi-ignore (.*)/.exec(own)];
  return comments.some((comment) => comment?.[1].split(/[\s,:]+/).includes(check));
}

/** The findings of a job, on rank 0. One that recurs at the same lines counts once, on whatever ranks. */
export class Findings {
  readonly stream = new ReplaySubject<Finding>();
  errors = 0;
  private readonly all: Finding[] = [];
  private readonly seen = new Set<string>();

  /** `file` is where the JSON goes, or empty. */
  constructor(private readonly file: string) {
    this.save();
  }

  /** Records a finding, and says whether it is new. */
  add(finding: Finding): boolean {
    const { check, severity, places } = finding;
    const key = [check, severity, ...new Set(places.map(({ call, line }) => `${call} ${line}`).sort())].join('\n');
    if (this.seen.has(key)) return false;
    this.seen.add(key);
    if (check !== 'deadlock' && places.some((place) => isExcused(check, place))) return false;
    if (severity === 'error') this.errors++;
    if (this.all.length >= MOST_FINDINGS && (severity === 'warning' || this.errors > 1)) return false;
    this.all.push(finding);
    this.save();
    this.stream.next(finding);
    return true;
  }

  /** The file is replaced whole, since the job may be stopped at any time. */
  private save(): void {
    const { file } = this;
    if (file === '') return;
    try {
      writeFileSync(`${file}.part`, `${JSON.stringify({ version: FORMAT_VERSION, findings: this.all }, null, 2)}\n`);
      renameSync(`${file}.part`, file);
    } catch (cause) {
      const problem = `The findings cannot be written: ${(cause as Error).message}.`;
      throw new MpiError('MPI_ERR_IO', problem, 'Set check.file to a path in a folder that you may write to.', {
        cause,
      });
    }
  }
}
