// Background transfers. libuv's pool reports only by callback, which a blocking wait never runs, so each rank starts a
// thread of its own on first use, and that thread reports through shared memory.
import { getSystemErrorName } from 'node:util';
import { Worker } from 'node:worker_threads';
import { copyBytes, native, type FileTransfer, type TransferProbe } from '../../core/index.js';

interface Order {
  readonly descriptor: number;
  readonly writing: boolean;
  readonly runs: Float64Array;
  /** A shared buffer, or the address of a private one. */
  readonly memory: SharedArrayBuffer | bigint;
  readonly at: number;
  /** Gets one more than the bytes moved, or libuv's negative error number. */
  readonly outcome: BigInt64Array;
}

/** The thread's whole program. It travels as text, so it can use nothing else of this module. */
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
    try {
      Atomics.store(order.outcome, 0, BigInt(transfer(order) + 1));
    } catch (error) {
      const EIO = -5;
      Atomics.store(order.outcome, 0, BigInt((error as NodeJS.ErrnoException).errno ?? EIO));
    }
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

export function startOnThread(descriptor: number, transfer: FileTransfer): TransferProbe {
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
  const outcome = new BigInt64Array(new SharedArrayBuffer(8));
  (thread ??= launchThread()).postMessage({ descriptor, writing, runs, outcome, ...place } satisfies Order);
  // The probe holds `transfer`, which keeps the memory at that address alive.
  return () => {
    const result = Number(Atomics.load(outcome, 0));
    if (result === 0) return undefined;
    if (result < 0) {
      const code = getSystemErrorName(result);
      throw Object.assign(new Error(`${code}: the ${operation} failed`), { code });
    }
    if (copy && !writing) copyBytes(transfer.data, transfer.at, copy, 0, result - 1);
    return result - 1;
  };
}
