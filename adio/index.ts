export { ufs } from './drivers/ufs/index.js';
export type { FileControl, Whence } from './file-control.js';
export { MpiFile } from './file.js';
export { exchangeKernels } from './kernels/index.js';
export type { FileMode, FileOptions } from './open.js';
export { systemCalls } from './system/calls.js';
export type { DataRepresentation } from './views/representation.js';
export type { FileView } from './views/view.js';
