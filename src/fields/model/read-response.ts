import { triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';
import { range } from '../numerics/vectors.js';
import type { Plan } from './plan.js';
import { byType } from './read-mixture.js';
import type { Setting } from './setting.js';

export interface ResponseRequest {
  readonly wavevectors: readonly Point[];
  readonly bands: number;
  readonly scattering: readonly Point[];
  readonly contrast: Float64Array;
}

function vectorsOf(setting: Setting): Point[] {
  return (setting.given?.list('[[0.0, 0.0, 0.0], ...]', 0, 1000) ?? []).map((vector) => {
    const given = vector.list('up to three numbers in brackets', 1, 3).map((component) => component.between(-1e4, 1e4));
    return triple((axis) => given[axis] ?? 0);
  });
}

export function readResponse(response: Setting, { grid, mixture }: Plan): ResponseRequest {
  const keys = response.table(['wavevectors', 'between', 'bands', 'scattering', 'contrast']);
  if (grid.kind !== 'periodic')
    throw response.fault(
      'linear response needs a periodic cell and a spectral propagator',
      'Leave out cell.geometry and solver.propagator.',
    );
  if (mixture.smearing.some((width) => width > 0))
    throw response.fault('there is no linear response for smeared densities', 'Leave smearing out.');
  if (mixture.types.length < 2)
    throw response.fault('a melt of one monomer has no waves of composition', 'Leave [response] out.');
  const corners = keys.wavevectors.given || keys.scattering.given ? vectorsOf(keys.wavevectors) : [[0, 0, 0] as const];
  const between = keys.between.given?.integer(1, 100) ?? 1;
  return {
    wavevectors: corners.flatMap((corner, place) => {
      const next = corners[place + 1];
      return next
        ? range(between).map((step) => triple((axis) => corner[axis] + (step / between) * (next[axis] - corner[axis])))
        : [corner];
    }),
    bands: keys.bands.given?.integer(1, 24) ?? 2 * grid.lattice.dimension,
    scattering: vectorsOf(keys.scattering),
    contrast: Float64Array.from(
      keys.contrast.given
        ? byType(keys.contrast, mixture.types, 0)
        : mixture.types.map((_, type) => Number(type === 0)),
    ),
  };
}
