/**
 * The second derivative of the free energy by the densities is T^-1 + chi, where T = R - R e (e R e + 1/zeta)^-1 e R is
 * the answer of the chains once the pressure has answered too. It is projected on a few functions, which grow by the
 * residuals of the solutions that are wanted (Davidson 1975). The pressure has functions of its own, so that nothing is
 * solved inside the iteration.
 */
import { type Mixture, sum } from '../mixture.js';
import { combination, matrixOf, type Rows, type Spectrum, spectrumOf, times } from '../numerics/dense.js';
import { addScaled, dot, norm, range, scale, tabulate } from '../numerics/vectors.js';
import type { BlochResponse } from './bloch-response.js';

/** A combination of the types. */
interface Block {
  readonly direction: Float64Array;
  /** Its eigenvalue of chi. The pressure has none. */
  readonly chi?: number;
}

interface Member {
  readonly block: Block;
  readonly values: Float64Array;
  /** R applied to it, by type. */
  readonly image: readonly Float64Array[];
  /** Its entries of R with itself and those before it. */
  readonly row: readonly number[];
}

/** Directions in which nothing answers, such as a constant field in a closed melt, are dropped. */
const NO_ANSWER = 1e-6;

function blocksOf({ chi, zeta }: Mixture): Block[] {
  const { length } = chi;
  const [means, pressure] = [chi.map((row) => sum(row) / length), { direction: tabulate(length, () => 1) }];
  const apart = 10 * (1 + sum(chi.flat().map(Math.abs)));
  // An incompressible melt cannot move along (1, ..., 1), which this makes the last eigenvector.
  const entry = (i: number, j: number): number => chi[i][j] + (zeta === undefined ? apart - means[i] - means[j] : 0);
  const { values, vectors } = spectrumOf(matrixOf(length, length, entry));
  const blocks = vectors.map((direction, place) => ({ direction, chi: values[place] }));
  return zeta === undefined ? [...blocks.slice(0, -1), pressure] : zeta > 0 ? [...blocks, pressure] : blocks;
}

function withoutSilence({ values, vectors }: Spectrum): Spectrum {
  const first = values.findIndex((value) => value > NO_ANSWER);
  return first < 0 ? { values: [], vectors: [] } : { values: values.slice(first), vectors: vectors.slice(first) };
}

/** A solution of (T^-1 + chi - shift) phi = source. */
export interface Answer {
  /** By type. */
  readonly densities: readonly Float64Array[];
  /** About the error that is left in a quadratic form. */
  readonly error: number;
  /** Adds the functions that would improve it. */
  improve(): Promise<void>;
}

export interface Projection {
  /** Rising. Each comes twice if the functions are complex. */
  readonly eigenvalues: readonly number[];
  mode(place: number): Promise<Answer>;
  /** For a source of one function times a number for each type. */
  driven(source: Float64Array, contrast: Float64Array): Promise<Answer & { readonly strength: number }>;
}

export class Subspace {
  private readonly blocks: readonly Block[];
  private readonly members: Member[] = [];

  constructor(
    private readonly response: BlochResponse,
    private readonly mixture: Mixture,
    private readonly pause: () => Promise<void>,
  ) {
    this.blocks = blocksOf(mixture);
  }

  get size(): number {
    return this.members.length;
  }

  async addToAll(values: Float64Array): Promise<void> {
    for (const block of this.blocks) await this.add(block, values);
  }

  private outside(block: Block, values: Float64Array): Float64Array {
    const rest = values.slice();
    for (let pass = 0; pass < 2; pass++)
      for (const member of this.members)
        if (member.block === block) addScaled(rest, -dot(member.values, rest), member.values);
    return rest;
  }

  private async add(block: Block, given: Float64Array): Promise<void> {
    const [{ response, members }, values] = [this, this.outside(block, given)];
    if (!(norm(values) > 1e-6 * norm(given) + 1e-12)) return;
    const image = await response.apply(scale(values, 1 / norm(values)), block.direction);
    const push = (own: Float64Array, answer: readonly Float64Array[]): void => {
      const along = new Map(this.blocks.map((each) => [each, combination(answer, each.direction)]));
      const row = [...members, { block, values: own }].map((other) => dot(other.values, along.get(other.block) ?? own));
      members.push({ block, values: own, image: answer, row });
    };
    push(values, image);
    if (response.complex)
      push(
        response.timesI(values),
        image.map((part) => response.timesI(part)),
      );
    await this.pause();
  }

