import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { definePlugin, MpiError, setting } from '../../../core/index.js';
import type { Communicator, InterceptedCall, Plugin, SettingValues, Tool } from '../../../core/index.js';
import { shorten } from '../common/source-line.js';
import { assemble } from './assemble.js';
import { compareClocks, offsetOnOneHost } from './clock.js';
import { makeWayFor, partsOf, removeParts } from './parts.js';
import { Recorder } from './recorder.js';
import { PARTS_VERSION } from './records.js';
import { Spool } from './spool.js';

/**
 * The settings of {@link trace}.
 * @group Stacks
 */
export interface TraceOptions {
  /** Where the trace goes. Without it, nothing is traced. */
  readonly file?: string;
  /**
   * Which calls have their source line read from the stack. With `sampled`, quick calls borrow that of like calls.
   * @default 'sampled'
   */
  readonly sources?: 'sampled' | 'all' | 'off';
  /**
   * The disk space that a rank's records may take. The rank then runs on untraced.
   * @default '1g'
   */
  readonly limit?: number | string;
  /**
   * Keep the newest records in a mapped file. Otherwise each call writes them, which is slower.
   * @default true
   */
  readonly mapped?: boolean;
  /**
   * The ranks merge their records into the trace. `--trace` turns this off, since the command does it.
   * @default true
   */
  readonly merge?: boolean;
}

const settings = {
  file: setting.text({ help: 'Write a trace of the job to this file, which all ranks must reach.', default: '' }),
  sources: setting.choice(['sampled', 'all', 'off'], {
    help: 'Which calls have their source line read from the stack. With sampled, quick calls borrow that of like calls.',
    default: 'sampled',
  }),
  limit: setting.bytes({
    help: "The disk space that a rank's records may take. The rank then runs on untraced.",
    default: 2 ** 30,
    min: 1024,
    max: 2 ** 50,
  }),
  mapped: setting.boolean({
    help: 'Keep the newest records in a mapped file. Otherwise each call writes them, which is slower.',
    default: true,
  }),
  merge: setting.boolean({
    help: 'The ranks merge their records into the trace. --trace turns this off, since the command does it.',
    default: true,
  }),
};

/** Rank 0 decides where the trace goes, and the others learn it once the folder for the parts is there. */
function agreeOnFile(comm: Communicator, given: string): string {
  const file = resolve(given);
  if (comm.rank === 0) {
    makeWayFor(file);
    mkdirSync(partsOf(file), { recursive: true });
  }
  return comm.bcastValue(file);
}

function openSpool(file: string, rank: number, mapped: boolean): Spool {
  try {
    return new Spool(file, rank, mapped);
  } catch (cause) {
    const problem = `Cannot write to ${partsOf(file)}: ${(cause as Error).message}.`;
    throw new MpiError('MPI_ERR_IO', problem, 'Put the trace on a file system that all ranks share.', { cause });
  }
}

function tracer(values: SettingValues<typeof settings>): Tool {
  let comm: Communicator;
  let file: string;
  let spool: Spool;
  let recorder: Recorder;
  let clocksDiffer = false;
  let expectedOffset = 0;
  let stopped = false;
  let failed = false;

  /** The other ranks may still be writing, so their parts stay for `tsmpi report` to merge again. */
  function fail(event: string): void {
    if (stopped || failed) return;
    failed = true;
    spool.note({ failure: { text: `rank ${comm.rank} ${event}.`, date: Date.now() } });
    if (values.merge) Array.from(assemble(file));
  }

  function around(call: InterceptedCall, proceed: () => unknown): unknown {
    if (call.name === 'abort') return recorder.around(call, () => (fail('aborted the job'), proceed()));
    const wasStopped = stopped;
    const result = recorder.around(call, proceed);
    // That was finalize, which has waited for every rank, and so for every part.
    if (stopped && !wasStopped && comm.rank === 0 && values.merge) {
      Array.from(assemble(file));
      removeParts(file);
    }
    return result;
  }

  return {
    collective: true,
    start(mpi, inspector) {
      comm = mpi.world.dup();
      file = agreeOnFile(comm, values.file);
      spool = openSpool(file, comm.rank, values.mapped);
      expectedOffset = offsetOnOneHost(comm);
      const first = compareClocks(comm, expectedOffset);
      const [host, program] = [mpi.getProcessorName(), shorten(process.argv[1] ?? '')];
      spool.note({ version: PARTS_VERSION, size: comm.size, node: mpi.node, host, program, date: Date.now(), first });
      clocksDiffer = comm.allgatherValue(first.offset !== expectedOffset).includes(true);
      recorder = new Recorder(spool, inspector, values);
      mpi.events$.subscribe((event) => stopped || recorder.event(event));
      process.on('exit', (code) => {
        if (code !== 0 || process.exitCode) fail(`ended with code ${code || process.exitCode}`);
      });
    },
    around,
    reported: (request) => recorder?.reported(request),
    stalled: () => recorder?.confirmLine(),
    stop() {
      stopped = true;
      if (clocksDiffer) spool.note({ last: compareClocks(comm, expectedOffset) });
      spool.close();
      comm.free();
    },
  };
}

/**
 * The tool behind `--trace`: it records calls, messages and file accesses as Chrome trace JSON. Every built-in stack
 * has it, and it does nothing until it is given a file.
 * @group Stacks
 */
export function trace(options: TraceOptions = {}): Plugin {
  return definePlugin({
    kind: 'tool',
    name: 'trace',
    description: 'Records a trace for Perfetto and for tsmpi report',
    options,
    settings,
    create: (values) => (values.file === '' ? {} : tracer(values)),
  });
}
