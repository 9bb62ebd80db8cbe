import { LamellaError } from '../errors.js';
import { parseReal } from '../formats/numbers.js';
import { formatNumber } from '../formats/printf.js';
import type { Frame } from '../library.js';
import type { Value } from './formulas/arithmetic.js';
import { Evaluation, type Needs, needsOf, type Surroundings } from './formulas/evaluation.js';
import { Streams } from './formulas/streams.js';
import { type Formula, parseFormula } from './formulas/syntax.js';
import { type Expansions, substitute } from './lexer.js';
import { suggesting } from './nearest.js';
import type { Output, Outputs } from './outputs.js';
import type { Shape } from './references.js';
import type { Session } from './session.js';
import {
  checkVariableName,
  type Definition,
  hasFormula,
  keepsFirst,
  rowsOf,
  type Sequence,
  setsOf,
  type VariableStyle,
} from './variable-styles.js';

interface Variable {
  definition: Definition;
  /** Parsed when it is first used: a script may define one that it never uses. */
  formula?: Formula;
  readonly values?: Sequence<string | ReadonlyMap<number, number>>;
  place: number;
}

const SHAPES: Partial<Record<VariableStyle, Shape>> = { vector: 'vector', atom: 'perAtom', atomfile: 'perAtom' };
const MAX_CHAIN = 100;
const MAX_USES = 50_000;

/** The variables through which a value is being worked out, and how many have been used on the way. */
export class Trail {
  constructor(
    private readonly names: readonly string[] = [],
    private readonly uses = { count: 0 },
  ) {}

  through(name: string): Trail {
    if (this.names.includes(name) || this.names.length === MAX_CHAIN) throw circular(name);
    if (++this.uses.count <= MAX_USES) return new Trail([...this.names, name], this.uses);
    throw new LamellaError(
      `one value needs variables worked out over ${MAX_USES} times`,
      'Write ${name} in place of v_name for those that do not change.',
    );
  }
}

const circular = (name: string): LamellaError =>
  new LamellaError(
    `the variable "${name}" depends on itself, or on a chain of over ${MAX_CHAIN} others`,
    `To use its present value, write \${${name}} in place of v_${name}.`,
  );

export const undefinedVariable = (name: string, defined: Iterable<string>): LamellaError =>
  new LamellaError(
    `the variable "${name}" is not defined`,
    suggesting(
      name,
      defined,
      `Define it earlier in the script, or start with "-var ${name} VALUE". A longer name needs braces: \${name}.`,
    ),
  );

export const restyled = (name: string, style: VariableStyle): LamellaError =>
  new LamellaError(
    `the variable "${name}" has the style ${style} already`,
    `Put "variable ${name} delete" first. To let -var set it, give it the style index.`,
  );

const environmentVariable = (name: string): string =>
  new Map(Object.entries(globalThis.process?.env ?? {})).get(name) ?? '';

/** How ${name} spells a number. */
export const spelled = (value: number): string => formatNumber('%.15g', value);

export class Variables {
  private readonly defined = new Map<string, Variable>();
  readonly streams = new Streams();
  private readonly examining = new Set<string>();

  /** Variables outlive a session, which `clear` replaces. */
  constructor(private readonly owner: { readonly session: Session }) {}

  define(name: string, definition: Definition): void {
    const earlier = this.styleOf(checkVariableName(name));
    if (earlier && keepsFirst(definition)) return;
    if (earlier && earlier !== definition.style) throw restyled(name, earlier);
    this.defined.set(name, { definition, values: this.sequenceOf(definition), place: 0 });
  }

  private sequenceOf(definition: Definition): Variable['values'] {
    if (!('path' in definition)) return 'values' in definition ? definition.values : undefined;
    const rows = rowsOf(definition.path, (message) => this.owner.session.log.warn(message));
    return definition.style === 'file' ? rows.map(({ words }) => words[0]) : setsOf(rows);
  }

  delete(name: string): void {
    this.defined.delete(name);
  }

  styleOf(name: string): VariableStyle | undefined {
    return this.defined.get(name)?.definition.style;
  }

  /** For commands that work a formula out at many points. */
  setInternal(name: string, value: number): void {
    const variable = this.get(name);
    if (variable.definition.style !== 'internal') {
      throw new LamellaError(`the variable "${name}" cannot be set`, `Define it with "variable ${name} internal 0".`);
    }
    variable.definition = { style: 'internal', value };
  }

  /** Moves on to the next value. If there is none, the variable is removed and the answer is false. */
  advance(name: string): boolean {
    const variable = this.get(name);
    const { style } = variable.definition;
    if (!variable.values || style === 'world') {
      throw new LamellaError(
        `the variable "${name}" has the style ${style}, which has no next value`,
        'Use index, loop, file, atomfile, universe or uloop.',
      );
    }
    if (++variable.place === variable.values.length) this.delete(name);
    return this.defined.has(name);
  }

