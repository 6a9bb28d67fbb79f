// The rank's own copy of the library. One bundled with this program would know nothing of the running job.
import { createRequire } from 'node:module';
import type * as Library from '../../index.js';
import { libraryPath } from '../dist.js';

export const { Datatype, MpiFile, Op, waitAll } = createRequire(import.meta.url)(libraryPath()) as typeof Library;
