// Numbers as people read them.

const short = (value: number): string => (value >= 100 ? value.toFixed(0) : String(Number(value.toPrecision(3))));

export function showTime(microseconds: number): string {
  if (microseconds === 0) return '0';
  if (microseconds < 1) return `${short(microseconds * 1e3)} ns`;
  if (microseconds < 1e3) return `${short(microseconds)} µs`;
  return microseconds < 1e6 ? `${short(microseconds / 1e3)} ms` : `${short(microseconds / 1e6)} s`;
}

export function showBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.max(
    units.findLastIndex((_, index) => bytes >= 1024 ** index),
    0,
  );
  return `${short(bytes / 1024 ** power)} ${units[power]}`;
}

export const showCount = (count: number): string => count.toLocaleString('en');

export const showShare = (part: number, whole: number): string =>
  `${whole > 0 ? Math.round((100 * part) / whole) : 0}%`;

/** What a rank order would gain, as a sentence. */
export function showGain({
  ranksPerNode,
  total,
  before,
  after,
}: Record<'ranksPerNode' | 'total' | 'before' | 'after', number>): string {
  const now = `In blocks of ${ranksPerNode} ranks a node, ${showBytes(before)} of ${showBytes(total)} leave their node.`;
  if (after === before) return `${now} No better order was found.`;
  return `${now} In the suggested order, ${showBytes(after)} do: ${showShare(before - after, before)} less.`;
}
