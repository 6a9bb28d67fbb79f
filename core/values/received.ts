import { PROC_NULL } from '../constants.js';
import type { RecvRequest } from '../requests/transfers.js';
import { decodeValue } from './codec.js';

/** The value in a completed receive; undefined if that was cancelled or from `PROC_NULL`. */
export function receivedValue(request: RecvRequest, call: string): unknown {
  return request.sender === PROC_NULL ? undefined : decodeValue(request.data!, call);
}
