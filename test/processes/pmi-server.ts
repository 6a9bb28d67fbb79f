// A strict PMI-1 launcher with small limits, so that these tests need only Node. test/interop has the real ones.
import { createInterface } from 'node:readline';
import { start } from '../launcher/support.js';

const [KEY_LIMIT, VALUE_LIMIT] = [16, 128];

/** Starts a rank for each list of Node's arguments. As srun does, it ends them only when one aborts. */
export function startPmi(commands, { cwd, envOf = () => ({}) }) {
  const store = new Map();
  const unfenced = new Map();
  const seen = { gets: commands.map(() => 0), finalized: 0, abortCode: undefined, store };
  const waiting = [];
  const ranks = commands.map((args, rank) => {
    const env = { PMI_FD: '3', PMI_RANK: String(rank), PMI_SIZE: String(commands.length), ...envOf(rank) };
    return start(process.execPath, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe', 'pipe'] });
  });

  ranks.forEach(({ child }, rank) => {
    const socket = child.stdio[3];
    const reply = (text) => socket.write(`cmd=${text}\n`);
    const commandsByName = {
      init: () => reply('response_to_init pmi_version=1 pmi_subversion=1 rc=0'),
      get_maxes: () => reply(`maxes kvsname_max=16 keylen_max=${KEY_LIMIT} vallen_max=${VALUE_LIMIT}`),
      get_my_kvsname: () => reply('my_kvsname kvsname=test'),
      put({ key, value }) {
        const fits = key.length < KEY_LIMIT && value.length < VALUE_LIMIT && !store.has(key);
        unfenced.set(key, value);
        reply(`put_result rc=${fits ? 0 : -1}`);
      },
      get({ key }) {
        seen.gets[rank]++;
        reply(store.has(key) ? `get_result rc=0 value=${store.get(key)}` : 'get_result rc=-1');
      },
      barrier_in() {
        if (waiting.push(reply) < ranks.length) return;
        for (const [key, value] of unfenced) store.set(key, value);
        for (const release of waiting.splice(0)) release('barrier_out');
      },
      finalize: () => (seen.finalized++, reply('finalize_ack')),
      abort({ exitcode }) {
        seen.abortCode ??= Number(exitcode);
        for (const other of ranks) other.child.kill('SIGKILL');
      },
    };
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => {
        const request = Object.fromEntries(line.split(' ').map((pair) => pair.split('=')));
        commandsByName[request.cmd](request);
      });
  });

  const ended = Promise.all(ranks.map((rank) => rank.ended)).then((ends) => ({
    ...seen,
    codes: ends.map(({ code }) => code),
    stdout: ends.map(({ stdout }) => stdout).join(''),
    stderr: ends.map(({ stderr }) => stderr).join(''),
  }));
  return { ranks, ended };
}
