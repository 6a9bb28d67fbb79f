// Sets and reads a file's layout.
import type { FileContext } from '../../../core/index.js';
import { answerRecord, componentsOf, requestRecord, type Component, type Striping } from './records.js';

const SET_LAYOUT = 0x4008669a;
const GET_LAYOUT = 0x4008669b;
/** O_NOCTTY with FASYNC, which together make Lustre wait for a layout instead of giving the default. */
const DELAY_LAYOUT = 0x2100;
const DEFAULT_STRIPE_SIZE = 2 ** 20;
/** The file has a layout already, or the file system is not Lustre. */
const HARMLESS = ['EEXIST', 'ENOTTY', 'ENOSYS'];

export function hintedStriping({ hints }: FileContext): Striping {
  return {
    stripeSize: hints.striping_unit as number,
    stripeCount: hints.striping_factor as number,
    firstTarget: hints.start_iodevice as number,
  };
}

/** Creates the file, on this rank alone. If Lustre refuses the layout, the next open gives it the default one. */
export function createStriped({ path, flags, system }: FileContext, striping: Striping): void {
  const descriptor = system.open(path, flags | (process.platform === 'linux' ? DELAY_LAYOUT : 0));
  try {
    system.control(descriptor, SET_LAYOUT, requestRecord(striping));
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (HARMLESS.includes(code)) return;
    const remedy = 'striping_unit must be a multiple of 64k, and start_iodevice a target that exists.';
    console.error(`tsmpi: ${path} gets the default striping, as setting it failed with ${code}. ${remedy}`);
  } finally {
    system.close(descriptor);
  }
}

/** The file's components, with no stripe size of 0. What the file system does not tell comes from the hints. */
export function readLayout(context: FileContext, descriptor: number): Component[] {
  const hinted = hintedStriping(context);
  const told = askLustre(context, descriptor);
  return (told.length > 0 ? told : [{ start: 0, end: Infinity, ...hinted }]).map((component) => ({
    ...component,
    stripeSize: component.stripeSize || hinted.stripeSize || DEFAULT_STRIPE_SIZE,
    stripeCount: Math.max(0, component.stripeCount || hinted.stripeCount),
  }));
}

function askLustre({ system }: FileContext, descriptor: number): Component[] {
  // The attribute comes first, since the ioctl tells only one component of a composite layout.
  const ways = [
    (record: Buffer) => record.subarray(0, system.getAttribute(descriptor, 'lustre.lov', record)),
    (record: Buffer) => (system.control(descriptor, GET_LAYOUT, record), record),
  ];
  for (const ask of ways) {
    let answer: Buffer;
    try {
      answer = ask(answerRecord());
    } catch {
      // Another file system, or a file with no layout yet. Only speed depends on the answer.
      continue;
    }
    return componentsOf(answer);
  }
  return [];
}
