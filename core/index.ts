// All that the core offers to programs and to plugins. Built-in plugins import nothing else of it.
export { MpiError, type ErrorCode, type ErrorOrigin } from './errors.js';
export { copyBytes } from './memory/copy.js';
export { Memory } from './memory/memory.js';
export type { TypedArray, TypedArrayClass } from './memory/typed-array.js';
export type { LaunchChoices } from './contracts/launcher.js';
export { Datatype } from './datatypes/datatype.js';
export type { Integers } from './datatypes/arguments.js';
export type { ArrayOrder, Distribution } from './datatypes/array-shapes.js';
export type { DatatypeContents, DatatypeEnvelope } from './datatypes/contents.js';
export { packExternal, packExternalInto, unpackExternal } from './datatypes/external32.js';
export { pack, packInto, packSize, transpack, unpack } from './datatypes/pack.js';
export type { ByteRange } from './datatypes/ranges.js';
export { countBlocks, flatten, visit } from './datatypes/toolkit.js';
export type { Blocks, DatatypeVisitor, FlattenOptions, ItemRange } from './datatypes/toolkit.js';
