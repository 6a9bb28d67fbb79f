import { performance } from 'node:perf_hooks';
import type { Inspector, Mpi } from '../../../core/index.js';
import type { Finding } from '../common/finding.js';
import { counted } from '../common/words.js';
import { Analyst } from './analysis/analyst.js';
import type { Entry } from './entries.js';
import { describe, Findings } from './findings.js';
import { Recorder } from './recording/recorder.js';

/** How long a rank that fails waits for rank 0 to find the reason, in milliseconds. */
const LAST_WORDS = 300;

/** The running checker of one rank. */
export class Checker {
  readonly recorder: Recorder;
  readonly findings: Findings;
  private readonly analyst: Analyst | undefined;
  private ended = false;

  constructor(
    private readonly mpi: Mpi,
    private readonly inspector: Inspector,
    file: string,
    private readonly keepGoing: boolean,
  ) {
    const { rank, size } = inspector.job;
    this.findings = new Findings(rank === 0 ? file : '');
    this.analyst = rank === 0 ? new Analyst(size, (finding) => finding && this.report(finding)) : undefined;
    const mail = inspector.openMail<Entry[]>((from, entries) => this.analyst!.read(from, entries));
    this.recorder = new Recorder(mpi, inspector, mail);
    process.prependListener('exit', (code) => code !== 0 && this.failing());
    process.prependListener(
      'uncaughtExceptionMonitor',
      () => process.listenerCount('uncaughtException') || this.failing(),
    );
  }

  stop(): void {
    const { analyst, findings } = this;
    this.ended = true;
    this.recorder.finish();
    if (analyst !== undefined) this.inspector.waitUntil(() => analyst.hasHeardAll);
    findings.stream.complete();
    if (findings.errors > 0) this.mpi.abort(1, `The checker found ${counted(findings.errors, 'error')}.`);
  }

  private report(finding: Finding): void {
    if (!this.findings.add(finding)) return;
    if (finding.severity === 'error' && !this.keepGoing) this.mpi.abort(1, describe(finding));
    console.error(`tsmpi: ${describe(finding)}`);
  }

  /** A misuse often shows first as a failed assertion, which would end the job before the journals are read. */
  private failing(): void {
    if (this.ended) return;
    this.ended = true;
    this.recorder.journal.flush();
    const deadline = performance.now() + LAST_WORDS;
    this.inspector.waitUntil(() => performance.now() > deadline);
  }
}
