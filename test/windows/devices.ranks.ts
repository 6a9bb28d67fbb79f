import { windowCases } from '../conformance/windows.js';
import { suite } from '../support/suite.js';

export default suite(windowCases);
