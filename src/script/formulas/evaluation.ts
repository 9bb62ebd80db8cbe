/** A formula worked out on a frame. */
import { checkInteger, checkNumber } from '../../errors.js';
import { type Frame, particleAttribute } from '../../library.js';
import type { Ranmar } from '../../system/ranmar.js';
import type { Shape } from '../references.js';
import type { Session } from '../session.js';
import { REDUCTIONS, type Value } from './arithmetic.js';
import { Calculator } from './calculator.js';
import { CLOCK_FUNCTIONS, isSchedule } from './clock-functions.js';
import { Body, GROUP_FUNCTIONS } from './group-functions.js';
import { QUERIES } from './queries.js';
import type { Formula, Input, Node, ReferenceNode } from './syntax.js';

/** What a formula is worked out against. */
export interface Surroundings {
  readonly session: Session;
  readonly frame: Frame;
  /** The shape that a variable has by its style. */
  shapeOf(variable: string): Shape;
  variable(name: string): Promise<Value>;
  /** Moves a variable on to its next value. */
  advance(name: string): void;
  generator(perAtom: boolean, seed: number): Ranmar;
}

const STYLES: Readonly<Record<Shape, string>> = { scalar: 'equal', vector: 'vector', perAtom: 'atom' };

const wordOf = ({ owner, id }: ReferenceNode, indices: readonly number[]): string =>
  `${owner[0]}_${id}${indices.map((index) => `[${index}]`).join('')}`;

/** How a compute or fix is read: whole if it has values of the formula's shape, or for one particle, or as a scalar. */
function readingOf(node: ReferenceNode, shape: Shape, { references }: Session): Shape | 'ofAtom' {
  const { scalar, vector, array, perAtom } = references.outputsOf(node);
  const { length } = node.indices;
  if (shape === 'vector' && [vector, array][length]) return shape;
  if (!perAtom) return 'scalar';
  const columnIndices = perAtom.columns > 0 ? 1 : 0;
  if (shape === 'perAtom' && length === columnIndices) return shape;
  return length === columnIndices + 1 && (node.ofAtom || ![scalar, vector, array][length]) ? 'ofAtom' : 'scalar';
}

export interface Needs {
  readonly particles: boolean;
  readonly energies: boolean;
}

/** What one input reads, other than through variables. */
export function needsOf(input: Input, session: Session): Needs {
  if (input.kind === 'keyword') return { particles: false, energies: session.thermo.keyword(input.name).needsEnergies };
  if (input.kind === 'reference' && input.owner !== 'variable') {
    const { scalar, vector, array, perAtom } = session.references.outputsOf(input);
    return { particles: true, energies: [scalar, vector, array, perAtom].some((output) => output?.needsEnergies) };
  }
  const moving = input.kind === 'group' && !GROUP_FUNCTIONS[input.name].steady;
  return { particles: moving || input.kind === 'atom' || ('region' in input && !!input.region), energies: false };
}

const draw = (name: string, generator: Ranmar): number =>
  name === 'random' ? generator.uniform() : generator.gaussian();

const between = (low: number, high: number, share: number): number => share * (high - low) + low;

const scattered = (mean: number, width: number, deviation: number): number =>
  mean + (width < 0 ? checkNumber('the width of normal', width, 'nonNegative') : width) * deviation;

export class Evaluation extends Calculator {
  private drawn: ReadonlyMap<Input, Float64Array> | undefined;

  constructor(
    formula: Formula,
    private readonly shape: Shape,
    private readonly around: Surroundings,
  ) {
    super(formula);
  }

  /** In the shape that was asked for. A particle's value may be infinite: it may be one that nobody reads. */
  async result(): Promise<Value> {
    const { root } = this.formula;
    if (root.kind === 'list') this.require('vector', 'a list');
    const value = await this.evaluate();
    if (this.shape === 'perAtom') return typeof value === 'number' ? this.forEachParticle().fill(value) : value;
    if (this.shape === 'scalar') return value;
    if (typeof value === 'number') throw this.fault('holds no vector', 'Name one, or use the style equal.');
    value.forEach((entry, at) => void this.finite(entry, () => `its entry ${at + 1}`));
    return value;
  }

