import type { Results } from '../driver/results.js';
import { C_PEERS, type Row } from '../row.js';

/** Our figure over the lowest of those that the row is compared with, and whose that is. */
export function ratioBy(
  statistic: 'median' | 'fastest',
  row: Row,
  results: Results,
): { ratio: number; name: string } | undefined {
  const over = row.over ?? C_PEERS;
  const candidates =
    'row' in over
      ? [{ name: over.row, figure: results[statistic](over.row, 'tsmpi') }]
      : 'seconds' in over
        ? [{ name: `${over.seconds * 1000} ms`, figure: over.seconds }]
        : over.map((peer) => ({ name: peer, figure: results[statistic](row.name, peer) }));
  const [best] = candidates.filter(({ figure }) => figure !== undefined).sort((a, b) => a.figure! - b.figure!);
  const ours = results[statistic](row.name, 'tsmpi');
  return ours === undefined || !best ? undefined : { ratio: ours / best.figure!, name: best.name };
}

export const meetsTarget = ({ target }: Row, ratio: number): boolean => target !== undefined && ratio <= target;
