import { rankSuite } from 'tsmpi/testing';
import { pause } from '../support/suite.js';

export default rankSuite({ sleeps: () => pause(Infinity), 'never begins': (comm) => comm.barrier() });
