import { CASES } from '../../tools/reference/suites/measuring.js';
import { testSuite } from '../support/suites.js';

testSuite('measuring', CASES);
