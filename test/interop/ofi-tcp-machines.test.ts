// Both network fabrics between two machines, which are network namespaces inside one that the test makes. Needs root.
import { fileURLToPath } from 'node:url';
import { cli, folderWith, start } from '../launcher/support.js';

const PROGRAM = fileURLToPath(new URL('./ofi-tcp-machines.ts', import.meta.url));

// Each machine has first a bridge with the same address as the other's, then a subnet of its own, then two links.
const SETUP = `
  mount -t tmpfs none /run
  ip netns add m1
  ip netns add m2
  ip link add near netns m1 type veth peer name near netns m2
  ip link add six netns m1 type veth peer name six netns m2
  for i in 1 2; do
    ip -n m$i address add 172.17.0.1/16 dev near
    ip -n m$i address add 10.$i.0.1/24 dev near
    ip -n m$i address add 10.9.0.$i/24 dev near
    ip -n m$i address add fd00::$i/64 dev six nodad
    for link in lo near six; do ip -n m$i link set $link up; done
  done
  until ip -n m1 link show six | grep -q 'state UP' && ip -n m2 link show six | grep -q 'state UP'; do sleep 0.1; done
  exec "$@"`;

function across(flags, scene) {
  const command = [process.execPath, cli, 'run', ...`-n 2 --nodes 2 ${flags}`.split(' '), PROGRAM, scene];
  return start('unshare', ['--net', '--mount', 'sh', '-ec', SETUP, 'sh', ...command], { cwd: folderWith({}) }).ended;
}

describe.each(['tcp', 'ofi'])('%s between machines', (fabric) => {
  const chosen = `--fabric ${fabric} --set ofi.provider=${fabric === 'ofi' ? 'tcp' : ''}`;

  test.concurrent.each([
    ['the subnet that both are on', chosen, ['0100090A', '0200090A']],
    [
      'a named IPv6 interface',
      `${chosen} --set ${fabric}.interface=six`,
      [1, 2].map((i) => `000000FD${'0'.repeat(16)}0${i}000000`),
    ],
  ])('listens on %s', async (_, flags, hosts) => {
    const { code, stdout, stderr } = await across(flags, 'talk');
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout.trim().split('\n').sort()).toEqual(hosts);
  });

  test.concurrent.each(['idle', 'sending'])('notices a link that is cut while %s', async (scene) => {
    const { code, stderr } = await across(`${chosen} --set ${fabric}.timeout=4`, scene);
    expect(stderr).toMatch(/Lost rank [01] at 10\.9\.0\.[12] port \d+: /);
    expect(stderr).toMatch(new RegExp(`silent for ${fabric}.timeout|ETIMEDOUT`));
    expect(code).toBe(1);
  });
});

test('loopback is refused between machines', async () => {
  expect((await across('--fabric tcp --set tcp.interface=lo', 'talk')).stderr).toMatch(/spans machines.*tcp.interface/);
});
