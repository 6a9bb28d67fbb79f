import { MpiError, type Setting } from '../../core/index.js';
import { refuse } from '../errors.js';

export type HintValue = string | number | boolean;

/** A hint as somebody wrote it. */
export interface Offer {
  readonly key: string;
  readonly text: string;
  /** Where, such as `on line 3 of /etc/romio-hints`. Those of the program have none. */
  readonly place?: string;
}

export function valueOf({ key, text, place }: Offer, hint: Setting, call: string): HintValue {
  const value = hint.parse(text) as HintValue | undefined;
  if (value !== undefined) return value;
  const problem = `The hint ${key}${place ? ` ${place}` : ''} is ${MpiError.show(text)}.`;
  return refuse('MPI_ERR_INFO_VALUE', problem, `Give ${hint.expects}.`, call);
}
