import { job } from '../support/ranks.js';

/** The options of a job on one device. With `smallFrames`, the fabric's frames are the smallest that any may have. */
export function on(device, settings = {}, smallFrames = false) {
  const named = Object.entries(settings).map(([key, value]) => [`${device}.${key}`, value]);
  return { device, settings: { ...Object.fromEntries(named), ...(smallFrames && { 'shm.inboxSize': '32k' }) } };
}

/** The options of a job on two nodes, with the device between them. */
export function betweenNodes(device) {
  return { ranks: 4, nodes: 2, plugins: [new URL(`./${device}-preferred.ts`, import.meta.url)] };
}

/** Runs one case of a file in a job of its own, since each needs other settings. */
export function testVariant(file, variant, options) {
  test(
    variant,
    async () => {
      const data = { variant, ...options.data, met: new Int32Array(new SharedArrayBuffer(4)) };
      await job(new URL(file, import.meta.url), { ranks: 2, ...options, data });
    },
    120_000,
  );
}

const testMatching = (variant) => (device) =>
  describe(device, () => testVariant('./portals-matching.ranks.ts', variant, on(device)));

export const testBypass = testMatching('a posted receive completes while its rank makes no call, and order holds');
export const testManyTags = testMatching('100,000 distinct tags match in reverse');