  /** A scalar, a vector or per-atom values, by the variable's style. */
  outputsOf(name: string): Outputs {
    const needs = (): Needs => this.needs(name);
    const output = <T extends Value>(): Output<T> => ({
      get needsEnergies() {
        return needs().energies;
      },
      value: (frame) => this.evaluate(name, frame, new Trail()) as Promise<T>,
    });
    const shape = this.shapeOf(name);
    if (shape === 'scalar') return { scalar: output<number>() };
    if (shape === 'vector') return { vector: output<Float64Array>() };
    return { perAtom: Object.assign(output<Float64Array>(), { columns: 0 }) };
  }

  /** What working it out reads, through other variables too. Most that drive a fix read neither. */
  needs(name: string): Needs {
    // A compute may lead back here, through the variables that it reads.
    if (this.examining.has(name)) throw circular(name);
    this.examining.add(name);
    try {
      const [names, found] = [new Set([name]), [] as Needs[]];
      for (const each of names) {
        const variable = this.get(each);
        if (variable.definition.style === 'format') names.add(variable.definition.variable);
        for (const input of this.formulaOf(variable)?.inputs ?? []) {
          if (input.kind === 'reference' && input.owner === 'variable') names.add(input.id);
          else found.push(needsOf(input, this.owner.session));
        }
      }
      return { particles: found.some((part) => part.particles), energies: found.some((part) => part.energies) };
    } finally {
      this.examining.delete(name);
    }
  }

  /** Replaces $x, ${name} and $(formula), even within quotes, by their values on a frame. */
  expand(text: string, frame?: Frame): Promise<string> {
    return substitute(text, this.expansions(frame), { insideQuotes: true });
  }

  /** Without a frame, those of the state between runs. */
  expansions(frame?: Frame): Expansions {
    const now = (): Frame => frame ?? this.owner.session.now();
    return {
      variable: (name) => this.text(name, now(), new Trail()),
      immediate: async (text) =>
        (await new Evaluation(parseFormula(text), 'scalar', this.around(now(), new Trail())).result()) as number,
    };
  }

  private async text(name: string, frame: Frame, trail: Trail): Promise<string> {
    const { definition, values, place } = this.get(name);
    switch (definition.style) {
      case 'string':
        return definition.text;
      case 'getenv':
        return environmentVariable(definition.text);
      case 'format': {
        const value = await this.evaluate(definition.variable, frame, trail.through(name));
        if (typeof value === 'number') return formatNumber(definition.format, value);
        throw new LamellaError(`"${definition.variable}" has many values`, 'Format a variable of the style equal.');
      }
      case 'atom':
      case 'atomfile':
        throw new LamellaError(
          `the variable "${name}" has a value for each particle`,
          `Write v_${name} where per-atom values are taken, or $(v_${name}[ID]) for one of them.`,
        );
    }
    if (values) return values.at(place) as string;
    const value = await this.evaluate(name, frame, trail);
    return typeof value === 'number' ? spelled(value) : `[${Array.from(value, spelled).join(',')}]`;
  }

  private async evaluate(name: string, frame: Frame, trail: Trail): Promise<Value> {
    const variable = this.get(name);
    const { definition, values, place } = variable;
    if (definition.style === 'internal') return definition.value;
    if (definition.style === 'atomfile') {
      const set = values?.at(place) as ReadonlyMap<number, number>;
      return Float64Array.from(frame.system.particles.ids, (id) => set.get(id) ?? 0);
    }
    // Waiting here also unwinds the stack, which a long chain of long formulas would overflow.
    const formula = await this.formulaOf(variable);
    if (!formula) return parseReal(`the variable "${name}"`, (await this.text(name, frame, trail)).trim());
    return new Evaluation(formula, this.shapeOf(name), this.around(frame, trail.through(name))).result();
  }

  private around(frame: Frame, trail: Trail): Surroundings {
    return {
      session: this.owner.session,
      frame,
      shapeOf: (name) => this.shapeOf(name),
      variable: (name) => this.evaluate(name, frame, trail),
      advance: (name) => this.advance(name),
      generator: (perAtom, seed) => this.streams.generator(perAtom, seed, frame.step),
    };
  }

  private formulaOf(variable: Variable): Formula | undefined {
    const { definition } = variable;
    if (hasFormula(definition)) variable.formula ??= parseFormula(definition.text);
    return variable.formula;
  }

  private shapeOf(name: string): Shape {
    return SHAPES[this.get(name).definition.style] ?? 'scalar';
  }

  private get(name: string): Variable {
    const variable = this.defined.get(name);
    if (variable) return variable;
    throw undefinedVariable(name, this.defined.keys());
  }
}
