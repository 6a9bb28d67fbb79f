// A driver that repeats every change in a second file, beside the first. Open "mirror:data" to get data and data.mirror.
// The mirror holds only what went through the driver, and outlives a file that is deleted.
import { constants } from 'node:fs';
import { definePlugin, setting, type DriverFile, type FileContext, type Plugin } from 'tsmpi';

const { O_CREAT, O_RDWR, O_WRONLY } = constants;

/** Reading, views, sieving and two-phase I/O stay as they are. */
function mirrored(file: DriverFile, { comm, path, flags, system }: FileContext, suffix: string): Partial<DriverFile> {
  if (!(flags & (O_WRONLY | O_RDWR))) return {};
  const copy = system.open(path + suffix, O_WRONLY | O_CREAT);
  const matchSize = (): void => {
    if (comm.rank === 0) system.truncate(copy, file.size());
  };
  matchSize();
  return {
    write(from, offset) {
      file.write(from, offset);
      for (let done = 0; done < from.length;) done += system.write(copy, from.subarray(done), offset + done);
    },
    resize(bytes) {
      file.resize(bytes);
      matchSize();
    },
    preallocate(bytes) {
      file.preallocate(bytes);
      matchSize();
    },
    sync() {
      file.sync();
      system.sync(copy);
    },
    close() {
      try {
        file.close();
      } finally {
        system.close(copy);
      }
    },
  };
}

export default function mirror(options: { suffix?: string } = {}): Plugin {
  return definePlugin({
    kind: 'driver',
    name: 'mirror',
    description: 'Writes every file twice',
    apiVersion: 1,
    options,
    settings: { suffix: setting.text({ help: "What the copy's name ends with.", default: '.mirror' }) },
    create: ({ suffix }) => ({
      // No file system selects it: only the prefix does.
      fileSystemTypes: [],
      adapt: (generic, context) => mirrored(generic, context, suffix),
    }),
  });
}
