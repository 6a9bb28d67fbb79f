// What every device, fabric and stack must do.
import type { RankCases } from '../rank-suite.js';
import { quickCollectiveCases } from './collectives.js';
import { messageCases } from './messages.js';
import { requestCases } from './requests.js';
import { trafficCases } from './traffic.js';
import { quickWindowCases } from './windows.js';

export const stackCases: RankCases<{ flag: Int32Array; seed?: number }> = {
  ...messageCases,
  ...requestCases,
  ...trafficCases,
  ...quickCollectiveCases,
  ...quickWindowCases,
};
