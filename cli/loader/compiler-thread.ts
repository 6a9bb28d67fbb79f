import { workerData } from 'node:worker_threads';
import { Compiler } from './compiler.js';
import { serveLink } from './link.js';

const compiler = new Compiler(workerData.main);
serveLink(workerData.link, (url) => compiler.get(url));
