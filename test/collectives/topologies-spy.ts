import { definePlugin } from 'tsmpi';

/** Lists the program's calls where its cases can read them. */
export default definePlugin({
  kind: 'tool',
  name: 'spy',
  description: 'Lists calls',
  create: () => ({ around: ({ name }, proceed) => (globalThis.seenCalls?.push(name), proceed()) }),
});
