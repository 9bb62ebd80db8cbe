import { CASES } from '../../tools/reference/suites/charges.js';
import { testSuite } from '../support/suites.js';

testSuite('charges', CASES);
