import { checkInteger, LamellaError } from '../errors.js';
import type { Point } from './box.js';
import { Column, indicesWhere } from './columns.js';

export const MAX_ID = 2 ** 31 - 1;

/** More than this cannot fit in one WebAssembly memory. */
export const MAX_PARTICLES = 20_000_000;

/** One array for each property, in order of id. Vectors take three numbers for each particle. */
export interface ParticleArrays {
  readonly count: number;
  readonly ids: Int32Array;
  readonly types: Int32Array;
  readonly molecules: Int32Array;
  readonly charges: Float64Array;
  /** Inside the box along periodic axes; `images` counts the crossings. */
  readonly positions: Float64Array;
  readonly images: Int32Array;
  readonly velocities: Float64Array;
}

export interface NewParticle {
  readonly type: number;
  readonly position: Point;
  readonly velocity?: Point;
  readonly image?: Point;
  readonly molecule?: number;
  readonly charge?: number;
  /** Ids must rise. The default is one more than the last. */
  readonly id?: number;
}

/** @internal Whole arrays, in order of id. Ids carry on from the last by default, and anything else is zero. */
export type ParticleBatch = Pick<ParticleArrays, 'types' | 'positions'> &
  Partial<Omit<ParticleArrays, 'count'> & { readonly groupMasks: Int32Array }>;

export const vectorAt = (values: ArrayLike<number>, index: number): Point => [
  values[3 * index],
  values[3 * index + 1],
  values[3 * index + 2],
];

/** @internal The place of an id among rising ones, or -1. */
export function placeAmong(ids: Int32Array, id: number): number {
  if (ids[id - 1] === id) return id - 1;
  let [low, high] = [0, ids.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ids[middle] < id) low = middle + 1;
    else high = middle;
  }
  return ids[low] === id ? low : -1;
}

/** The particles of a system. Their arrays may be changed in place between runs. */
export class Particles implements ParticleArrays {
  private readonly scalars = {
    ids: new Column(Int32Array),
    types: new Column(Int32Array),
    molecules: new Column(Int32Array),
    charges: new Column(Float64Array),
    groupMasks: new Column(Int32Array),
  };
  private readonly vectors = {
    positions: new Column(Float64Array),
    images: new Column(Int32Array),
    velocities: new Column(Float64Array),
  };
  private added = 0;
  private lastId = 0;

  get count(): number {
    return this.added;
  }
  get ids(): Int32Array {
    return this.scalars.ids.values;
  }
  get types(): Int32Array {
    return this.scalars.types.values;
  }
  get molecules(): Int32Array {
    return this.scalars.molecules.values;
  }
  get charges(): Float64Array {
    return this.scalars.charges.values;
  }
  /** @internal One bit for each group. */
  get groupMasks(): Int32Array {
    return this.scalars.groupMasks.values;
  }
  get positions(): Float64Array {
    return this.vectors.positions.values;
  }
  get images(): Int32Array {
    return this.vectors.images.values;
  }
  get velocities(): Float64Array {
    return this.vectors.velocities.values;
  }

  /** @internal Whether each id is its index plus one. */
  get idsAreConsecutive(): boolean {
    return this.lastId === this.added;
  }

  /** The place of a particle in the arrays, or -1. */
  indexOf(id: number): number {
    return placeAmong(this.ids, id);
  }

  /** The places of the particles that pass a test. */
  where(test: (index: number) => boolean): Int32Array {
    return indicesWhere(this.count, test);
  }

  /** @internal Copies them in. Only the ids are checked, and nothing is wrapped. */
  append(batch: ParticleBatch): void {
    const { length } = batch.types;
    this.checkRoomFor(length);
    let last = this.lastId;
    const ids = batch.ids ?? new Int32Array(length).map((_, place) => last + 1 + place);
    for (const id of ids) last = id > last ? id : checkInteger('the particle id', id, last + 1, MAX_ID);
    const whole = { ...batch, ids, groupMasks: batch.groupMasks ?? new Int32Array(length).fill(1) };
    for (const [name, column, width] of this.columns()) column.append(width * length, whole[name]);
    [this.added, this.lastId] = [this.added + length, last];
  }

  /** @internal Keeps only these, in this order. Their ids must rise, unless they are numbered anew from 1. */
  keep(indices: Int32Array, renumber = false): void {
    for (const [, column, width] of this.columns()) column.keep(indices, width);
    const { ids } = this;
    if (renumber) for (let index = 0; index < ids.length; index++) ids[index] = index + 1;
    [this.added, this.lastId] = [ids.length, ids.at(-1) ?? 0];
  }

  /** @internal In place. The indices must rise. */
  remove(indices: ArrayLike<number>): void {
    for (const [, column, width] of this.columns()) column.remove(indices, width);
    [this.added, this.lastId] = [this.added - indices.length, this.ids.at(-1) ?? 0];
  }

  /** @internal Returns what puts these arrays back as they are now. Without names, that is all of them, and the count. */
  backUp(names?: readonly (keyof ParticleBatch)[]): () => void {
    const columns = this.columns().filter(([name]) => names?.includes(name) ?? true);
    const copies = columns.map(([, column]) => column.values.slice());
    if (names) return () => void columns.map(([, column], place) => column.values.set(copies[place]));
    return () => {
      this.keep(new Int32Array(0));
      this.append(
        Object.fromEntries(columns.map(([name], place) => [name, copies[place]])) as unknown as ParticleBatch,
      );
    };
  }

  private columns(): [name: keyof ParticleBatch, column: Column<Int32Array | Float64Array>, width: number][] {
    return Object.entries({ ...this.scalars, ...this.vectors }).map(([name, column]) => [
      name as keyof ParticleBatch,
      column,
      name in this.vectors ? 3 : 1,
    ]);
  }

  /** @internal */
  reserve(extra: number): void {
    this.checkRoomFor(extra);
    for (const [, column, width] of this.columns()) column.reserve(width * extra);
  }

  /** @internal */
  checkRoomFor(extra: number): void {
    if (this.added + extra <= MAX_PARTICLES) return;
    throw new LamellaError(
      `${this.added + extra} particles are more than the limit of ${MAX_PARTICLES}`,
      'Use a smaller system, and check the density and the size of the box.',
    );
  }

  /** @internal */
  push({ type, position, velocity, image, molecule = 0, charge = 0, id = this.lastId + 1 }: NewParticle): number {
    const { scalars, vectors } = this;
    this.checkRoomFor(1);
    this.lastId = checkInteger('the particle id', id, this.lastId + 1, MAX_ID);
    scalars.ids.push(id);
    scalars.types.push(type);
    scalars.molecules.push(molecule);
    scalars.charges.push(charge);
    scalars.groupMasks.push(1);
    for (let axis = 0; axis < 3; axis++) {
      vectors.positions.push(position[axis]);
      vectors.images.push(image?.[axis] ?? 0);
      vectors.velocities.push(velocity?.[axis] ?? 0);
    }
    this.added++;
    return id;
  }
}
