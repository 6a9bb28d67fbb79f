import type { Tool } from '../../../core/index.js';
import type { Finding, FindingPlace } from './finding.js';

/** What a running checker offers the other tools of its rank. */
export interface Checking {
  /** On rank 0: adds a finding to the stream and the file, without printing it. */
  record(finding: Finding): void;
  /** The call that started a request. */
  originOf(request: object): FindingPlace | undefined;
}

/** The part that the plugin `check` builds, as the container gives it. */
export interface CheckTool extends Tool {
  /** Absent if the checker is off. */
  readonly checking?: Checking;
}
