/** What a checkpoint holds. The names of its parts are the file format, so they are spelled out here. */
import type { Continuation, Progress } from '../engine/continuation.js';
import type { Frame } from '../engine/contracts.js';
import type { Saved } from '../engine/saved.js';
import type { Simulation } from '../engine/simulation.js';
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import { Box, type BoxOptions, type BoxRate, type Point } from '../system/box.js';
import type { TypeKind } from '../system/labels.js';
import { System } from '../system/system.js';
import type { Configuration } from '../system/thermometer.js';
import { ARITY, BONDED_KINDS, type BondedKind } from '../system/topology.js';
import { UNITS, type Units } from '../system/units.js';
import { damaged, loadCheckpointFile, saveCheckpointFile } from './checkpoint-file.js';

interface SavedBox extends BoxOptions {
  readonly first: BoxOptions;
  readonly rate?: BoxRate;
}

const PARTICLE_WIDTHS = {
  ids: 1,
  types: 1,
  molecules: 1,
  charges: 1,
  groupMasks: 1,
  positions: 3,
  images: 3,
  velocities: 3,
};

interface SavedSystem {
  readonly units: Units;
  readonly box: SavedBox;
  readonly masses: readonly (number | null)[];
  readonly specialWeights: Point;
  readonly coulombWeights?: Point;
  readonly dielectric?: number;
  readonly groups: readonly (readonly [name: string, bit: number])[];
  readonly groupsByType?: readonly (readonly [name: string, types: readonly number[]])[];
  readonly labels: Readonly<Record<TypeKind, readonly (readonly [number, string])[]>>;
  readonly particles: Pick<System['particles'], keyof typeof PARTICLE_WIDTHS>;
  readonly terms: Readonly<Record<BondedKind, { typeCount: number; types: Int32Array; members: Int32Array }>>;
}

interface Content extends Omit<Progress, 'continuation'> {
  readonly system: SavedSystem;
  readonly timestep: number;
  readonly continuation?: Omit<Continuation, 'earlier'> & {
    readonly earlier?: { box: SavedBox; positions: Float64Array };
  };
  readonly stages: readonly { readonly name: string; readonly state: Saved }[];
  readonly script?: Saved;
  readonly hymd?: Saved;
}

const shapeOf = ({ lo, hi, tilt, triclinic, boundaries, dimension }: Box): BoxOptions => ({
  ...{ lo, hi, boundaries, dimension },
  tilt: triclinic ? tilt : undefined,
});
const savedBox = (box: Box): SavedBox => ({ ...shapeOf(box), first: shapeOf(box.original), rate: box.rate });

function boxFrom({ first, rate, ...shape }: SavedBox): Box {
  const rates = rate === undefined ? [] : [rate.lo, ...triple((row) => rate.matrix[row])];
  for (const point of [first.lo, first.hi, shape.lo, shape.hi, shape.tilt ?? shape.hi, ...rates])
    triple((axis) => checkNumber('a number of the box', point?.[axis] ?? Number.NaN));
  return Object.assign(new Box(shape), { original: new Box(first), rate });
}

const byKind = <K extends string, T>(kinds: readonly K[], value: (kind: K) => T): Record<K, T> =>
  Object.fromEntries(kinds.map((kind) => [kind, value(kind)])) as Record<K, T>;

function savedSystem(system: System, state: Configuration): SavedSystem {
  const { ids, types, molecules, charges, positions, images, velocities } = state;
  return {
    units: { ...system.units },
    box: savedBox(state.box),
    masses: system.masses.map((mass) => mass ?? null),
    specialWeights: system.specialWeights,
    coulombWeights: system.coulombWeights,
    dielectric: system.dielectric,
    groups: system.groups.entries(),
    groupsByType: system.groups.typeRules(),
    labels: byKind(['atom', ...BONDED_KINDS], (kind) => system.labels[kind].entries()),
    particles: {
      ids,
      types,
      molecules,
      charges,
      groupMasks: system.particles.groupMasks,
      positions,
      images,
      velocities,
    },
    terms: byKind(BONDED_KINDS, (kind) => {
      const { typeCount, types: termTypes, members } = system.terms(kind);
      return { typeCount, types: termTypes, members };
    }),
  };
}

function checkLength(name: string, values: ArrayLike<number>, length: number): void {
  if (!ArrayBuffer.isView(values) || values.length !== length) throw new RangeError(`its ${name} do not fit`);
}

function unitsFrom(saved: Units): Units {
  const known = Object.values<Units>(UNITS).find(({ name }) => name === saved.name);
  if (known) return known;
  for (const factor of Object.keys(UNITS.lj) as (keyof Units)[])
    if (factor !== 'name') checkNumber('a factor of the units', saved[factor] as number, 'positive');
  return saved;
}

