import { CASES } from '../../tools/reference/suites/files.js';
import { testSuite } from '../support/suites.js';

testSuite('files', CASES);
