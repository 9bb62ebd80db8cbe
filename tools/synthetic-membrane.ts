/** Membranes whose undulations are drawn from a known law, frame by frame, to hold the analysis to. */
import seedrandom from 'seedrandom';
import { type BeadFrame, Box } from '../src/index.js';

export interface SyntheticMembrane {
  readonly frames: number;
  /** Of the square patch, which has one point of each leaflet in a unit of area. */
  readonly edge: number;
  /** In kT. */
  readonly kappa: number;
  readonly tilt?: number;
  readonly tension?: number;
  /** The deviation of each point's height from the surface. */
  readonly scatter?: number;
  /** Lipids of a head and a tail, 2 and 1 from the middle. Otherwise it is a sheet. */
  readonly lipids?: boolean;
  /** The correlation of each wave from frame to frame. */
  readonly memory?: number;
  readonly seed?: number;
}

/** No wave is shorter than this. */
const GREATEST_Q = 2;

export function gaussians(seed: number): () => number {
  const random = seedrandom(String(seed));
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Points lie at random in the plane, which is harder on the analysis than a liquid is. The middle is at z = 0. */
export function* syntheticFrames(model: SyntheticMembrane): Generator<BeadFrame> {
  const { edge, kappa, tilt = Infinity, tension = 0, scatter = 0, lipids = false, memory = 0, seed = 1 } = model;
  const [random, gaussian] = [seedrandom(`places ${seed}`), gaussians(seed)];
  const [unit, reach] = [(2 * Math.PI) / edge, Math.floor((GREATEST_Q * edge) / (2 * Math.PI))];
  // h = sum over one of each pair of waves of a cos(q.r) + b sin(q.r), so that <a^2> = <b^2> = 2 <|h_q|^2>.
  const rows = Array.from({ length: reach + 1 }, (_, n) =>
    Array.from({ length: 2 * reach + 1 }, (_, at) => {
      const q = unit * Math.hypot(at - reach, n);
      const power = 1 / (kappa * q ** 4 + tension * q * q) + 1 / (tilt * q * q);
      const size = q > GREATEST_Q || (n === 0 && at <= reach) ? 0 : Math.sqrt(2 * power) / edge;
      return { size, a: size * gaussian(), b: size * gaussian() };
    }),
  );
  const heightAt = (x: number, y: number): number => {
    const [cosines, sines] = [Math.cos, Math.sin].map((part) => rows[0].map((_, at) => part(unit * (at - reach) * x)));
    return rows.reduce((height, row, n) => {
      let even = 0;
      let odd = 0;
      for (let at = 0; at < row.length; at++) {
        even += row[at].a * cosines[at] + row[at].b * sines[at];
        odd += row[at].b * cosines[at] - row[at].a * sines[at];
      }
      return height + even * Math.cos(unit * n * y) + odd * Math.sin(unit * n * y);
    }, 0);
  };
  const box = new Box({ lo: [0, 0, -15], hi: [edge, edge, 15] });
  const levels = lipids
    ? [
        [2, 1],
        [-2, -1],
      ]
    : [[0]];
  const [points, beads] = [Math.round(edge * edge) * levels.length, levels[0].length];
  const types = new Int32Array(points * beads).map((_, bead) => 1 + (bead % beads));
  const molecules = types.map((_, bead) => 1 + Math.floor(bead / beads));
  for (let step = 0; step < model.frames; step++) {
    const positions = new Float64Array(3 * types.length);
    for (let point = 0; point < points; point++) {
      const [x, y] = [edge * random(), edge * random()];
      const height = heightAt(x, y) + scatter * gaussian();
      for (const [bead, level] of levels[point % levels.length].entries())
        positions.set([x, y, height + level], 3 * (beads * point + bead));
    }
    yield { step, box, count: types.length, types, molecules, positions };
    for (const wave of rows.flat().filter(({ size }) => size > 0)) {
      const fresh = wave.size * Math.sqrt(1 - memory ** 2);
      [wave.a, wave.b] = [memory * wave.a + fresh * gaussian(), memory * wave.b + fresh * gaussian()];
    }
  }
}