function systemFrom(saved: SavedSystem): System {
  const { particles, terms, masses } = saved;
  const system = new System({
    box: boxFrom(saved.box),
    units: unitsFrom(saved.units),
    particleTypes: masses.length,
    ...Object.fromEntries(BONDED_KINDS.map((kind) => [`${kind}Types`, terms[kind].typeCount])),
  });
  for (const [row, mass] of masses.entries()) if (mass !== null) system.setMass(row + 1, mass);
  for (const [name, width] of Object.entries(PARTICLE_WIDTHS))
    checkLength(name, particles[name as keyof typeof PARTICLE_WIDTHS], width * particles.ids.length);
  system.particles.append(particles);
  system.groups.restore(saved.groups);
  for (const [name, types] of saved.groupsByType ?? []) system.groups.followTypes(name, types);
  system.specialWeights = triple((place) => checkNumber('a special weight', saved.specialWeights[place]));
  system.coulombWeights = triple((place) => checkNumber('a special weight', saved.coulombWeights?.[place] ?? 0));
  system.dielectric = saved.dielectric ?? 1;
  for (const kind of BONDED_KINDS) {
    checkLength(`${kind}s`, terms[kind].members, ARITY[kind] * terms[kind].types.length);
    system.terms(kind).append(terms[kind].types, terms[kind].members);
  }
  for (const kind of ['atom', ...BONDED_KINDS] as const)
    for (const [type, label] of saved.labels[kind]) system.labels[kind].set(type, label);
  system.check();
  return system;
}

/** Kernels trust what they are given. */
function continuationFrom(saved: NonNullable<Content['continuation']>, count: number): Continuation {
  const { order, halfStepVelocities, predicted, earlier } = saved;
  checkLength('slots', order, count);
  if (!Array.isArray(saved.tuning ?? [])) throw new RangeError('its meshes are not a list');
  if (order.toSorted().some((index, place) => index !== place)) throw new RangeError('its slots are not in any order');
  for (const vectors of [
    halfStepVelocities,
    predicted?.velocities ?? halfStepVelocities,
    earlier?.positions ?? halfStepVelocities,
  ]) {
    checkLength('vectors', vectors, 3 * count);
    if (!vectors.every(Number.isFinite)) throw new RangeError('a vector is not finite');
  }
  return { ...saved, earlier: earlier && { box: boxFrom(earlier.box), positions: earlier.positions } };
}

export interface WriteCheckpointOptions {
  /** During a run, the frame that an observer was given. */
  readonly frame?: Frame;
  /** @internal */
  readonly script?: Saved;
  /** @internal */
  readonly hymd?: Saved;
}

/** Writes all that a simulation needs to carry on to the bit, apart from its forces and stages themselves. */
export async function writeCheckpoint(
  path: string,
  simulation: Simulation,
  options: WriteCheckpointOptions = {},
): Promise<void> {
  const { frame, script, hymd } = options;
  const { continuation, ...progress } = frame?.checkpoint() ?? simulation.progress();
  const earlier = continuation?.earlier;
  const content: Content = {
    ...progress,
    system: savedSystem(simulation.system, (await frame?.snapshot()) ?? simulation.stateAtRest()),
    timestep: simulation.timestep,
    continuation: continuation && { ...continuation, earlier: earlier && { ...earlier, box: savedBox(earlier.box) } },
    stages: simulation.stages.flatMap((stage) => (stage.save ? { name: stage.name, state: stage.save() } : [])),
    script,
    hymd,
  };
  saveCheckpointFile(path, content as unknown as Saved);
}

export interface Checkpoint {
  readonly system: System;
  /**
   * Gives a simulation of that system the step, time step and noise of the checkpoint. Each of its stages gets the
   * state of the first one of the same name that is left.
   */
  resume(simulation: Simulation): void;
  /** @internal */
  readonly script?: Saved;
  /** @internal */
  readonly hymd?: Saved;
}

/** @internal Runs what takes saved values apart. Any fault in that lies with the file. */
export function unpacking<T>(path: string, unpack: () => T): T {
  try {
    return unpack();
  } catch (error) {
    if (error instanceof LamellaError && error.problem.includes(`"${path}"`)) throw error;
    throw damaged(
      path,
      error instanceof LamellaError
        ? error.problem
        : error instanceof RangeError
          ? error.message
          : 'a part of it is missing',
    );
  }
}

export async function readCheckpoint(path: string): Promise<Checkpoint> {
  return unpacking(path, () => {
    const content = loadCheckpointFile(path) as unknown as Content;
    const [system, { epoch, continuation }] = [systemFrom(content.system), content];
    const timestep = checkNumber('the time step', content.timestep, 'positive');
    const progress: Progress = {
      step: checkInteger('the step', content.step, 0),
      noiseCounter: checkInteger('the noise counter', content.noiseCounter, 0),
      epoch: {
        step: checkNumber('the step', epoch.step),
        time: checkNumber('the time', epoch.time),
        timestep: checkNumber('the time step', epoch.timestep),
      },
      continuation: continuation && continuationFrom(continuation, system.particles.count),
    };
    const resume = (simulation: Simulation): void => {
      if (simulation.system !== system) {
        throw new LamellaError('the simulation is of another system', "Make it from the checkpoint's own.");
      }
      simulation.timestep = timestep;
      simulation.restore(progress);
      unpacking(path, () => {
        const left = [...content.stages];
        for (const stage of simulation.stages) {
          const place = left.findIndex(({ name }) => name === stage.name);
          if (place >= 0) stage.restore?.(left.splice(place, 1)[0].state);
        }
      });
    };
    return { system, resume, script: content.script, hymd: content.hymd };
  });
}
