import { CASES } from '../../tools/reference/suites/building.js';
import { testSuite } from '../support/suites.js';

testSuite('building', CASES);
