// The frames of the smp protocol.

export const enum Frame {
  /** A whole short message. Its number is not 0 if the sender wants to hear of the match. */
  Eager,
  /** The envelope of a long message, followed by its size. */
  RequestToSend,
  /** The envelope of a message in shared memory, followed by its size, its offset and its buffer's slot. */
  Pointer,
  /** The receiver has matched a long message. */
  ClearToSend,
  /** The next piece of the oldest cleared message. */
  Chunk,
  /** The receiver has matched a short synchronous message, or copied a shared one. */
  Acknowledge,
  /** The receiver has let go of eager messages; the number is the credit that they cost. */
  Credit,
}

/** The names of the frames in events. */
export const STEP_NAMES = ['eager', 'request-to-send', 'pointer', 'clear-to-send', 'chunk', 'acknowledge', 'credit'];
