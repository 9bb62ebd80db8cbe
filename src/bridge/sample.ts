/** Particles drawn from converged fields, so that a run of dynamics can start inside an ordered phase. */
import seedrandom from 'seedrandom';
import { checkInteger, LamellaError } from '../errors.js';
import { IdealGas } from '../fields/ideal-gas.js';
import type { Species } from '../fields/mixture.js';
import type { FieldMoleculeOptions, FieldTheoryModel } from '../fields/model/description.js';
import { modelKeys, type Plan, readPlan } from '../fields/model/plan.js';
import { type ParticleScale, readParticles } from '../fields/model/read-particles.js';
import { volumeOf } from '../fields/periodic/lattice.js';
import { indicesOf } from '../fields/periodic/symmetry.js';
import type { FieldResult } from '../fields/result.js';
import type { FieldSnapshot } from '../fields/snapshot.js';
import { type FieldOptions, solveFields } from '../fields/solve.js';
import { openSpace } from '../fields/solver.js';
import { triple } from '../kernel/vector.js';
import { Box, type Matrix, type Point } from '../system/box.js';
import { System } from '../system/system.js';
import { type Bead, ChainSampler } from './chain-sampler.js';

export interface SampleOptions extends Pick<FieldOptions, 'threads' | 'signal' | 'onProgress'> {
  /** Copies of the cell along each edge. */
  readonly cells?: Point;
  readonly seed?: number;
}

export interface SampledParticles {
  readonly system: System;
  /** The monomer of each type of particle that is used, by its number. */
  readonly typeNames: Readonly<Record<number, string>>;
  /** The root mean square length b of each type of bond. Its energy is 3 kT r^2 / 2 b^2. */
  readonly bondLengths: readonly number[];
}

const MAX_PARTICLES = 20_000_000;

function asBeads(molecule: FieldMoleculeOptions, beads: number): FieldMoleculeOptions {
  const blocks = molecule.blocks?.map((block) => {
    if (
      block.beads ||
      (block.contour === undefined && Math.abs(block.length * beads - Math.round(block.length * beads)) < 1e-3)
    )
      return { ...block, beads: block.beads ?? Math.round(block.length * beads) };
    throw new LamellaError(
      block.contour
        ? 'stiff blocks cannot be made of beads'
        : `a block of length ${block.length} would have ${Number((block.length * beads).toFixed(3))} beads`,
      block.contour ? 'Use flexible blocks.' : 'Choose particles.beads to give each block a whole number.',
    );
  });
  return { ...molecule, blocks };
}

/** `weightsOf` takes a part, and a bead of it counted from its far end. */
function beadsOf({ parts }: Species, weightsOf: (part: number, fromEnd: number) => Float64Array): Bead[] {
  const beads: Bead[] = [];
  /** At each vertex, the last bead before it, and the bond that follows that. */
  const links = new Map<number, { parent: number | undefined; spread: number }>();
  for (const [place, part] of parts.entries()) {
    const { parent, spread } = links.get(part.from) ?? { parent: undefined, spread: 0 };
    if (part.kind === 'bond') links.set(part.to, { parent, spread: part.spread });
    if (part.kind !== 'beads') continue;
    for (let bead = 0; bead < part.count; bead++) {
      const bond = Math.sqrt(6 * (bead ? part.spread : spread));
      beads.push({
        type: part.type,
        parent: bead ? beads.length - 1 : parent,
        bond,
        weights: weightsOf(place, part.count - 1 - bead),
      });
    }
    links.set(part.to, { parent: beads.length - 1, spread: 0 });
  }
  return beads;
}

async function moleculesIn({ grid, mixture }: Plan, { fields }: FieldSnapshot, threads?: number): Promise<Bead[][]> {
  const space = await openSpace(grid, threads);
  try {
    const gas = new IdealGas(space, mixture, { step: 1, keepInward: true });
    for (const [type, name] of mixture.types.entries()) gas.fields[type].set(space.fromNodes(fields[name]));
    await gas.solve(() => undefined);
    return mixture.species.map((species, place) =>
      beadsOf(species, (part, fromEnd) => {
        const [{ type, length }, slices] = [species.parts[part], gas.chains[place].inwardSlices(part)];
        return space.toNodes(
          slices[fromEnd].map((value, site) => value * Math.exp((-length * gas.fields[type][site]) / slices.length)),
        );
      }),
    );
  } finally {
    space.close();
  }
}

/** With no tilt beyond half an edge, as a data file needs. */
function boxOf([a, b, c]: Matrix): Box {
  const turns = Math.round(c[1] / b[1] - 1e-9);
  const within = (tilt: number): number => tilt - a[0] * Math.round(tilt / a[0] - 1e-9);
  const tilt: Point = [within(b[0]), within(c[0] - turns * b[0]), c[1] - turns * b[1]];
  return new Box({
    hi: [a[0], b[1], c[2]],
    tilt: tilt.some((each) => Math.abs(each) > 1e-9 * a[0]) ? tilt : undefined,
  });
}

