// The report in Chromium, which must be on the PATH.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { folderWith, JOIN, run } from '../launcher/support.js';
import { callEvent, dataOf, HOSTILE, messageEvents, report, writeTrace } from '../tools/trace-support.js';

const FLAGS =
  'disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync';
const GUTTER = 64;
let browser;

beforeAll(async () => {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (executablePath === undefined) throw new Error('There is no chromium on the PATH. Install it with apt-get.');
  browser = await chromium.launch({ executablePath, args: FLAGS.split(' ').map((flag) => `--${flag}`) });
});

afterAll(() => browser?.close());

/** Opens a folder's report. `faults` gathers errors, and requests for anything else. */
async function open(folder, prepare = () => {}) {
  expect((await report(folder, 't.json')).code).toBe(0);
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  const url = pathToFileURL(join(folder, 't.html')).href;
  const faults = [];
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('request', (request) => request.url() !== url && faults.push(request.url()));
  await page.addInitScript(prepare);
  await page.goto(url);
  const canvas = page.locator('#timeline canvas');
  const shows = (text) => page.locator('.status', { hasText: text }).waitFor();
  await shows('from');
  const box = await canvas.boundingBox();
  /** The point at a share of the time axis, on the lane of rank 0. */
  const at = (share) => [box.x + GUTTER + share * (box.width - GUTTER), box.y + 42];
  return { page, canvas, shows, at, faults };
}

test('the timeline draws, explains, zooms and pans, and names stay text', async () => {
  const folder = folderWith({});
  const names = { source: HOSTILE, on: HOSTILE, protocol: HOSTILE };
  const events = [
    callEvent(0, 0, 400, 'recv', { ...names, peer: 1, waitedFor: 1, waited: 300 }),
    callEvent(1, 300, 700, HOSTILE, { ...names, unfinished: true }),
    ...messageEvents(1, 0, 2048, 301),
    { ph: 'i', cat: 'io', tid: 2, ts: 5, name: 'write', args: { path: HOSTILE, offset: 0, bytes: 4096 } },
  ];
  writeTrace(folder, 2, events, { program: HOSTILE, failure: HOSTILE, warnings: [HOSTILE] });
  const { page, canvas, shows, at, faults } = await open(folder);

  for (const part of ['h1', '.warning', '#failure pre', '#failure table', '#calls', '#sources', '#files']) {
    expect(await page.textContent(part)).toContain(HOSTILE);
  }
  expect(await page.locator('#traffic td').allTextContents()).toEqual(['1', '0', '2 KiB', '1']);
  expect(await page.locator('#waits td').allTextContents()).toEqual(['0', '1', '300 µs', '1']);
  const pixelAt = (share) =>
    canvas.evaluate(
      (c, x) =>
        c
          .getContext('2d')
          .getImageData(x * c.width, 32, 1, 1)
          .data.join(),
      share,
    );
  const [waiting, computing] = [await pixelAt(0.25), await pixelAt(0.9)];
  expect(waiting).not.toBe(computing);

  await page.mouse.move(...at(0.2));
  expect(await page.locator('.tip div').allTextContents()).toEqual(
    expect.arrayContaining(['recv on rank 0: 400 µs', HOSTILE, 'waited 300 µs for rank 1']),
  );
  await page.getByRole('button', { name: '+' }).click();
  await shows('500 µs from 250 µs · 1 message here');
  await page.mouse.move(...at(0.9));
  await page.mouse.down();
  await page.mouse.move(...at(0.1));
  await page.mouse.up();
  await shows('500 µs from 500 µs · 0 messages here');
  expect(await pixelAt(0.25)).toBe(computing);
  await page.mouse.wheel(0, 2000);
  await shows('1 ms from 0');

  expect(await page.locator('img').count()).toBe(0);
  expect(await page.title()).toContain(HOSTILE);
  expect(faults).toEqual([]);
});

test('millions of events are traced in bounded memory, and open while the page keeps answering', async () => {
  const TRIPS = 550_000;
  const program = `${JOIN} const [out, into] = [new Uint8Array(8), new Uint8Array(8)];
    const exchange = (trips) => { for (; trips > 0; trips--) { world.send(out, 0); world.recv(into, 0); } };
    exchange(50_000);
    const before = process.memoryUsage.rss();
    exchange(${TRIPS - 50_000});
    console.log(process.memoryUsage.rss() - before);`;
  const folder = folderWith({ 'p.js': program });
  const env = { NODE_OPTIONS: '--max-old-space-size=96' };
  const { code, stdout } = await run('-n 1 --trace t.json p.js', folder, { env, timeout: 240_000 });
  expect(code).toBe(0);
  // The records come to more than 200 MB.
  expect(Number(stdout)).toBeLessThan(64e6);

  const { page, at, shows, faults } = await open(folder, () => {
    globalThis.turnsWhileLoading = 0;
    setInterval(
      () => (globalThis.turnsWhileLoading += globalThis.document.querySelector('.status')?.textContent === 'Loading…'),
    );
  });
  expect(await page.evaluate(() => globalThis.turnsWhileLoading)).toBeGreaterThan(10);
  const { byCall, traffic, warnings } = dataOf(folder);
  expect(byCall.find(({ name }) => name === 'recv').calls).toBe(TRIPS);
  expect(traffic['point-to-point']).toEqual([[0, 0, 8 * TRIPS, TRIPS]]);
  expect(warnings).toEqual([expect.stringMatching(/merges short calls/), expect.stringMatching(/one message in 2/)]);
  expect(readFileSync(join(folder, 't.html')).length).toBeLessThan(50e6);
  await page.mouse.move(...at(0.5));
  await page.mouse.wheel(0, -4000);
  await shows(/messages? here$/);
  expect(faults).toEqual([]);
}, 600_000);
