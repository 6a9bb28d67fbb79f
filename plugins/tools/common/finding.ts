/**
 * The name of a check.
 * @group Programs
 */
export type CheckName =
  | 'deadlock'
  | 'type-mismatch'
  | 'truncation'
  | 'collective-order'
  | 'collective-root'
  | 'collective-op'
  | 'collective-size'
  | 'buffer-changed'
  | 'buffer-overlap'
  | 'ready-send'
  | 'needs-buffering'
  | 'request-left'
  | 'message-left'
  | 'window-conflict'
  | 'window-left'
  | 'file-conflict'
  | 'file-unwritten'
  | 'file-type'
  | 'file-view'
  | 'file-pending'
  | 'file-hint'
  | 'file-portability'
  | 'file-deleted'
  | 'file-left';

/**
 * One rank's call that has a part in a finding.
 * @group Programs
 */
export interface FindingPlace {
  /** The world rank. */
  readonly rank: number;
  /** The call, such as `isend`. */
  readonly call: string;
  /** Where the program made it, as `path:line:column`. */
  readonly line?: string;
}

/**
 * Something wrong that the checker found in a program.
 * @group Programs
 */
export interface Finding {
  /** The check that found it. */
  readonly check: CheckName;
  /** An error fails the job, and a warning does not. */
  readonly severity: 'error' | 'warning';
  /** What is wrong. */
  readonly problem: string;
  /** What to do about it. */
  readonly remedy: string;
  /** The calls concerned, the one at fault first. */
  readonly places: readonly FindingPlace[];
}
