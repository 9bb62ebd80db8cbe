/** Like aggregates of diblocks in a box of solvent: a core or shell of B, with a corona of A on each of its faces. */
import seedrandom from 'seedrandom';
import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import { triple } from '../../kernel/vector.js';
import { Box, type Point } from '../../system/box.js';
import { MAX_PARTICLES } from '../../system/particles.js';
import { System } from '../../system/system.js';
import type { Geometry } from '../geometry.js';
import { brushRadii, imposeProfile } from './brush.js';
import { ChainGrower } from './chain-grower.js';
import { type Copolymer, INTERFACE_GAP, meltDensityBeside, SOLVENT, SOLVOPHILIC, SOLVOPHOBIC } from './model.js';
import { LUMEN, NO_SOLVENT, OUTSIDE, SolventSites, type SpaceFinder } from './solvent.js';

export interface Aggregate {
  readonly geometry: Geometry;
  /** Of the layer of B. A micelle has 0 for the inner one. */
  readonly innerRadius: number;
  readonly outerRadius: number;
  /** The chains whose A block is on each side. */
  readonly innerChains: number;
  readonly outerChains: number;
}

/** Aggregates lie in the middles of the first cells of a grid across the box. */
export interface Arrangement {
  readonly lengths: Point;
  readonly cells: Point;
  readonly count: number;
}

export interface Plan {
  readonly aggregate: Aggregate;
  readonly arrangement: Arrangement;
  readonly polymer: Copolymer;
  readonly beads: number;
  /** Inside and out. */
  readonly solventDensity: number;
}

interface Leaflet {
  readonly chains: number;
  /** By chain, and then by bead from the joint between the blocks. */
  readonly core: Float64Array;
  readonly corona: Float64Array;
}

/** The share of A in a corona falls evenly with the volume, to zero at this many times its dry volume. */
const SWELLING = 2.5;
/** Solvent between the corona of one aggregate and that of the next, by default. */
const SOLVENT_DEPTH = 6;
const ROUNDS = 5;

const coronaVolume = (chains: number, { corona, meltDensity }: Copolymer): number => (chains * corona) / meltDensity;

export const edgesOf = (box: number | Point): Point =>
  triple((axis) => checkNumber('the box', typeof box === 'number' ? box : box[axis], 'positive'));

/** The least width of a box that holds the aggregate, and one that leaves it room. */
export function widthsFor(aggregate: Aggregate, polymer: Copolymer): { least: number; ample: number } {
  const { geometry, outerRadius, outerChains } = aggregate;
  const swollen = geometry.volume(outerRadius + INTERFACE_GAP) + SWELLING * coronaVolume(outerChains, polymer);
  const least = 2 * geometry.radius(swollen);
  return { least, ample: Math.ceil(least + SOLVENT_DEPTH) };
}

/** The outer, and then the inner. */
function leafletsOf(aggregate: Aggregate, polymer: Copolymer, random: () => number): Leaflet[] {
  const { geometry, innerRadius, outerRadius, innerChains, outerChains } = aggregate;
  const [hollow, whole] = [innerRadius, outerRadius].map(geometry.volume);
  const middle = geometry.radius(hollow + ((whole - hollow) * innerChains) / (innerChains + outerChains));
  const sides = [
    { chains: outerChains, from: outerRadius, sign: 1 },
    { chains: innerChains, from: innerRadius, sign: -1 },
  ];
  const leaflets = sides.map(({ chains, from, sign }) => {
    const base = Math.max(0, from + sign * INTERFACE_GAP);
    const swollen = Math.min(SWELLING * coronaVolume(chains, polymer), sign > 0 ? Infinity : geometry.volume(base));
    const radiusAt = (share: number): number =>
      geometry.radius(geometry.volume(base) + sign * swollen * (1 - Math.sqrt(1 - share)));
    const corona = brushRadii({ chains, beads: polymer.corona, from: base, to: radiusAt(1) }, random);
    imposeProfile([corona], (share) => radiusAt(sign > 0 ? share : 1 - share));
    return { chains, corona, core: brushRadii({ chains, beads: polymer.core, from, to: middle }, random) };
  });
  imposeProfile(
    leaflets.map(({ core }) => core),
    (share) => geometry.radius(hollow + share * (whole - hollow)),
  );
  return leaflets;
}

function emptySystem(lengths: Point, beads: number, { extraTypes }: Copolymer): System {
  const system = new System({ box: new Box({ hi: lengths }), particleTypes: SOLVENT + extraTypes, bondTypes: 1 });
  for (let type = 1; type <= system.typeCount; type++) system.setMass(type, 1);
  system.specialWeights = system.coulombWeights = [1, 1, 1];
  system.particles.reserve(beads);
  return system;
}

function addChain(system: System, molecule: number, corona: Point[], core: Point[], coreFirst: boolean): void {
  const beads = [
    ...corona.map((position) => ({ type: SOLVOPHILIC, molecule, position })).reverse(),
    ...core.map((position) => ({ type: SOLVOPHOBIC, molecule, position })),
  ];
  for (const [place, bead] of (coreFirst ? beads.reverse() : beads).entries()) {
    const id = system.addParticle(bead);
    if (place > 0) system.bonds.add(1, [id - 1, id]);
  }
}

