import { CASES } from '../../tools/reference/suites/dynamics.js';
import { testSuite } from '../support/suites.js';

testSuite('dynamics', CASES);
