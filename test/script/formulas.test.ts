import { CASES } from '../../tools/reference/suites/language.js';
import { testSuite } from '../support/suites.js';

testSuite('language', CASES);
