/** Set for the copies of `tsmpi run` that Hydra starts, whose --hosts or --hostfile has been acted on. */
export const HANDED_OVER = '_TSMPI_HANDED_OVER';

/** Whether the mark is set. It is taken off, since the program may start jobs of its own. */
export function takeMark(): boolean {
  const marked = HANDED_OVER in process.env;
  delete process.env[HANDED_OVER];
  return marked;
}
