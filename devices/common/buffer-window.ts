export { BufferExports, BufferImports } from '../../core/index.js';
