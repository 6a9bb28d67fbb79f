export const enum Frame {
  /** A whole message. Its number is not 0 if the sender wants to hear of the match. */
  E0,
  /** The envelope and size of a message that lies in the sender's DMA buffers. */
  E1,
  E1Synchronous,
  /** The envelope and size of a message that stays in place until it is matched. */
  RequestToSend,
  /** The receiver has matched a message that is to be put. */
  ClearToSend,
  /** The receiver has matched a synchronous eager message. */
  Acknowledge,
  /** The receiver has fetched a message, and the sender may reuse its memory. */
  GetDone,
  /** The sender has put a message. */
  PutDone,
  // The frames from here on take no slot of a mailbox.
  /** Asks for the data of a message. */
  Get,
  /** The next piece of a get or put. */
  Data,
  /** Returns mailbox slots; the number is the eager credit that goes back with them. */
  Credit,
}

/** The names of the frames in events. */
export const STEP_NAMES = [
  'E0',
  'E1',
  'E1',
  'request-to-send',
  'clear-to-send',
  'acknowledge',
  'get-done',
  'put-done',
  'get',
  'data',
  'credit',
];

export function takesSlot(kind: Frame): boolean {
  return kind < Frame.Get;
}
