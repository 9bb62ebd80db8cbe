import { LINE_GEOMETRIES } from '../line/line-space.js';
import { gradedOffsets, wallOffsets } from '../line/meshes.js';
import { type CellContext, type CellKeys, type Grid, refuse } from './read-cell.js';

const MAX_INTERVALS = 20_000;
/** In widths of an interface. */
const LINE_SPACING = 0.1;
const [WALL_SPACING, STIFF_SPACING] = [0.0008, 0.02];

/** `wallReach` is how far from a wall the density still falls. */
export function readLineGrid(keys: CellKeys, context: CellContext, wallReach: number, stiff: boolean): Grid {
  refuse(keys, ['lattice', 'symmetry'], 'on a line');
  const { geometry, start, phase, periods, relax, wavelength, sharpness } = context;
  const power = LINE_GEOMETRIES.map(String).indexOf(geometry);
  const ends = keys.ends.given?.list('["mirror", "wall"]', 2, 2).map((end) => end.choice(['mirror', 'wall'])) ?? [];
  const absorbing = [ends[0] === 'wall', ends[1] === 'wall'] as const;
  const walled = absorbing.includes(true);
  if (relax && (power > 0 || walled || stiff))
    throw keys.relax.fault(
      'a line relaxes only if it is planar, between mirrors, and has no stiff blocks',
      'Sweep cell.size instead.',
    );
  const origin = keys.inner.given?.number('nonNegative') ?? start?.positions?.[0] ?? 0;
  if (power > 0 && origin === 0 && absorbing[0])
    throw keys.ends.wrong('The centre cannot be a wall. Give cell.inner a radius.');
  const guess = phase === 'lamellar' ? periods * wavelength : phase === 'disordered' && !walled ? 1 : undefined;
  const planned = keys.size.given
    ? keys.size.oneOrMore('one number', 1)[0].number('positive')
    : (guess ?? start?.cell[0][0]);
  if (planned === undefined) throw keys.size.wrong('Give the length of the line.');
  const extent = start && (relax || !keys.size.given) ? start.cell[0][0] : planned;
  const intervals = keys.mesh.given?.oneOrMore('one number', 1)[0].integer(2, MAX_INTERVALS);
  const coarse = stiff ? STIFF_SPACING : LINE_SPACING * sharpness;
  if (intervals === undefined && planned / coarse > MAX_INTERVALS)
    throw keys.size.wrong(`That takes more than ${MAX_INTERVALS} intervals. Shorten it, or set cell.mesh.`);
  const offsets =
    walled && !keys.grading.given
      ? wallOffsets(extent, { walls: absorbing, reach: wallReach, fine: WALL_SPACING, coarse }, intervals)
      : gradedOffsets(
          extent,
          intervals ?? Math.max(8, Math.ceil(planned / coarse)),
          keys.grading.given?.between(-0.99, 0.99),
        );
  const scheme = context.propagator === 'bdf4' ? 'bdf4' : 'crank-nicolson';
  return { kind: 'line', power, origin, offsets, absorbing, scheme, adapt: keys.adapt.given?.flag() ?? false };
}