function spaceFinder(aggregate: Aggregate, { lengths, cells, count }: Arrangement): SpaceFinder {
  const [wx, wy, wz] = triple((axis) => lengths[axis] / cells[axis]);
  const [inner, outer] = [aggregate.innerRadius - INTERFACE_GAP, aggregate.outerRadius + INTERFACE_GAP];
  const alongZ = aggregate.geometry.curvedAxes - 2;
  return (x: number, y: number, z: number): number => {
    if (Math.floor(x / wx) + cells[0] * (Math.floor(y / wy) + cells[1] * Math.floor(z / wz)) >= count) return OUTSIDE;
    const radius = Math.sqrt(((x % wx) - wx / 2) ** 2 + ((y % wy) - wy / 2) ** 2 + alongZ * ((z % wz) - wz / 2) ** 2);
    return radius > outer ? OUTSIDE : radius < inner ? LUMEN : NO_SOLVENT;
  };
}

function checkFit(aggregate: Aggregate, { lengths, cells }: Arrangement, polymer: Copolymer): void {
  const { least } = widthsFor(aggregate, polymer);
  const curved = cells.slice(0, aggregate.geometry.curvedAxes);
  if (curved.every((along, axis) => lengths[axis] >= along * least)) return;
  throw new LamellaError(
    `a box of ${lengths.join(' x ')} cannot hold the chains`,
    `Give edges of at least ${curved.map((along) => Math.ceil(10 * along * least) / 10).join(' x ')}.`,
  );
}

/** The volume within the inner corona's base. */
const hollowOf = ({ geometry, innerRadius }: Aggregate): number =>
  geometry.volume(Math.max(0, innerRadius - INTERFACE_GAP));

/**
 * Chains are denser than the mean, so the solvent is thinner, and the chains in turn must have its pressure. A few
 * rounds of `layOut` settle both densities.
 */
export function planAggregates(given: Copolymer, layOut: (polymer: Copolymer) => [Aggregate, Arrangement]): Plan {
  for (let [polymer, round] = [given, 1]; ; round++) {
    const [aggregate, arrangement] = layOut(polymer);
    const [{ geometry, outerRadius }, { lengths, count }] = [aggregate, arrangement];
    checkFit(aggregate, arrangement, polymer);
    const [volume, chains] = [lengths[0] * lengths[1] * lengths[2], aggregate.innerChains + aggregate.outerChains];
    const beads = checkInteger('the number of beads', Math.round(polymer.density * volume), 1, MAX_PARTICLES);
    const taken = geometry.volume(outerRadius + INTERFACE_GAP) - hollowOf(aggregate) + coronaVolume(chains, polymer);
    const solventDensity = (beads - count * chains * (polymer.core + polymer.corona)) / (volume - count * taken);
    if (!(solventDensity > polymer.density / 2))
      throw new LamellaError(`a box of ${lengths.join(' x ')} leaves too little solvent`, 'Give a larger one.');
    if (round === ROUNDS) return { aggregate, arrangement, polymer, beads, solventDensity };
    polymer = { ...polymer, meltDensity: meltDensityBeside(solventDensity, polymer.core + polymer.corona) };
  }
}

export function buildAggregates({ aggregate, arrangement, polymer, beads, solventDensity }: Plan): System {
  const [{ geometry }, { lengths, cells, count }] = [aggregate, arrangement];
  const [system, random] = [emptySystem(lengths, beads, polymer), seedrandom(String(polymer.seed))];
  const solvent = new SolventSites(lengths, solventDensity, spaceFinder(aggregate, arrangement), random);
  const grower = new ChainGrower(lengths, geometry, random);
  let [molecule, owed] = [0, 0];
  for (let copy = 0; copy < count; copy++) {
    const cell = [copy % cells[0], Math.floor(copy / cells[0]) % cells[1], Math.floor(copy / (cells[0] * cells[1]))];
    const centre = triple((axis) => ((cell[axis] + 0.5) * lengths[axis]) / cells[axis]);
    const leaflets = leafletsOf(aggregate, polymer, random);
    const [coronas, cores] = (['corona', 'core'] as const).map((name) => {
      const blocks = leaflets.flatMap((leaflet) =>
        Array.from({ length: leaflet.chains }, (_, chain) => ({
          site: geometry.site(chain, leaflet.chains),
          radii: leaflet[name].subarray(chain * polymer[name], (chain + 1) * polymer[name]),
        })),
      );
      return grower.layOut(centre, blocks);
    });
    for (const [chain, corona] of coronas.entries()) {
      addChain(system, ++molecule, corona, cores[chain], polymer.coreFirst);
      for (const position of corona) {
        for (owed += solventDensity / polymer.meltDensity; owed >= 1; owed--)
          solvent.displace(position, chain < aggregate.outerChains ? OUTSIDE : LUMEN);
      }
    }
  }
  const lumen = hollowOf(aggregate) - coronaVolume(aggregate.innerChains, polymer);
  const enclosed = Math.round(count * solventDensity * lumen);
  solvent.fill(system, LUMEN, Math.max(0, Math.min(enclosed, solvent.freeIn(LUMEN))));
  solvent.fill(system, OUTSIDE, beads - system.particles.count);
  return system;
}
