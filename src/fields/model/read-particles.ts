import type { ModelKeys } from './plan.js';
import { byType, readMixture } from './read-mixture.js';

export interface ParticleScale {
  readonly beads: number;
  readonly density: number;
  readonly unit: number;
  /** The type of particle for each monomer. */
  readonly types: readonly number[];
  readonly bonds: readonly number[];
}

export function readParticles(model: ModelKeys): ParticleScale {
  const { particles } = model;
  if (!particles.given)
    throw particles.wrong('Add [particles], with the beads of a chain, their density, and b sqrt(N) as unit.');
  const keys = particles.table(['beads', 'density', 'unit', 'types', 'bonds']);
  const names = readMixture(model, Boolean(model.bilayer.given)).types;
  const types = byType(keys.types, names, 0, (entry) => entry.integer(1, 1000)).map((type, place) => type || place + 1);
  if (new Set(types).size < types.length) throw keys.types.wrong('Give each monomer a type of its own.');
  return {
    ...{
      beads: keys.beads.integer(1, 100_000),
      density: keys.density.number('positive'),
      unit: keys.unit.number('positive'),
      types,
    },
    bonds: keys.bonds.given?.list('a list of lengths', 0).map((length) => length.number('positive')) ?? [],
  };
}
