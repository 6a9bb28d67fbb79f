import { fabricSuite } from 'tsmpi/testing';
import { describeTests } from '../support/ranks.js';

describeTests('conformance of tcp', fabricSuite('tcp'));
