import { CASES } from '../../tools/reference/suites/habits.js';
import { testSuite } from '../support/suites.js';

testSuite('habits', CASES);
