// Background transfers. libuv's pool reports only by callback, which a blocking wait never runs, so each rank starts a
// thread of its own on first use, and that thread reports through shared memory.
import { getSystemErrorName } from 'node:util';
import { Worker } from 'node:worker_threads';
import { copyBytes, native, type FileTransfer, type RunningTransfer } from '../../core/index.js';

/** Whichever thread first moves an order on from `Queued` decides what becomes of it. */
const enum Stage {
  Queued,
  Running,
  Over,
  Withdrawn,
}

interface Order {
  readonly descriptor: number;
  readonly writing: boolean;
  readonly runs: Float64Array;
  /** A shared buffer, or the address of a private one. */
  readonly memory: SharedArrayBuffer | bigint;
  readonly at: number;
  /** One word, which holds a `Stage`. */
  readonly stage: Int32Array;
  /** The bytes moved, or libuv's negative error number. */
  readonly outcome: Float64Array;
}

/** The thread's whole program. It travels as text, so of this module it can use only the inlined `Stage`. */
function serve(require: NodeJS.Require): void {
  const fs = require('node:fs') as typeof import('node:fs');
  const { parentPort, workerData } = require('node:worker_threads') as typeof import('node:worker_threads');
  let koffi: { view(address: bigint, bytes: number): ArrayBuffer } | undefined;

  function bytesAt({ memory, at }: Order, skip: number, length: number): Uint8Array {
    if (typeof memory !== 'bigint') return new Uint8Array(memory, at + skip, length);
    koffi ??= require('node:module').createRequire(workerData)('koffi');
    return new Uint8Array(koffi!.view(memory + BigInt(at + skip), length));
  }

  function transfer(order: Order): number {
    const { descriptor, writing, runs } = order;
    let moved = 0;
    for (let i = 0; i < runs.length; i += 4) {
      const [offset, length, count, stride] = runs.subarray(i, i + 4);
      for (let done = 0; done < length * count;) {
        const bytes = bytesAt(order, moved, Math.min(length * count - done, 2 ** 30));
        for (let used = 0; used < bytes.length;) {
          const position = offset + Math.floor(done / length) * stride + (done % length);
          const most = Math.min(length - (done % length), bytes.length - used);
          const step = writing
            ? fs.writeSync(descriptor, bytes, used, most, position)
            : fs.readSync(descriptor, bytes, used, most, position);
          if (step === 0 && writing) throw new Error('Nothing was written.');
          if (step === 0) return moved;
          used += step;
          done += step;
          moved += step;
        }
      }
    }
    return moved;
  }

  parentPort!.on('message', (order: Order) => {
    const { stage, outcome } = order;
    if (Atomics.compareExchange(stage, 0, Stage.Queued, Stage.Running) !== Stage.Queued) return;
    try {
      outcome[0] = transfer(order);
    } catch (error) {
      const EIO = -5;
      outcome[0] = (error as NodeJS.ErrnoException).errno ?? EIO;
    }
    Atomics.store(stage, 0, Stage.Over);
    Atomics.notify(stage, 0);
  });
}

let thread: Worker | undefined;

function launchThread(): Worker {
  const worker = new Worker(`(${serve})(require)`, { eval: true, execArgv: [], env: {}, workerData: import.meta.url });
  worker.unref();
  return worker;
}

/** Where another thread finds a transfer's data in place, if it can. */
function reach({ data, at }: FileTransfer): Pick<Order, 'memory' | 'at'> | undefined {
  if (data.buffer instanceof SharedArrayBuffer) return { memory: data.buffer, at: data.byteOffset + at };
  try {
    return { memory: native.addressOf(data), at };
  } catch {
    return undefined;
  }
}

export function startOnThread(descriptor: number, transfer: FileTransfer): RunningTransfer {
  const { operation, runs } = transfer;
  const writing = operation === 'write';
  let place = reach(transfer);
  let copy: Float64Array<SharedArrayBuffer> | undefined;
  if (place === undefined) {
    const bytes = runs.reduce((sum, length, i) => (i % 4 === 1 ? sum + length * runs[i + 1] : sum), 0);
    copy = new Float64Array(new SharedArrayBuffer(8 * Math.ceil(bytes / 8)));
    if (writing) copyBytes(copy, 0, transfer.data, transfer.at, bytes);
    place = { memory: copy.buffer, at: 0 };
  }
  const report = new SharedArrayBuffer(16);
  const [outcome, stage] = [new Float64Array(report, 0, 1), new Int32Array(report, 8, 1)];
  (thread ??= launchThread()).postMessage({ descriptor, writing, runs, stage, outcome, ...place } satisfies Order);
  return {
    // This holds `transfer`, which keeps the memory at that address alive.
    poll() {
      if (Atomics.load(stage, 0) !== Stage.Over) return undefined;
      const result = outcome[0];
      if (result < 0) {
        const code = getSystemErrorName(result);
        throw Object.assign(new Error(`${code}: the ${operation} failed`), { code, errno: result });
      }
      if (copy && !writing) copyBytes(transfer.data, transfer.at, copy, 0, result);
      return result;
    },
    wait(milliseconds) {
      if (Atomics.wait(stage, 0, Stage.Queued, milliseconds) === 'not-equal')
        Atomics.wait(stage, 0, Stage.Running, milliseconds);
    },
    withdraw: () => Atomics.compareExchange(stage, 0, Stage.Queued, Stage.Withdrawn) === Stage.Queued,
  };
}
