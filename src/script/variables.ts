import { LamellaError } from '../errors.js';
import { parseReal } from '../formats/numbers.js';
import { formatNumber } from '../formats/printf.js';
import { evaluateFormula } from './formula.js';
import type { Expansions } from './lexer.js';
import type { Outputs } from './outputs.js';
import type { Session } from './session.js';
import { thermoKeywords, thermoValue } from './thermo-keywords.js';

export type VariableStyle = 'index' | 'string' | 'equal';

const MAX_CHAIN = 100;

export class Variables implements Expansions {
  private readonly defined = new Map<string, { style: VariableStyle; text: string }>();
  private readonly evaluating: string[] = [];

  constructor(private readonly session: Session) {}

  /** A scalar, a vector or per-atom values, by the variable's style. */
  outputsOf(name: string): Outputs {
    this.get(name);
    return { scalar: { value: () => this.value(name) } };
  }

  /** What working it out reads, through other variables too. Most that drive a fix read neither. */
  needs(_name: string): { readonly particles: boolean; readonly energies: boolean } {
    return { particles: false, energies: false };
  }

  private keyword(name: string): number {
    return thermoValue(thermoKeywords(name, this.session)[0], this.session, 'formula');
  }

  /** An index variable keeps its first definition, which is how the command line overrides a script. */
  define(name: string, style: VariableStyle, text: string): void {
    if (!/^\w+$/.test(name)) {
      throw new LamellaError(`"${name}" cannot name a variable`, 'Use letters, digits and underscores.');
    }
    const earlier = this.defined.get(name);
    if (earlier && style === 'index') return;
    if (earlier && earlier.style !== style) {
      throw new LamellaError(
        `the variable "${name}" has the style ${earlier.style} already`,
        `Put "variable ${name} delete" first. To let -var set it, give it the style index.`,
      );
    }
    this.defined.set(name, { style, text });
  }

  delete(name: string): void {
    this.defined.delete(name);
  }

  variable(name: string): string {
    const { style, text } = this.get(name);
    return style === 'equal' ? formatNumber('%.15g', this.value(name)) : text;
  }

  immediate(text: string): string {
    const [, formula, format = '%.20g'] = /^(.*?)(?::(%[^:]*))?$/s.exec(text) ?? [];
    return formatNumber(format, this.evaluate(formula));
  }

  value(name: string): number {
    const { style, text } = this.get(name);
    if (style !== 'equal') return parseReal(`the variable "${name}"`, text);
    if (this.evaluating.includes(name) || this.evaluating.length === MAX_CHAIN) {
      throw new LamellaError(
        `the variable "${name}" depends on itself, or on a chain of over ${MAX_CHAIN} others`,
        `To use its present value, write \${${name}} in place of v_${name}.`,
      );
    }
    this.evaluating.push(name);
    try {
      return this.evaluate(text);
    } finally {
      this.evaluating.pop();
    }
  }

  private evaluate(formula: string): number {
    return evaluateFormula(formula, (name) => (name.startsWith('v_') ? this.value(name.slice(2)) : this.keyword(name)));
  }

  private get(name: string): { style: VariableStyle; text: string } {
    const variable = this.defined.get(name);
    if (variable) return variable;
    throw new LamellaError(
      `the variable "${name}" is not defined`,
      `Define it earlier in the script, or start with "-var ${name} VALUE". A longer name needs braces: \${name}.`,
    );
  }
}
