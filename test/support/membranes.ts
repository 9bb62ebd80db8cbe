import { Box } from '../../src/index.js';
import { frameOf } from './beads.js';

export const named = ({ quantities }, wanted) => quantities.find(({ name }) => name === wanted);
export const valuesOf = ({ quantities }) => Object.fromEntries(quantities.map(({ name, value }) => [name, value]));

/** Lipids of a head and two tail beads, from pairs of a point of the midsurface and the unit vector along the lipid. */
export function lipidFrame(box, rods, rest = {}) {
  const points = rods.flatMap(([foot, way]) =>
    [2.5, 1.5, 0.5].map((reach) => foot.map((x, axis) => x + reach * way[axis])),
  );
  const wrapped = points.map((point) => box.wrap(point).position);
  const molecules = Int32Array.from(points, (_, bead) => 1 + Math.floor(bead / 3));
  return frameOf(box, wrapped, { types: points.map((_, bead) => (bead % 3 ? 2 : 1)), molecules, ...rest });
}

/** Two square lattices about z = middle + wave sin(2 pi x / edge), leaning from its normal by `lean` towards y. */
export function flatRods({ rows = 10, edge = 11, middle = 10, wave = 0, lean = 0 } = {}) {
  return [1, -1].flatMap((side) =>
    Array.from({ length: rows * rows }, (_, site) => {
      const [x, y] = [site % rows, Math.floor(site / rows)].map((at) => (edge * (at + 0.3 + 0.2 * side)) / rows);
      const q = (2 * Math.PI) / edge;
      const slope = wave * q * Math.cos(q * x);
      const along = (side * Math.cos(lean)) / Math.hypot(1, slope);
      return [
        [x, y, middle + wave * Math.sin(q * x)],
        [-slope * along, Math.sin(lean), along],
      ];
    }),
  );
}

export const slab = (edge = 11, height = 20) => new Box({ hi: [edge, edge, height] });

/** Points of a spheroid with its normals. Its half-axes are the radius, and `length` along z. */
export function spheroid(count, radius, length = radius) {
  return Array.from({ length: count }, (_, site) => {
    const [z, turn] = [1 - (2 * site + 1) / count, site * Math.PI * (3 - Math.sqrt(5))];
    const [x, y] = [Math.cos(turn), Math.sin(turn)].map((part) => part * Math.sqrt(1 - z * z));
    const normal = [x / radius, y / radius, z / length];
    return [[radius * x, radius * y, length * z], normal.map((part) => part / Math.hypot(...normal))];
  });
}

export const vesicleRods = (outer, inner, ...size) => [
  ...spheroid(outer, ...size),
  ...spheroid(inner, ...size).map(([foot, way]) => [foot, way.map((part) => -part)]),
];

export function dumpOf(frames, titles = 'id mol type x y z') {
  return frames
    .map(({ step, box, count, types, molecules, positions }) => {
      const rows = Array.from({ length: count }, (_, bead) => {
        const [x, y, z] = [...positions.subarray(3 * bead, 3 * bead + 3)].map((part) => part.toFixed(4));
        const own = { id: bead + 1, mol: molecules?.[bead], type: types[bead], x, y, z };
        return `${titles
          .split(' ')
          .map((title) => own[title])
          .join(' ')}\n`;
      });
      const bounds = box.lo.map((lo, axis) => `${lo} ${box.hi[axis]}\n`).join('');
      return `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n${count}\nITEM: BOX BOUNDS pp pp pp\n${bounds}ITEM: ATOMS ${titles}\n${rows.reverse().join('')}`;
    })
    .join('');
}
