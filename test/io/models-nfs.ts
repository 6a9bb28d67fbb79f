// One NFS client, for which the local disk is the server. It keeps no promise beyond those of the protocol: pages and
// sizes stay cached until an open or a lock, writes stay in the client until a sync, a close or a lock, and a name
// that was missing stays so until an open that may create it.
import { constants, existsSync } from 'node:fs';
import { fail } from './models-plugin.js';

export const NFS = 0x6969;
const PAGE = 4096;

export const nfsClient =
  ({ locks = true } = {}) =>
  (real) => {
    const [byPath, byDescriptor, missing] = [new Map(), new Map(), new Set()];
    const counts = { locks: 0 };
    const flush = (descriptor) => {
      const file = byDescriptor.get(descriptor);
      for (const { writer, bytes, offset } of file.dirty.splice(0)) real.write(writer, bytes, offset);
      return file;
    };
    const revalidate = (descriptor) => {
      const file = flush(descriptor);
      file.pages.clear();
      file.size = real.stat(descriptor).size;
    };
    function* pagesOf(descriptor, offset, length) {
      const { pages } = byDescriptor.get(descriptor);
      for (let done = 0; done < length;) {
        const within = (offset + done) % PAGE;
        const start = offset + done - within;
        if (!pages.has(start)) {
          pages.set(start, new Uint8Array(PAGE));
          real.read(descriptor, pages.get(start), start);
        }
        const part = pages.get(start).subarray(within, within + length - done);
        yield [part, done];
        done += part.length;
      }
    }
    return {
      counts,
      fileSystemType: () => NFS,
      open(path, flags) {
        if (flags & constants.O_CREAT) missing.delete(path);
        else if (!existsSync(path)) missing.add(path);
        if (missing.has(path)) fail('ENOENT');
        const descriptor = real.open(path, flags);
        if (!byPath.has(path)) byPath.set(path, { pages: new Map(), dirty: [], size: 0 });
        byDescriptor.set(descriptor, byPath.get(path));
        revalidate(descriptor);
        return descriptor;
      },
      close(descriptor) {
        flush(descriptor);
        real.close(descriptor);
      },
      read(descriptor, into, offset) {
        const length = Math.max(0, Math.min(into.length, byDescriptor.get(descriptor).size - offset));
        for (const [part, at] of pagesOf(descriptor, offset, length)) into.set(part, at);
        return length;
      },
      write(descriptor, from, offset) {
        const file = byDescriptor.get(descriptor);
        for (const [part, at] of pagesOf(descriptor, offset, from.length))
          part.set(from.subarray(at, at + part.length));
        file.dirty.push({ writer: descriptor, bytes: Uint8Array.from(from), offset });
        file.size = Math.max(file.size, offset + from.length);
        return from.length;
      },
      stat: (descriptor) => ({ ...real.stat(descriptor), size: byDescriptor.get(descriptor).size }),
      truncate(descriptor, size) {
        flush(descriptor);
        real.truncate(descriptor, size);
        revalidate(descriptor);
      },
      allocate: () => false,
      sync: (descriptor) => void flush(descriptor),
      lock(descriptor, mode, offset, length) {
        if (!locks) fail('ENOLCK');
        counts.locks++;
        flush(descriptor);
        real.lock(descriptor, mode, offset, length);
        if (mode !== 'unlock') revalidate(descriptor);
      },
    };
  };
