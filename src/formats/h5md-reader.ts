import type { Dataset, Group } from 'h5wasm';
import { LamellaError } from '../errors.js';
import type { Hdf5 } from '../host/host.js';
import { triple } from '../kernel/vector.js';
import type { Box } from '../system/box.js';
import { H5MD_UNITS } from './h5md-writer.js';
import { numbersOf } from './hdf5.js';
import { boxOfEdges, boxOfShape, componentsOf, type FrameRequest, type RawFrame, withFaces } from './raw-frame.js';

export const isHdf5 = (start: Uint8Array): boolean => String.fromCharCode(...start.subarray(0, 4)) === '\x89HDF';

const MAX_FRAMES = 1e7;

/** Something that is fixed, or that has values on certain steps. */
class Element {
  readonly steps: readonly number[] | undefined;
  /** Of one value. */
  readonly shape: readonly number[];
  private readonly values: Dataset;
  private readonly rows: ReadonlyMap<number, number> | undefined;

  constructor(entry: Group | Dataset) {
    this.values = 'keys' in entry ? (entry.get('value') as Dataset) : entry;
    this.shape = this.values.shape?.slice(Number('keys' in entry)) ?? [];
    if (!('keys' in entry)) return;
    const [step, [frames]] = [entry.get('step') as Dataset, this.values.shape ?? [0]];
    if (Math.max(frames, ...(step.shape ?? [])) > MAX_FRAMES) throw new RangeError('too many frames');
    const [steps, offset] = [numbersOf(step.value), Number(step.attrs.offset?.value ?? 0)];
    // A single number is a fixed interval.
    this.steps = step.shape?.length
      ? [...steps.subarray(0, frames)]
      : Array.from({ length: frames }, (_, row) => offset + row * steps[0]);
    this.rows = new Map(this.steps.map((each, row) => [each, row]));
  }

  get unit(): string | undefined {
    return this.values.attrs.unit?.value?.toString();
  }

  /** Steps can repeat, so the row of the positions is tried first. */
  at(step: number, likelyRow: number): Float64Array | undefined {
    if (!this.steps) return numbersOf(this.values.value);
    const row = this.steps[likelyRow] === step ? likelyRow : this.rows?.get(step);
    return row === undefined ? undefined : numbersOf(this.values.slice([[row, row + 1]]));
  }
}

/** The first group of particles that has positions. */
export function particlesIn(file: Group): Group | undefined {
  const all = file.get('particles') as Group | null;
  return all
    ?.keys()
    .map((name) => all.get(name) as Group)
    .find((group) => group.get('position'));
}

export const frameCountOf = (particles: Group): number =>
  new Element(particles.get('position') as Group).steps?.length ?? 1;

export function* readH5md({ File }: Hdf5, request: FrameRequest): Generator<RawFrame> {
  let file: InstanceType<typeof File> | undefined;
  try {
    file = new File(request.path, 'r');
    const particles = particlesIn(file);
    if (!particles) throw new LamellaError(`"${request.path}" has no H5MD positions`, 'Check the name.');
    yield* framesOf(particles, request);
  } catch (error) {
    if (error instanceof LamellaError) throw error;
    throw new LamellaError(
      `"${request.path}" is not an H5MD file, or is cut short or damaged`,
      'Check the name, or copy it again from where it was written.',
    );
  } finally {
    file?.close();
  }
}

function* framesOf(particles: Group, request: FrameRequest): Generator<RawFrame> {
  const { path, system, checkCount, takesFaces, place = 0, everyColumn } = request;
  const position = new Element(particles.get('position') as Group);
  const [[count, width], faces] = [position.shape, (particles.get('box') as Group | null)?.attrs.boundary?.value];
  const periodic = takesFaces && Array.isArray(faces) ? faces.map((face) => face === 'periodic') : undefined;
  const own = periodic ? withFaces(system.box, periodic) : system.box;
  checkCount(count);
  const element = (name: string, ...shapes: number[][]): Element | undefined => {
    const entry = particles.get(name) as Group | Dataset | null;
    const found = entry ? new Element(entry) : undefined;
    if (!found || shapes.some((shape) => shape.join() === found.shape.join())) return found;
    throw new LamellaError(`the ${name} in "${path}" has the shape ${found.shape.join(' x ')}`, 'Check the file.');
  };
  element('position', [count, 3], [count, own.dimension]);
  const [image, velocity] = ['image', 'velocity'].map((name) => element(name, [count, width]));
  const [id, species, charge] = ['id', 'species', 'charge'].map((name) => element(name, [count]));
  const [edges, offset] = [element('box/edges', [width], [width, width]), element('box/offset', [width])];
  const force = everyColumn && element('force', [count, width]);
  const units = H5MD_UNITS[system.units.name];
  checkUnit(path, position.unit, units?.length);
  for (const [row, step] of (position.steps ?? [0]).entries()) {
    if (row < place) continue;
    const [x, flags, v, ids, type, q, cell, origin] = [
      position,
      image,
      velocity,
      id,
      species,
      charge,
      edges,
      offset,
    ].map((each) => each?.at(step, row));
    if (v) checkUnit(path, velocity?.unit, units?.velocity);
    const vectors = { ...componentsOf('', x ?? [], width), ...(flags && componentsOf('i', flags, width)) };
    const columns = { ...vectors, ...(v && componentsOf('v', v, width)), id: ids, type, q };
    const forces = Object.entries(componentsOf('', force?.at(step, row) ?? [], width));
    const titled = new Map(
      forces.flatMap(([axis, values]) => (values.length > 0 ? [[`f${axis}`, values] as const] : [])),
    );
    yield { step, count, columns, titled, cornerless: !origin, box: cell && boxOf(own, cell, width, origin) };
  }
}

function checkUnit(path: string, found: string | undefined, own: string | undefined): void {
  if (!found || !own || found.replace(/^(A|angstrom)\b/, 'Angstrom') === own) return;
  throw new LamellaError(
    `"${path}" is in ${found}, and the simulation in ${own}`,
    'Convert the file, or change units.',
  );
}

function boxOf(own: Box, cell: Float64Array, width: number, offset: Float64Array | undefined): Box {
  const origin = offset && triple((axis) => offset[axis] ?? 0);
  if (cell.length === width)
    return boxOfShape(
      own,
      triple((axis) => cell[axis] ?? 0),
      [0, 0, 0],
      origin,
    );
  return boxOfEdges(own, width === 3 ? cell : [cell[0], cell[1], 0, cell[2], cell[3], 0, 0, 0, 0], origin);
}
