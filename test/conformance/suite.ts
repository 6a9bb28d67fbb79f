// What every device and stack must do.
import { suite } from '../support/suite.js';
import { quickCollectiveCases } from './collectives.js';
import { messageCases } from './messages.js';
import { requestCases } from './requests.js';
import { trafficCases } from './traffic.js';
import { quickWindowCases } from './windows.js';

export default suite({
  ...messageCases,
  ...requestCases,
  ...trafficCases,
  ...quickCollectiveCases,
  ...quickWindowCases,
});
