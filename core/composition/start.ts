// Takes a rank from nothing to a running stack.
import { availableParallelism } from 'node:os';
import type { Endpoint } from '../contracts/device.js';
import type { Job } from '../contracts/launcher.js';
import type { Plugin } from '../contracts/plugin.js';
import { MpiError, setErrorRank } from '../errors.js';
import { setRunning, shownMpi } from '../host.js';
import { interception } from '../interception.js';
import { Mpi } from '../mpi.js';
import { Runtime } from '../runtime.js';
import { Selector } from '../selection/selector.js';
import { startTools } from '../tools/inspector.js';
import { CALL_SURFACES } from './call-surfaces.js';
import { Composition } from './composition.js';
import type { CoreSettings } from './core-plugin.js';
import { digestOf } from './digest.js';
import { chooseRoutes, divertsNodes, openChannel, requireRoutes, type Routes } from './routing.js';
import type { InitOptions, StackCatalog } from './stack.js';

/** What each rank tells the others at start-up. */
interface Greeting {
  readonly digest: number;
  readonly uses: readonly string[];
  readonly crowded: boolean;
}

let started: Promise<Mpi> | undefined;

/** Starts this rank, once. A later call without options gives the same object. */
export function start(catalog: StackCatalog, options: InitOptions | undefined): Promise<Mpi> {
  if (started === undefined) return (started = startOnce(catalog, options ?? {}));
  if (Object.keys(options ?? {}).length === 0) return started.then(shownMpi);
  const remedy = 'Give the options to the first call; under launch(), give them to launch().';
  return Promise.reject(new MpiError('MPI_ERR_OTHER', 'This rank has already started.', remedy, { call: 'init' }));
}

async function startOnce(catalog: StackCatalog, options: InitOptions): Promise<Mpi> {
  // The flags come from the launcher, so it is found before they can shape the rest of the stack.
  const job = await join([catalog.default(), options.stack, options.plugins].flat() as Plugin[]);
  setErrorRank(job.rank);
  const composition = await Composition.of(catalog, options, job.choices);
  const settings = composition.part<CoreSettings>('core');
  const devices = chooseRoutes(composition, 'device', job);
  const fabrics = chooseRoutes(composition, 'fabric', job);
  const selector = new Selector(composition, divertsNodes(composition, job));
  const crowded = job.crowded ?? job.memory.ranks.length > availableParallelism();
  const together = composition.parts('tool').filter(({ part }) => part.collective);
  const facts = [...composition.fingerprint(), ...selector.fingerprint(), ...together.map((t) => `the tool ${t.name}`)];
  const greetings = await greet(job, facts, [...devices, ...fabrics], crowded);
  const inUse = new Set(greetings.flatMap(({ uses }) => uses));
  selector.oversubscribed = greetings.some((greeting) => greeting.crowded);

  const spin = crowded || settings.yield ? 0 : settings.spinMicroseconds;
  const runtime = new Runtime(job, settings, spin, selector);
  const tools = composition.parts('tool').map(({ part }) => part);
  const mpi = new Mpi(runtime, tools, composition.settings);
  await openDevices(runtime, composition, devices, fabrics, inUse);
  setRunning(mpi, composition);
  runtime.engine.pump.wake();
  const { interrupts } = runtime;
  if (settings.asyncProgress === 'on' || (interrupts.possible && usesNetwork(job, composition))) interrupts.start();
  process.on('exit', (code) => {
    if (code === 0 && !process.exitCode) mpi.finalize();
  });
  startTools(runtime, mpi, tools);
  interception.install(tools, CALL_SURFACES);
  return mpi;
}

/** A fabric that was chosen in a job of processes counts as a network even within one node. */
function usesNetwork({ memory, rank, size }: Job, { stack }: Composition): boolean {
  return memory.ranks.length < size || (stack.fabric !== undefined && memory.doorbellOf(rank).watch !== undefined);
}

async function join(plugins: readonly Plugin[]): Promise<Job> {
  const byName = new Map(plugins.filter((p) => p?.kind === 'launcher').map((p) => [p.name, p]));
  const launchers = Composition.ofDefaults([...byName.values()]).parts('launcher');
  return launchers.reduce((best, next) => (next.part.priority() >= best.part.priority() ? next : best)).part.join();
}

/** Checks that all ranks composed the same stack, and gives the greeting of each. */
async function greet(job: Job, facts: readonly string[], routes: Routes, crowded: boolean): Promise<Greeting[]> {
  const digest = digestOf(facts.join('\n'));
  const greeting: Greeting = { digest, uses: [...new Set(routes.filter((name) => name !== undefined))], crowded };
  const greetings = (await job.exchange(JSON.stringify(greeting))).map((text) => JSON.parse(text) as Greeting);
  const odd = greetings.findIndex((other) => other.digest !== greetings[0].digest);
  if (odd < 0) return greetings;

  const all = await job.exchange(job.rank === 0 || job.rank === odd ? facts.join('\n') : '');
  const [first, second] = [all[0].split('\n'), all[odd].split('\n')];
  const only = (rank: number, own: string[], other: string[]): string[] =>
    own.filter((fact) => !other.includes(fact)).map((fact) => `only rank ${rank} has ${fact}`);
  const differences = [...only(0, first, second).slice(0, 3), ...only(odd, second, first).slice(0, 3)];
  const problem = `The ranks composed different stacks: ${differences.join('; ') || 'the order of plugins differs'}.`;
  throw new MpiError('MPI_ERR_OTHER', problem, 'Give every rank the same plugins, settings and tables.', {
    call: 'init',
  });
}

async function openDevices(
  runtime: Runtime,
  composition: Composition,
  deviceRoutes: Routes,
  fabricRoutes: Routes,
  inUse: ReadonlySet<string>,
): Promise<void> {
  const { job, queues, engine } = runtime;
  const others = Array.from(deviceRoutes.keys()).filter((peer) => peer !== job.rank);
  requireRoutes(deviceRoutes, others, 'device', composition.stack.device);
  const fabrics = composition.parts('fabric').filter(({ name }) => inUse.has(name));

  for (const { name, part } of composition.parts('device')) {
    if (!inUse.has(name)) continue;
    const peers = others.filter((peer) => deviceRoutes[peer] === name);
    const endpoint: Endpoint = await part.open({
      job,
      peers,
      queues,
      events: engine.events,
      async connect(receiver) {
        requireRoutes(fabricRoutes, peers, 'fabric', composition.stack.fabric);
        const channel = await openChannel(fabrics, fabricRoutes, job, name, receiver);
        runtime.onClose(() => channel.close?.());
        return channel;
      },
    });
    runtime.addEndpoint(name, endpoint, peers);
  }
}