function emptySystem(box: Box, types: readonly number[], bondTypes: number): System {
  const system = new System({ box, particleTypes: Math.max(...types), bondTypes });
  for (let type = 1; type <= system.typeCount; type++) system.setMass(type, 1);
  return system;
}

/** The model as beads, solved again in the cell of the fields. */
async function solvedAsBeads(
  model: FieldTheoryModel,
  scale: ParticleScale,
  start: FieldSnapshot,
  options: SampleOptions,
): Promise<{ result: FieldResult; plan: Plan }> {
  const { phase, lattice, symmetry, periods } = model.cell ?? {};
  const beadModel: FieldTheoryModel = {
    ...{ ...model, sweep: undefined, response: undefined, solver: { iterations: model.solver?.iterations } },
    molecule: model.molecule.map((molecule) => asBeads(molecule, scale.beads)),
    cell: { phase, lattice, symmetry, periods, mesh: start.counts.slice(0, start.dimension), relax: false },
  };
  const result = await solveFields(beadModel, { ...options, start });
  if (!result.converged)
    throw new LamellaError(
      'the fields do not converge for chains of beads',
      'Use more particles.beads, or a finer mesh.',
    );
  if (!result.ordered && phase !== 'disordered')
    throw new LamellaError(
      'the fields are disordered for chains of beads',
      'Raise chiN or particles.beads, or name the phase "disordered".',
    );
  return { result, plan: readPlan(beadModel, result.snapshot) };
}

/**
 * Molecules are drawn one by one, as in the mean field: each has the right statistics, and they overlap freely. Continuous
 * blocks are cut into beads, and the fields are converged again for those.
 */
export async function sampleParticles(
  model: FieldTheoryModel,
  fields: FieldSnapshot,
  options: SampleOptions = {},
): Promise<SampledParticles> {
  const keys = modelKeys(model);
  const scale = readParticles(keys);
  const cells = triple((axis) => checkInteger('the number of cells', options.cells?.[axis] ?? 1, 1));
  const random = seedrandom(String(checkInteger('the seed', options.seed ?? 1, 0)));
  if (fields.geometry !== 'periodic' || model.post || model.solver?.propagator?.startsWith('lattice'))
    throw new LamellaError(
      'particles are drawn from periodic, spectral fields without posts',
      'Solve the model in such a cell.',
    );
  const edges = triple((row) => triple((axis) => scale.unit * cells[row] * fields.cell[row][axis]));
  checkInteger('the number of beads', Math.round(scale.density * volumeOf(edges)), 1, MAX_PARTICLES);
  const { result, plan } = await solvedAsBeads(model, scale, fields, options);
  const molecules = await moleculesIn(plan, result.snapshot, options.threads);
  const bonds = [...scale.bonds];
  const bondType = (length: number): number => {
    const known = bonds.findIndex((other) => Math.abs(other / length - 1) < 1e-6);
    return known < 0 ? bonds.push(length) : known + 1;
  };
  const bondTypes = molecules.map((beads) =>
    beads.map(({ parent, bond }) => (parent === undefined ? 0 : bondType(bond))),
  );
  const system = emptySystem(boxOf(edges), scale.types, bonds.length);
  const copies = cells[0] * cells[1] * cells[2];
  let molecule = 0;
  for (const [species, beads] of molecules.entries()) {
    const sampler = new ChainSampler(beads, fields.cell, result.snapshot.counts, random);
    const count = Math.round(
      (result.molecules[species].fraction * scale.density * volumeOf(edges)) /
        (scale.beads * plan.mixture.species[species].size),
    );
    for (let drawn = 0; drawn < count; drawn++) {
      const [ids, place] = [[] as number[], (copies * (drawn + random())) / count];
      if (beads.length > 1) molecule++;
      for (const [bead, position] of sampler.draw(place % 1, indicesOf(Math.floor(place), cells)).entries()) {
        const { type, parent } = beads[bead];
        ids.push(
          system.addParticle({
            type: scale.types[type],
            molecule: beads.length > 1 ? molecule : 0,
            position: triple((axis) => scale.unit * position[axis]),
          }),
        );
        if (parent !== undefined) system.bonds.add(bondTypes[species][bead], [ids[parent], ids[bead]]);
      }
    }
  }
  if (system.particles.count === 0)
    throw new LamellaError(
      'the cell is too small to hold a molecule',
      'Use more cells, or a higher particles.density.',
    );
  return {
    system,
    typeNames: Object.fromEntries(plan.mixture.types.map((name, type) => [scale.types[type], name])),
    bondLengths: bonds.map((length) => scale.unit * length),
  };
}
