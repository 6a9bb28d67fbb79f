// The thread that watches over a rank which is the main thread of its process.
import { workerData } from 'node:worker_threads';
import { interruptMainThread } from './inspector.js';
import { Watch } from './watch.js';

const keepAlive = setInterval(() => undefined, 2 ** 30);
void new Watch(workerData, interruptMainThread).run().then(() => clearInterval(keepAlive));