  project(): Projection {
    const { members, mixture } = this;
    const compliance = 1 / (mixture.zeta ?? Infinity);
    const [free, held] = [true, false].map((moves) =>
      range(members.length).filter((at) => (members[at].block.chi !== undefined) === moves),
    );
    const entry = (i: number, j: number): number => members[Math.max(i, j)].row[Math.min(i, j)];
    const pressure = withoutSilence(
      spectrumOf(matrixOf(held.length, held.length, (i, j) => entry(held[i], held[j]) + (i === j ? compliance : 0))),
    );
    const roots = pressure.vectors.map((vector, place) => scale(vector, 1 / Math.sqrt(pressure.values[place])));
    const coupling = free.map((i) =>
      times(
        roots,
        Float64Array.from(held, (j) => entry(i, j)),
      ),
    );
    const screened = withoutSilence(
      spectrumOf(matrixOf(free.length, free.length, (i, j) => entry(free[i], free[j]) - dot(coupling[i], coupling[j]))),
    );
    const { length } = screened.values;
    const withChi = screened.vectors.map((vector) =>
      vector.map((value, at) => value * (members[free[at]].block.chi ?? 0)),
    );
    const hessian = spectrumOf(
      matrixOf(length, length, (i, j) => dot(screened.vectors[i], withChi[j]) + (i === j ? 1 / screened.values[i] : 0)),
    );
    /** From the densities on the eigenvectors of T, the fields that make them, on all members. */
    const fieldsFor = (densities: Float64Array): Float64Array => {
      const own = combination(
        screened.vectors,
        densities.map((value, at) => value / screened.values[at]),
      );
      const screening = combination(roots, combination(coupling, own), held.length);
      const all = new Float64Array(members.length);
      for (const [at, member] of free.entries()) all[member] = own[at];
      for (const [at, member] of held.entries()) all[member] = -screening[at];
      return all;
    };
    const present = members.slice();
    return {
      eigenvalues: hessian.values,
      mode: (place) => this.answer(present, fieldsFor(hessian.vectors[place]), hessian.values[place]),
      driven: async (source, contrast) => {
        const onMembers = Float64Array.from(
          free,
          (at) => dot(members[at].block.direction, contrast) * dot(members[at].values, source),
        );
        const onModes = times(hessian.vectors, times(screened.vectors, onMembers));
        const amplitudes = onModes.map((value, at) => value / hessian.values[at]);
        const answer = await this.answer(present, fieldsFor(combination(hessian.vectors, amplitudes)), 0, {
          source,
          contrast,
        });
        return { ...answer, strength: dot(onModes, amplitudes) };
      },
    };
  }

  private async answer(
    members: readonly Member[],
    fields: Float64Array,
    shift: number,
    drive?: Record<'source' | 'contrast', Float64Array>,
  ): Promise<Answer> {
    const { mixture, response } = this;
    const densities: Rows = mixture.types.map((_, type) =>
      combination(
        members.map(({ image }) => image[type]),
        fields,
      ),
    );
    const corrections: Float64Array[] = [];
    let error = 0;
    for (const block of this.blocks) {
      const field = combination(
        members.map(({ values }) => values),
        fields.map((value, at) => (members[at].block === block ? value : 0)),
      );
      const residual = combination(densities, block.direction);
      if (block.chi === undefined) addScaled(residual, 1 / (mixture.zeta ?? Infinity), field);
      else addScaled(scale(residual, block.chi - shift), 1, field);
      if (drive && block.chi !== undefined) addScaled(residual, -dot(block.direction, drive.contrast), drive.source);
      const rest = this.outside(block, residual);
      const correction = block.chi === undefined ? await response.stiffened(rest) : rest;
      corrections.push(correction);
      error += dot(rest, correction);
    }
    const improve = async (): Promise<void> => {
      for (const [place, block] of this.blocks.entries()) await this.add(block, corrections[place]);
    };
    return { densities, error, improve };
  }
}
