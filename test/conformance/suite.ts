// The conformance cases, for tests that start the ranks themselves.
import { stackCases } from '../../testing/cases/stack.js';
import { suite } from '../support/suite.js';

export default suite(stackCases);
