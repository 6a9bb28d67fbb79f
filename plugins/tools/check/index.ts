import { EMPTY, type Observable } from 'rxjs';
import { definePlugin, setting, type Mpi, type Plugin } from '../../../core/index.js';
import type { CheckTool } from '../common/checking.js';
import type { Finding } from '../common/finding.js';
import { Checker } from './checker.js';

/**
 * The settings of {@link check}.
 * @group Stacks
 */
export interface CheckOptions {
  /**
   * Whether it runs. `--check` sets this.
   * @default false
   */
  readonly enabled?: boolean;
  /** A file that rank 0 keeps the findings in, as JSON. */
  readonly file?: string;
  /**
   * Whether the job goes on after an error, and fails only at its end.
   * @default false
   */
  readonly keepGoing?: boolean;
}

const running = new WeakMap<Mpi, Checker>();

/**
 * What the checker finds, from the start of the job until `finalize`. Rank 0 gets the findings of all ranks, and the
 * others none. A subscriber may run inside a blocking call, and must make no MPI call. Without `--check` it is empty.
 * @group Programs
 */
export function findingsOf(mpi: Mpi): Observable<Finding> {
  return running.get(mpi)?.findings.stream.asObservable() ?? EMPTY;
}

/**
 * The tool behind `--check`, which looks for errors in a program's use of MPI.
 * @group Stacks
 */
export function check(options: CheckOptions = {}): Plugin {
  return definePlugin({
    kind: 'tool',
    name: 'check',
    description: "Looks for errors in a program's use of MPI",
    options,
    settings: {
      enabled: setting.boolean({ help: 'Run the checker, as --check does.', default: false }),
      file: setting.text({ help: 'A file that rank 0 keeps the findings in, as JSON.', default: '' }),
      keepGoing: setting.boolean({ help: 'Go on after an error, and fail the job at its end.', default: false }),
    },
    create({ enabled, file, keepGoing }): CheckTool {
      if (!enabled) return {};
      let checker: Checker;
      return {
        collective: true,
        checking: {
          record: (finding) => checker.findings.add(finding),
          originOf: (request) => checker.recorder.desk.originOf(request),
        },
        start: (mpi, inspector) => running.set(mpi, (checker = new Checker(mpi, inspector, file, keepGoing))),
        around: (call, proceed) => checker.recorder.around(call, proceed),
        reported: (request) => checker.recorder.desk.reported(request),
        stalled: () => checker.recorder.journal.flush(),
        stop: () => checker.stop(),
      };
    },
  });
}
