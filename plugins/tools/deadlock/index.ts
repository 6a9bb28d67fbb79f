import { definePlugin, setting, type Job, type Mpi, type Plugin, type Tool } from '../../../core/index.js';
import type { Checking, CheckTool } from '../common/checking.js';
import { Board } from './board.js';
import { Detector } from './detector.js';
import { Letters } from './letters.js';
import { describeDeadlock } from './report.js';
import type { RollCall } from './roll-call.js';
import { Witness, type Testimony } from './testimony.js';
import { Wakers } from './wakers.js';

/**
 * The settings of {@link deadlock}.
 * @group Stacks
 */
export interface DeadlockOptions {
  /**
   * With `auto`, the detector runs in a job of one process, and in any job under `--check`.
   * @default 'auto'
   */
  readonly detect?: 'auto' | 'on' | 'off';
}

/** Only the doorbells of a job of processes can watch a network. */
function isOneProcess({ memory, rank, size }: Job): boolean {
  return memory.ranks.length === size && memory.doorbellOf(rank).watch === undefined;
}

function conclude(mpi: Mpi, checking: Checking | undefined, testimonies: Testimony[]): void {
  const finding = describeDeadlock(testimonies);
  checking?.record(finding);
  mpi.abort(1, `${finding.problem}\n${finding.remedy}`);
}

/**
 * The tool that ends a job in which no rank can ever go on, and says what each waits for.
 * @group Stacks
 */
export function deadlock(options: DeadlockOptions = {}): Plugin {
  return definePlugin({
    kind: 'tool',
    name: 'deadlock',
    description: 'Ends a deadlocked job, and prints the wait cycle',
    options,
    settings: {
      detect: setting.choice(['auto', 'on', 'off'], {
        help: 'Look for deadlocks. With auto, in a job of one process and under --check.',
        default: 'auto',
      }),
    },
    create({ detect }, container) {
      if (detect === 'off') return {};
      const { checking } = container.isRegistered('check') ? container.resolve<CheckTool>('check') : {};
      let roll: RollCall | undefined;
      let wakers: Wakers | undefined;
      const tool: Tool = {
        collective: true,
        start(mpi, inspector) {
          const { job } = inspector;
          if (isOneProcess(job)) roll = new Board(job);
          else if (detect === 'on' || checking) roll = new Letters(inspector);
          else return;
          const leader = job.rank === 0 ? (all: Testimony[]): void => conclude(mpi, checking, all) : undefined;
          wakers = new Wakers(job);
          const detector = new Detector(roll, new Witness(inspector, checking), wakers, leader);
          tool.stalled = (stall) => detector.stalled(stall);
        },
        stop() {
          roll?.close();
          wakers?.close();
        },
      };
      return tool;
    },
  });
}
