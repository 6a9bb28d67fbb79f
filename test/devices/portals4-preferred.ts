import { portals4 } from 'tsmpi';
import { preferred } from './portals-preferred.js';

export default preferred(portals4());
