/** A run of consecutive items. */
export interface Share {
  first: number;
  count: number;
}

/** Deals `total` items out to `parts` owners as evenly as possible, and returns the run that `part` gets. */
export function shareOf(total: number, parts: number, part: number): Share {
  const first = Math.floor((total * part) / parts);
  return { first, count: Math.floor((total * (part + 1)) / parts) - first };
}
