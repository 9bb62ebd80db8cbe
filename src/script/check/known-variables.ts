/** Variables, as far as they can be known without running the script. */
import { LamellaError } from '../../errors.js';
import { parseReal } from '../../formats/numbers.js';
import { formatNumber } from '../../formats/printf.js';
import type { Value } from '../formulas/arithmetic.js';
import { Calculator } from '../formulas/calculator.js';
import { type Formula, type Input, parseFormula } from '../formulas/syntax.js';
import type { Expansions } from '../lexer.js';
import { suggesting } from '../nearest.js';
import { QUANTITIES } from '../thermo-quantities.js';
import { checkVariableName, type Definition, keepsFirst } from '../variable-styles.js';
import { restyled, spelled, Trail, undefinedVariable } from '../variables.js';
import { UNKNOWN } from '../words.js';

/** A variable that surely exists with this definition. */
interface Known {
  readonly definition: Definition;
  readonly place: number;
}

/** Thrown out of a formula that reads the simulation. */
const NOT_KNOWN = Symbol('not known');

/** Parses a formula, and checks its thermo keywords. */
export function checkedFormula(text: string): Formula {
  const formula = parseFormula(text);
  for (const input of formula.inputs) {
    if (input.kind !== 'keyword' || QUANTITIES.has(input.name)) continue;
    const remedy = `Inside a formula, a variable is written v_${input.name}.`;
    throw new LamellaError(`there is no quantity "${input.name}"`, suggesting(input.name, QUANTITIES.keys(), remedy));
  }
  return formula;
}

class Folding extends Calculator {
  constructor(
    formula: Formula,
    private readonly variable: (name: string) => Promise<number>,
  ) {
    super(formula);
  }

  protected async input(node: Input): Promise<Value> {
    if (node.kind !== 'reference' || node.owner !== 'variable' || node.indices.length > 0) throw NOT_KNOWN;
    return this.variable(node.id);
  }
}

export class KnownVariables implements Expansions {
  /** With `vague`, it may exist, and have any value. */
  private readonly variables = new Map<string, Known | 'vague'>();
  /** Whether any variable may exist, and have any value. */
  private open = false;
  /** Rises whenever something that was known is no longer. */
  losses = 0;

  mayExist(name: string): boolean {
    return this.open || this.variables.has(name);
  }

  loseAll(): void {
    this.losses += Number(!this.open);
    this.open = true;
  }

  lose(name: string): void {
    if (name.includes(UNKNOWN)) this.loseAll();
    this.losses += Number(this.variables.get(name) !== 'vague');
    this.variables.set(name, 'vague');
  }

  delete(name: string, certain: boolean): void {
    if (certain && !name.includes(UNKNOWN)) this.variables.delete(name);
    else this.lose(name);
  }

  /** It is `certain` if the line is sure to be reached, and holds no unknown value. */
  define(name: string, definition: Definition, certain: boolean): void {
    const earlier = this.known(name)?.definition;
    if (!name.includes(UNKNOWN)) checkVariableName(name);
    if (keepsFirst(definition) && this.mayExist(name)) return;
    if (earlier && earlier.style !== definition.style) throw restyled(name, earlier.style);
    if (certain) this.variables.set(name, { definition, place: 0 });
    else if (JSON.stringify(earlier) !== JSON.stringify(definition)) this.lose(name);
  }

  /** Whether it has run out, if that is known. */
  advance(name: string, certain: boolean): boolean | undefined {
    this.require(name);
    const variable = this.known(name);
    if (!certain || !variable || !('values' in variable.definition)) return void this.lose(name);
    const place = variable.place + 1;
    if (place < variable.definition.values.length) this.variables.set(name, { ...variable, place });
    else this.variables.delete(name);
    return !this.variables.has(name);
  }

  variable(name: string): Promise<string> {
    return this.text(name, new Trail()).catch(unknownAsText);
  }

  immediate(text: string): Promise<number | string> {
    return this.fold(text, new Trail()).catch(unknownAsText);
  }

  private async text(name: string, trail: Trail): Promise<string> {
    const { definition, place } = this.get(name);
    if (definition.style === 'string') return definition.text;
    if ('values' in definition) return definition.values.at(place) as string;
    if (definition.style !== 'format') return spelled(await this.number(name, trail));
    return formatNumber(definition.format, await this.number(definition.variable, trail.through(name)));
  }

  private async number(name: string, trail: Trail): Promise<number> {
    // Waiting here unwinds the stack, as it does when the script runs.
    const { definition } = await this.get(name);
    if (definition.style === 'equal') return this.fold(definition.text, trail.through(name));
    if (!['string', 'format'].includes(definition.style) && !('values' in definition)) throw NOT_KNOWN;
    return parseReal(`the variable "${name}"`, (await this.text(name, trail)).trim());
  }

  private async fold(text: string, trail: Trail): Promise<number> {
    if (text.includes(UNKNOWN)) throw NOT_KNOWN;
    const value = await new Folding(checkedFormula(text), (name) => this.number(name, trail)).evaluate();
    if (typeof value === 'number') return value;
    throw NOT_KNOWN;
  }

  private known(name: string): Known | undefined {
    const variable = this.variables.get(name);
    return this.open || variable === 'vague' ? undefined : variable;
  }

  private get(name: string): Known {
    this.require(name);
    const variable = this.known(name);
    if (variable) return variable;
    throw NOT_KNOWN;
  }

  private require(name: string): void {
    if (!this.mayExist(name) && !name.includes(UNKNOWN)) throw undefinedVariable(name, this.variables.keys());
  }
}

function unknownAsText(error: unknown): string {
  if (error === NOT_KNOWN) return UNKNOWN;
  throw error;
}
