// The conformance suites that run on real ranks.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { MpiError } from 'tsmpi';
import { driverCases } from './cases/driver.js';
import { stackCases } from './cases/stack.js';
import { runCases, testsSharing, type Test, type TestOptions } from './runner.js';

/** The build of ranks.ts, which lies beside this entry's. */
export const RANKS_PROGRAM = new URL('testing-ranks.js', import.meta.url);

/** The built-in devices that run on any fabric. Each uses it differently. */
const FABRIC_USERS = ['gni', 'portals3', 'portals4'];

/**
 * Where {@link driverSuite} runs.
 * @group Plugins
 */
export interface DriverSuiteOptions extends TestOptions {
  /**
   * A folder on the driver's file system. The suite makes a folder in it, and removes that.
   * @defaultValue the system's temporary folder
   */
  folder?: string;
  /** Hints for every file. */
  hints?: Readonly<Record<string, string>>;
}

function checkRanks({ ranks = 3 }: TestOptions): void {
  if (ranks < 3) throw new MpiError('MPI_ERR_ARG', `The suite cannot run on ${ranks} ranks.`, 'Give it at least 3.');
}

/** Without a name the suite would test the default plugin, and pass. */
function checkName(kind: string, name: string): void {
  if (typeof name === 'string' && name !== '') return;
  const remedy = 'Give its name, and its module in the option plugins.';
  throw new MpiError('MPI_ERR_ARG', `The ${kind} is ${MpiError.show(name)}.`, remedy);
}

/**
 * Tests messages, requests, collectives and windows on whichever devices and fabrics a stack chooses.
 * @group Plugins
 */
export function stackSuite(options: TestOptions = {}): Test[] {
  checkRanks(options);
  return testsSharing(Object.keys(stackCases), (names) => {
    const data = { ...(options.data as object), flag: new Int32Array(new SharedArrayBuffer(4)) };
    return runCases(RANKS_PROGRAM, names, { ...options, data });
  });
}

/**
 * The tests of {@link stackSuite}, with all traffic through one device.
 * @example
 * ```ts
 * const plugins = [new URL('./index.js', import.meta.url)];
 * for (const { name, run } of deviceSuite('mine', { plugins })) test(name, run);
 * ```
 * @group Plugins
 */
export function deviceSuite(device: string, options: TestOptions = {}): Test[] {
  checkName('device', device);
  return stackSuite({ ...options, device });
}

/**
 * The tests of {@link stackSuite} over one fabric, under `gni`, `portals3` and `portals4` in turn, or under the
 * option `device`. Each rank is a node; give a fabric that needs shared memory `nodes: 1`.
 * @group Plugins
 */
export function fabricSuite(fabric: string, options: TestOptions = {}): Test[] {
  checkName('fabric', fabric);
  return (options.device === undefined ? FABRIC_USERS : [options.device]).flatMap((device) => {
    const tests = deviceSuite(device, { nodes: options.ranks ?? 3, ...options, fabric });
    return tests.map(({ name, run }) => ({ name: `under ${device}, ${name}`, run }));
  });
}

/**
 * Tests an ADIO driver through `MpiFile`: sizes, consistency, views, collective and nonblocking calls. One file is
 * sparse and longer than 4 GiB.
 * @group Plugins
 */
export function driverSuite(driver: string, options: DriverSuiteOptions = {}): Test[] {
  const { folder: parent = tmpdir(), hints, ...job } = options;
  checkName('driver', driver);
  checkRanks(job);
  return testsSharing(Object.keys(driverCases), async (names) => {
    const folder = mkdtempSync(join(resolve(parent), 'tsmpi-driver-'));
    try {
      return await runCases(RANKS_PROGRAM, names, { ...job, data: { driver, folder, hints } });
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  });
}
