// The soak must be able to fail: on wrong bytes, on a hang and on a crash.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, root, start } from '../launcher/support.js';

const BROKEN = join(root, 'test/kit/broken.ts');

async function failureOf(options, flags, ranks = 3) {
  const args = `--seed 7 --steps 200 -- -n ${ranks} ${flags}`;
  const command = ['--import', './dist/register.js', 'test/soak/main.ts', ...options, ...args.split(' ')];
  const { code, stdout } = await start(process.execPath, command, { cwd: root, killSignal: 'SIGTERM' }).ended;
  expect(stdout).toContain(`Replay: npm run soak -- ${args}\n`);
  expect(stdout).toContain('0 jobs passed and 1 failed');
  expect(code).toBe(1);
  return stdout;
}

/** The file of a tool that does something as each rank starts. */
function toolThat(action) {
  const source = `import { definePlugin } from 'tsmpi';
    const create = () => ({ start() { ${action} } });
    export default definePlugin({ kind: 'tool', name: 'faulty', description: '', create });`;
  return join(folderWith({ 'tool.ts': source }, 'tsmpi-'), 'tool.ts');
}

test.each(['--device reordering', '--device gni --fabric corrupting'])('it catches %s', async (flags) => {
  expect(await failureOf([], `--plugin ${BROKEN} ${flags}`)).toMatch(/Wrong|MPI_ERR_(TRUNCATE|TYPE)/);
});

test('it catches an allreduce that is wrong on 5 ranks', async () => {
  const source = `export { forgetful as default } from ${JSON.stringify(BROKEN)};`;
  const plugin = join(folderWith({ 'plugin.ts': source }, 'tsmpi-'), 'plugin.ts');
  expect(await failureOf([], `--plugin ${plugin} --set collectives.allreduce=forgetful`, 5)).toMatch(
    /Wrong.* allreduce/,
  );
});

test('a hang ends by timeout, and leaves no process', async () => {
  const tool = toolThat('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);');
  expect(await failureOf(['--patience', '2'], `--processes --plugin ${tool}`)).toContain('Hung for 2 s');
  expect(execFileSync('ps', ['-eo', 'args'], { encoding: 'utf8' })).not.toContain(tool);
});

test('a crash is a failure', async () => {
  const tool = toolThat("process.kill(process.pid, 'SIGSEGV');");
  expect(await failureOf([], `--processes --plugin ${tool}`)).toContain('exit code 139');
});
