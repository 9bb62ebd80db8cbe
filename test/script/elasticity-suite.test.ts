import { CASES } from '../../tools/reference/suites/elasticity.js';
import { testSuite } from '../support/suites.js';

testSuite('elasticity', CASES);
