import { describeRanks } from '../support/ranks.js';

const file = (name) => new URL(name, import.meta.url);

await describeRanks('memory and doorbells between processes', file('./memory.ranks.ts'), {
  ranks: 2,
  processes: true,
  plugins: [file('./job-probe.ts')],
  settings: { 'core.asyncProgress': 'on' },
});

for (const [title, options] of Object.entries({
  'over tcp, by default': { nodes: 2, fabric: 'tcp' },
  'among threads, on request': { settings: { 'core.asyncProgress': 'on' } },
})) {
  await describeRanks(`progress while a rank computes, ${title}`, file('./progress.ranks.ts'), {
    ranks: 2,
    data: { flags: new Int32Array(new SharedArrayBuffer(8)) },
    ...options,
  });
}
