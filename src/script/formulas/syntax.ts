/** From the text of a formula to its tree. */
import { LamellaError } from '../../errors.js';
import { suggesting } from '../nearest.js';
import { MATHS, type Operator, PRECEDENCE, REDUCTIONS } from './arithmetic.js';
import { CLOCK_FUNCTIONS } from './clock-functions.js';
import { GROUP_FUNCTIONS } from './group-functions.js';
import { QUERIES, type Query } from './queries.js';

export interface ReferenceNode {
  readonly kind: 'reference';
  readonly owner: 'compute' | 'fix' | 'variable';
  readonly id: string;
  readonly indices: readonly Node[];
  /** C_ID and F_ID name per-atom values, even if there are global ones. */
  readonly ofAtom: boolean;
}

/** A part that depends on more than its operands. */
export type Input =
  | ReferenceNode
  | { readonly kind: 'keyword'; readonly name: string }
  | { readonly kind: 'atom'; readonly name: string; readonly id?: Node }
  | { readonly kind: 'clock' | 'random'; readonly name: string; readonly operands: readonly Node[] }
  | { readonly kind: 'reduction'; readonly name: string; readonly operand: Node }
  | {
      readonly kind: 'group';
      readonly name: string;
      readonly group: string;
      readonly part: number;
      readonly region?: string;
    }
  | { readonly kind: 'mask'; readonly name: string; readonly group?: string; readonly region?: string }
  | { readonly kind: 'next'; readonly variable: string }
  | { readonly kind: 'query'; readonly name: string; readonly words: readonly string[] };

export type Node =
  | Input
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'operation'; readonly operator: Operator; readonly left: Node; readonly right: Node }
  | { readonly kind: 'maths'; readonly name: string; readonly operands: readonly Node[] }
  | { readonly kind: 'list'; readonly entries: readonly Node[] };

export interface Formula {
  readonly text: string;
  readonly root: Node;
  /** All that the tree holds. */
  readonly inputs: readonly Input[];
}

/** The release of LAMMPS whose language is followed. */
const VERSION = 20240829;
const CONSTANTS: Readonly<Record<string, number>> = {
  ...{ PI: Math.PI, version: VERSION },
  ...{ on: 1, yes: 1, true: 1, off: 0, no: 0, false: 0 },
};
const OWNERS = { c: 'compute', f: 'fix', v: 'variable' } as const;
const MASKS: Readonly<Record<string, readonly string[]>> = {
  gmask: ['GROUP'],
  rmask: ['REGION'],
  grmask: ['GROUP', 'REGION'],
};
const ATOM_VECTORS = 'id type mol mass q x y z vx vy vz fx fy fz'.split(' ');
const RANDOM = ['random', 'normal'];

export const FUNCTION_NAMES: readonly string[] = [MATHS, CLOCK_FUNCTIONS, GROUP_FUNCTIONS, REDUCTIONS, MASKS, QUERIES]
  .flatMap(Object.keys)
  .concat(RANDOM, 'next');

