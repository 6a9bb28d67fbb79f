import { portals3 } from 'tsmpi';
import { preferred } from './portals-preferred.js';

export default preferred(portals3());
