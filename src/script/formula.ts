/** The arithmetic of equal-style variables and $(...). */
import { LamellaError } from '../errors.js';

/** Gives the value of a name that is not a function or a constant. */
export type Lookup = (name: string) => number;

type Evaluator = (lookup: Lookup) => number;
type Binary = (a: number, b: number) => number;

/** From loosest to tightest. All group to the left, even ^, and a leading minus binds tighter still: -2^2 is 4. */
const OPERATORS: readonly Readonly<Record<string, Binary>>[] = [
  { '||': (a, b) => Number(a !== 0 || b !== 0), '|^': (a, b) => Number((a !== 0) !== (b !== 0)) },
  { '&&': (a, b) => Number(a !== 0 && b !== 0) },
  { '==': (a, b) => Number(a === b), '!=': (a, b) => Number(a !== b) },
  {
    '<': (a, b) => Number(a < b),
    '<=': (a, b) => Number(a <= b),
    '>': (a, b) => Number(a > b),
    '>=': (a, b) => Number(a >= b),
  },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b },
  { '^': (a, b) => a ** b },
];

const { sqrt, exp, abs, sin, cos, tan, asin, acos, atan, atan2, ceil, floor, round } = Math;
const FUNCTIONS: Readonly<Record<string, (...values: number[]) => number>> = {
  ...{ sqrt, exp, abs, sin, cos, tan, asin, acos, atan, atan2, ceil, floor, round },
  ln: Math.log,
  log: Math.log10,
};

const CONSTANTS: Readonly<Record<string, number>> = { PI: Math.PI, on: 1, yes: 1, true: 1, off: 0, no: 0, false: 0 };

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|\w+(?:\[\d+\])?|\|\||\|\^|&&|[=!<>]=|\S/g;
const MAX_TOKENS = 2000;
const MAX_NESTING = 100;

export function evaluateFormula(formula: string, lookup: Lookup): number {
  return new Parser(formula).parse()(lookup);
}

class Parser {
  private readonly tokens: string[];
  private at = 0;
  private nesting = 0;

  constructor(private readonly formula: string) {
    this.tokens = formula.match(TOKEN) ?? [];
    if (this.tokens.length > MAX_TOKENS) throw this.fault(`has over ${MAX_TOKENS} parts`, 'Split it up.');
  }

  parse(): Evaluator {
    const whole = this.binary(0);
    if (this.at < this.tokens.length) throw this.unexpected(this.tokens[this.at]);
    return whole;
  }

  private binary(level: number): Evaluator {
    if (level === OPERATORS.length) return this.operand();
    let result = this.binary(level + 1);
    while (Object.hasOwn(OPERATORS[level], this.tokens[this.at])) {
      const operator = this.tokens[this.at++];
      const [left, right] = [result, this.binary(level + 1)];
      result = (lookup) => {
        const [a, b] = [left(lookup), right(lookup)];
        return this.finite(OPERATORS[level][operator](a, b), `${a} ${operator} ${b}`);
      };
    }
    return result;
  }

  private operand(): Evaluator {
    const token: string | undefined = this.tokens[this.at++];
    if (token === '-' || token === '!') {
      const inner = this.nested(() => this.operand());
      return (lookup) => (token === '-' ? -inner(lookup) : Number(inner(lookup) === 0));
    }
    if (token === '(') {
      const inner = this.nested(() => this.binary(0));
      this.expect(')');
      return inner;
    }
    if (token && /^\.?\d/.test(token)) return () => this.finite(Number(token), token);
    if (!token || !/^\w/.test(token)) throw this.unexpected(token);
    if (this.tokens[this.at] === '(') return this.call(token);
    return Object.hasOwn(CONSTANTS, token) ? () => CONSTANTS[token] : (lookup) => lookup(token);
  }

  private call(name: string): Evaluator {
    if (!Object.hasOwn(FUNCTIONS, name)) {
      throw this.fault(`calls "${name}"`, `The functions are: ${Object.keys(FUNCTIONS).join(', ')}.`);
    }
    const operands = Array.from({ length: FUNCTIONS[name].length }, (_, place) => {
      this.expect(place === 0 ? '(' : ',');
      return this.nested(() => this.binary(0));
    });
    this.expect(')');
    return (lookup) => {
      const values = operands.map((operand) => operand(lookup));
      return this.finite(FUNCTIONS[name](...values), `${name}(${values.join(', ')})`);
    };
  }

  private nested(parse: () => Evaluator): Evaluator {
    if (++this.nesting > MAX_NESTING) throw this.fault(`is nested over ${MAX_NESTING} deep`, 'Split it up.');
    const inner = parse();
    this.nesting--;
    return inner;
  }

  private expect(token: string): void {
    if (this.tokens[this.at++] !== token) throw this.unexpected(this.tokens[this.at - 1]);
  }

  private finite(value: number, what: string): number {
    if (Number.isFinite(value)) return value;
    throw this.fault(`needs ${what}, which has no finite value`, 'Check the numbers that go into it.');
  }

  private unexpected(token: string | undefined): LamellaError {
    const remedy = 'Check its brackets and operators. Inside a formula, a variable is written v_name.';
    return this.fault(token ? `has an unexpected "${token}"` : 'ends too soon', remedy);
  }

  private fault(problem: string, remedy: string): LamellaError {
    return new LamellaError(`the formula "${this.formula}" ${problem}`, remedy);
  }
}
