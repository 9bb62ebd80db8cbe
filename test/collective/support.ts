import seedrandom from 'seedrandom';
import * as lamella from '../../src/index.js';

export const PORE = { polar: 'polar', tails: 'tails', slices: 8, thickness: 0.25, radius: 1 };

/** Beads of the types 1 (polar) and 2 (tails), with those groups. */
export function systemOf(box, polar, tails) {
  const system = new lamella.System({ box, particleTypes: 2 });
  for (const [row, points] of [polar, tails].entries()) {
    system.setMass(row + 1, row + 1.5);
    for (const position of points) system.addParticle({ type: row + 1, position });
  }
  system.groups.setTypes('polar', [1]);
  system.groups.setTypes('tails', [2]);
  return system;
}

/** Polar beads everywhere, and tails in a layer across the top face of a tilted box. */
export function randomLayer(seed, { polar = 120, tails = 30, hi = [5, 6, 7] } = {}) {
  const random = seedrandom(String(seed));
  const box = new lamella.Box({ lo: [-1, 0.5, 2], hi, tilt: [0.7, -0.4, 0.9] });
  const points = (count, height) =>
    Array.from({ length: count }, () => box.unwrap(box.lo, [3 * random() - 1, random(), height(random())]));
  return systemOf(
    box,
    points(polar, (share) => share),
    points(tails, (share) => 0.8 + 0.3 * share),
  );
}

/** A variable of a user's own, from sums alone: the square of the radius of gyration. */
export const gyration = (group) => ({
  name: `gyration of ${group}`,
  prepare({ sums }) {
    const { values, slopes } = sums(group, ({ position: [x, y, z], mass }) =>
      [x, y, z, x.pow(2).add(y.pow(2)).add(z.pow(2)), lamella.constant(1)].map((each) => each.mul(mass)),
    );
    return {
      evaluate() {
        const centre = [0, 1, 2].map((axis) => values[axis] / values[4]);
        slopes.set([...centre.map((part) => (-2 * part) / values[4]), 1 / values[4]]);
        return values[3] / values[4] - Math.hypot(...centre) ** 2;
      },
    };
  },
});

/** Another, from members alone: the sum of x y / 10. */
export const shear = (group) => ({
  name: `shear of ${group}`,
  prepare({ members }) {
    const own = members(group);
    return {
      evaluate() {
        let value = 0;
        for (let at = 0; at < 3 * own.count; at += 3) {
          value += (own.positions[at] * own.positions[at + 1]) / 10;
          own.gradient.set([own.positions[at + 1] / 10, own.positions[at] / 10], at);
        }
        return value;
      },
    };
  },
});