  protected async input(node: Input): Promise<Value> {
    const { session, frame } = this.around;
    switch (node.kind) {
      case 'keyword':
        return session.thermo.keyword(node.name).value(frame);
      case 'reference':
        return node.owner === 'variable' ? this.variable(node) : this.reference(node);
      case 'atom': {
        if (!node.id) this.require('perAtom', node.name);
        const values = particleAttribute(node.name, await frame.glance(), frame.system);
        return node.id ? this.ofParticle(values, await this.indexOf(node.id)) : values;
      }
      case 'clock': {
        const { step, progress, run } = frame;
        const elapsed = (step - (run.ramp?.[0] ?? run.firstStep)) * session.timestep;
        const operands = await (isSchedule(node.name)
          ? this.numbersOf(node.operands, `an argument of ${node.name}`)
          : this.valuesOf(node.operands));
        return this.apply(node.name, CLOCK_FUNCTIONS[node.name]({ step, progress, elapsed }), operands);
      }
      case 'random':
        return this.random(node);
      case 'reduction': {
        const values = await new Evaluation({ ...this.formula, root: node.operand }, 'vector', this.around).result();
        return this.finite(REDUCTIONS[node.name](values as Float64Array), () => `${node.name}(${values})`);
      }
      case 'group': {
        const { steady, value } = GROUP_FUNCTIONS[node.name];
        const members = await this.members(node);
        const particles = steady ? session.simulation.stateAtRest() : await frame.snapshot();
        return value(new Body(members, frame.system, particles), node.part);
      }
      case 'mask': {
        this.require('perAtom', node.name);
        const mask = this.forEachParticle();
        for (const index of await this.members(node)) mask[index] = 1;
        return mask;
      }
      case 'next': {
        this.require(this.around.shapeOf(node.variable), `next(${node.variable})`);
        const value = await this.around.variable(node.variable);
        this.around.advance(node.variable);
        return value;
      }
      case 'query':
        return Number(QUERIES[node.name].value(node.words, session));
    }
  }

  private async variable({ id, indices: [index] }: ReferenceNode): Promise<Value> {
    const shape = this.around.shapeOf(id);
    if (!index) this.require(shape, `v_${id}`);
    const value = await this.around.variable(id);
    if (!index) return value;
    if (typeof value === 'number') throw this.fault(`gives v_${id} an index`, 'It is one number: leave the index out.');
    const place = await this.indexOf(index);
    if (shape === 'perAtom') return this.ofParticle(value, place);
    return value[checkInteger(`the index of v_${id}`, place, 1, value.length) - 1];
  }

  private async reference(node: ReferenceNode): Promise<Value> {
    const { session, frame } = this.around;
    const { references } = session;
    const indices = (await this.numbersOf(node.indices, 'an index')).map(Math.trunc);
    if (indices.includes(0))
      throw this.fault(
        `reads ${wordOf(node, indices)}`,
        'Indices start at 1. For the whole value, leave the index out.',
      );
    const reading = readingOf(node, this.shape, session);
    if (reading === 'scalar') return references.scalar(wordOf(node, indices)).value(frame);
    if (reading !== 'ofAtom') return (await references[reading](wordOf(node, indices)).value(frame)).slice();
    return this.ofParticle(await references.perAtom(wordOf(node, indices.slice(1))).value(frame), indices[0]);
  }

  private async random(node: Extract<Input, { operands: unknown }>): Promise<Value> {
    const operands = await this.valuesOf(node.operands.slice(0, 2));
    const [seed] = await this.numbersOf(node.operands.slice(2), 'the seed');
    const generator = this.around.generator(this.shape === 'perAtom', seed);
    const drawn = this.shape === 'perAtom' ? this.drawnForParticles(node, generator) : draw(node.name, generator);
    return this.apply(node.name, node.name === 'random' ? between : scattered, [...operands, drawn]);
  }

  /** LAMMPS finishes one particle before the next, so all of a formula's random functions draw in turn. */
  private drawnForParticles(node: Input, generator: Ranmar): Float64Array {
    const calls = this.formula.inputs.flatMap((input) => (input.kind === 'random' ? [input] : []));
    if (!this.drawn) {
      const drawn = calls.map(() => this.forEachParticle());
      for (let index = 0; index < drawn[0].length; index++) {
        for (let call = 0; call < calls.length; call++) drawn[call][index] = draw(calls[call].name, generator);
      }
      this.drawn = new Map(calls.map((call, place) => [call, drawn[place]]));
    }
    return this.drawn.get(node) as Float64Array;
  }

  /** The places of the particles in a group and a region. */
  private async members({ group = 'all', region }: { group?: string; region?: string }): Promise<Int32Array> {
    const { session, frame } = this.around;
    const members = frame.system.groups.indices(group);
    if (region === undefined) return members;
    const [space, { positions }] = [await session.layout.regionAt(region, frame), await frame.snapshot()];
    const point: [number, number, number] = [0, 0, 0];
    return members.filter((index) => {
      for (let axis = 0; axis < 3; axis++) point[axis] = positions[3 * index + axis];
      return space.contains(point);
    });
  }

  private async indexOf(node: Node): Promise<number> {
    return Math.trunc((await this.numbersOf([node], 'an index'))[0]);
  }

  private ofParticle(values: Float64Array, id: number): number {
    const index = this.around.frame.system.particles.indexOf(id);
    if (index < 0) throw this.fault(`names the particle ${id}`, 'Give the id of one that exists.');
    return this.finite(values[index], () => `a value of particle ${id}`);
  }

  private forEachParticle(): Float64Array {
    return new Float64Array(this.around.frame.system.particles.count);
  }

  private require(shape: Shape, what: string): void {
    if (shape === 'scalar' || shape === this.shape) return;
    throw this.fault(
      `holds ${what}, which has ${shape === 'vector' ? 'several values' : 'a value for each particle'}`,
      `Put it in a variable of the style ${STYLES[shape]}, and pick one value with an index: v_name[1].`,
    );
  }
}
