// The thread that watches over a rank which is the main thread of its process.
import { workerData } from 'node:worker_threads';
import type { ProgressWatch } from '../../../core/index.js';
import { interruptMainThread } from './inspector.js';
import { Duty } from './start.js';
import { Watch } from './watch.js';

async function serve(request: ProgressWatch, duty: Int32Array): Promise<void> {
  if (Atomics.compareExchange(duty, 0, Duty.Starting, Duty.Watching) !== Duty.Starting) return;
  const keepAlive = setInterval(() => undefined, 2 ** 30);
  const watch = new Watch(request, interruptMainThread);
  void watch.run();
  await Atomics.waitAsync(duty, 0, Duty.Watching).value;
  watch.stop();
  clearInterval(keepAlive);
  Atomics.store(duty, 0, Duty.Off);
  Atomics.notify(duty, 0);
}

void serve(workerData.watch, workerData.duty);
