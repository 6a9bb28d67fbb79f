import { workerData } from 'node:worker_threads';
import { Compiler } from './compiler.js';

new Compiler().serve(workerData);
