import { CASES } from '../../tools/reference/suites/forces.js';
import { testSuite } from '../support/suites.js';

testSuite('forces', CASES);