const TOKEN = /\s*((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|\w+|\|\||\|\^|&&|[=!<>]=|\S)/y;
const MAX_TOKENS = 4000;
const MAX_NESTING = 100;

export const formulaFault = (text: string, problem: string, remedy: string): LamellaError =>
  new LamellaError(`the formula "${text.length > 120 ? `${text.slice(0, 120)}...` : text}" ${problem}`, remedy);

export const parseFormula = (text: string): Formula => new Parser(text).parse();

const constant = (value: number): Node => ({ kind: 'number', value });

class Parser {
  private readonly inputs: Input[] = [];
  /** The next one, which ends at `end`. It is empty at the end of the text. */
  private token = '';
  private end = 0;
  private taken = 0;
  private nesting = 0;

  constructor(private readonly text: string) {
    this.advance();
  }

  parse(): Formula {
    const root: Node = this.take('[') ? { kind: 'list', entries: this.listUpTo(']') } : this.binary(0);
    this.expect('');
    return { text: this.text, root, inputs: this.inputs };
  }

  private binary(level: number): Node {
    if (level === PRECEDENCE.length) return this.nested(() => this.operand());
    let left = this.binary(level + 1);
    for (;;) {
      const operator = PRECEDENCE[level].find((candidate) => this.take(candidate));
      if (!operator) return left;
      left = { kind: 'operation', operator, left, right: this.binary(level + 1) };
    }
  }

  private operand(): Node {
    const { token } = this;
    if (!/^([-!(\w]|\.\d)/.test(token)) throw this.unexpected();
    this.advance();
    const tightest = (): Node => this.binary(PRECEDENCE.length);
    if (token === '-') return { kind: 'operation', operator: '*', left: constant(-1), right: tightest() };
    if (token === '!') return { kind: 'operation', operator: '==', left: constant(0), right: tightest() };
    if (token === '(') return this.closedBy(')');
    if (/^[.\d]/.test(token)) return constant(Number(token));
    if (this.token === '(') return this.call(token);
    return Object.hasOwn(CONSTANTS, token) ? constant(CONSTANTS[token]) : this.input(this.named(token));
  }

  private named(name: string): Input {
    const index = (): Node | undefined => (this.take('[') ? this.closedBy(']') : undefined);
    if (ATOM_VECTORS.includes(name)) return { kind: 'atom', name, id: index() };
    if (!/^[cfvCF]_./.test(name)) return { kind: 'keyword', name };
    const owner = OWNERS[name[0].toLowerCase() as keyof typeof OWNERS];
    const indices = [index(), owner === 'variable' ? undefined : index()].filter((node) => node !== undefined);
    return { kind: 'reference', owner, id: name.slice(2), indices, ofAtom: name[0] < 'a' };
  }

  private call(name: string): Node {
    if (Object.hasOwn(MATHS, name)) return { kind: 'maths', name, operands: this.operands(name, MATHS[name].length) };
    return this.input(this.inputCall(name));
  }

  private inputCall(name: string): Input {
    const among = (table: object): boolean => Object.hasOwn(table, name);
    if (among(CLOCK_FUNCTIONS)) {
      const { length } = CLOCK_FUNCTIONS[name]({ step: 0, progress: 0, elapsed: 0 });
      return { kind: 'clock', name, operands: this.operands(name, length) };
    }
    if (RANDOM.includes(name)) return { kind: 'random', name, operands: this.operands(name, 3) };
    if (among(REDUCTIONS)) return { kind: 'reduction', name, operand: this.operands(name, 1)[0] };
    if (among(QUERIES)) return { kind: 'query', name, words: this.words(name, QUERIES[name].takes) };
    if (name === 'next') return { kind: 'next', variable: this.words(name, ['VARIABLE'])[0] };
    if (among(MASKS)) {
      const words = this.words(name, MASKS[name]);
      const [group, region] = ['GROUP', 'REGION'].map((role) => words[MASKS[name].indexOf(role)]);
      return { kind: 'mask', name, group, region };
    }
    if (!among(GROUP_FUNCTIONS)) {
      const remedy = suggesting(name, FUNCTION_NAMES, `The functions are: ${FUNCTION_NAMES.join(' ')}.`);
      throw formulaFault(this.text, `calls "${name}"`, remedy);
    }
    const { parts } = GROUP_FUNCTIONS[name];
    const words = this.words(name, parts ? ['GROUP', parts] : ['GROUP'], 'REGION');
    return { kind: 'group', name, group: words[0], part: parts?.indexOf(words[1]) ?? 0, region: words[parts ? 2 : 1] };
  }

  private operands(name: string, count: number): Node[] {
    this.expect('(');
    const operands = this.listUpTo(')');
    if (operands.length === count) return operands;
    const vectors = Object.hasOwn(REDUCTIONS, name) ? ', a global vector' : '';
    throw formulaFault(this.text, `gives ${name} ${operands.length} arguments`, `Give it ${count}${vectors}.`);
  }

  /** The arguments of a function that takes names. They are not formulas: a file name may hold any sign. */
  private words(name: string, takes: Query['takes'], optional?: string): string[] {
    const close = this.text.indexOf(')', this.end);
    const words = this.text
      .slice(this.end, close)
      .split(',')
      .map((word) => word.trim());
    const fits = takes.every((kind, at) => words[at] && (typeof kind === 'string' || kind.includes(words[at])));
    if (close < 0 || !fits || words.length > takes.length + (optional ? 1 : 0) || words.includes('')) {
      const usage = takes.map((kind) => (typeof kind === 'string' ? kind : kind.join('|'))).join(',');
      const remedy = `Write: ${name}(${usage}${optional ? `[,${optional}]` : ''})`;
      throw formulaFault(this.text, `gives ${name} the wrong arguments`, remedy);
    }
    this.end = close + 1;
    this.advance();
    return words;
  }

  private listUpTo(close: string): Node[] {
    const entries = [this.binary(0)];
    while (this.take(',')) entries.push(this.binary(0));
    this.expect(close);
    return entries;
  }

  private closedBy(close: string): Node {
    const inner = this.binary(0);
    this.expect(close);
    return inner;
  }

  private input(node: Input): Input {
    this.inputs.push(node);
    return node;
  }

  private nested(parse: () => Node): Node {
    if (++this.nesting > MAX_NESTING) {
      throw formulaFault(this.text, `is nested over ${MAX_NESTING} deep`, 'Split it up.');
    }
    const inner = parse();
    this.nesting--;
    return inner;
  }

  private advance(): void {
    if (++this.taken > MAX_TOKENS) throw formulaFault(this.text, `has over ${MAX_TOKENS} parts`, 'Split it up.');
    TOKEN.lastIndex = this.end;
    this.token = TOKEN.exec(this.text)?.[1] ?? '';
    this.end = this.token ? TOKEN.lastIndex : this.text.length;
  }

  private take(token: string): boolean {
    const found = this.token === token;
    if (found) this.advance();
    return found;
  }

  private expect(token: string): void {
    if (!this.take(token)) throw this.unexpected();
  }

  private unexpected(): LamellaError {
    const remedy = 'Check its brackets and operators. Inside a formula, a variable is written v_name.';
    return formulaFault(this.text, this.token ? `has an unexpected "${this.token}"` : 'ends too soon', remedy);
  }
}
