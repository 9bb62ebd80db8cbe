import { differentiate } from '../../kernel/calculus.js';
import { asFunction } from '../../kernel/closures.js';
import { type Expr, symbol } from '../../kernel/expr.js';
import { AXES, triple, vectorSymbol } from '../../kernel/vector.js';
import type { Program } from '../../parallel/program.js';
import { crossProduct, dotProduct, type Matrix, type Point, transform } from '../../system/box.js';
import { vectorAt } from '../../system/particles.js';
import type { ClusterGauge } from '../contracts.js';
import type { CentralSink } from './central-feed.js';
import { DISTANCE, SQUARED_DISTANCE } from './distance.js';
import type { Neighbourhood, NeighbourhoodList } from './neighbourhood-list.js';
import type { NeighbourhoodPotential } from './neighbourhood-potential.js';

const [COUNT, INVARIANTS] = [symbol('count'), vectorSymbol('invariant')];

/** A function of the squared distance, and its slope. */
const radial = (formula: Expr): ((square: number) => number)[] =>
  [formula, differentiate(formula, SQUARED_DISTANCE)].map((each) => asFunction(each, SQUARED_DISTANCE, new Map()));

interface Gyration {
  readonly count: number;
  /** The sum of the weights. */
  readonly whole: number;
  readonly centre: Point;
  readonly tensor: Matrix;
}

/** The terms of a neighbourhood potential, one at a time, in plain double precision. */
export class Neighbourhoods implements ClusterGauge {
  private readonly counted: ReturnType<typeof radial>;
  private readonly weighed: ReturnType<typeof radial>;
  /** The energy, and its slopes in the count and the invariants. They read `invariants`. */
  private readonly energies: readonly ((count: number) => number)[];
  /** Of the neighbourhood that was measured last. */
  private invariants: Point = [0, 0, 0];
  private readonly weights: number[] = [1];
  private readonly sums = new Float64Array(11);

  constructor(
    private readonly list: NeighbourhoodList,
    potential: NeighbourhoodPotential,
  ) {
    [this.counted, this.weighed] = [radial(potential.count(DISTANCE)), radial(potential.weight(DISTANCE))];
    const energy = potential.energy(COUNT, INVARIANTS);
    const others = new Map(AXES.map((place) => [INVARIANTS[place], () => this.invariants[place]]));
    const slopes = [COUNT, ...INVARIANTS].map((name) => differentiate(energy, name));
    this.energies = [energy, ...slopes].map((formula) => asFunction(formula, COUNT, others));
  }

  compile(program: Program): void {
    this.list.compile(program);
  }

  private measure(points: Float64Array, shares: Float64Array): Gyration {
    const { sums, weights, weighed, counted } = this;
    sums.fill(0);
    for (let member = 1; 3 * member < points.length; member++) {
      const dx = points[3 * member] - points[0];
      const dy = points[3 * member + 1] - points[1];
      const dz = points[3 * member + 2] - points[2];
      const square = dx * dx + dy * dy + dz * dz;
      const weight = shares[member] * weighed[0](square);
      weights[member] = weight;
      sums[0] += shares[member] * counted[0](square);
      sums[1] += weight;
      sums[2] += weight * dx;
      sums[3] += weight * dy;
      sums[4] += weight * dz;
      sums[5] += weight * dx * dx;
      sums[6] += weight * dy * dy;
      sums[7] += weight * dz * dz;
      sums[8] += weight * dx * dy;
      sums[9] += weight * dx * dz;
      sums[10] += weight * dy * dz;
    }
    const whole = 1 + sums[1];
    const x = sums[2] / whole;
    const y = sums[3] / whole;
    const z = sums[4] / whole;
    const a: Point = [sums[5] - x * sums[2], sums[8] - x * sums[3], sums[9] - x * sums[4]];
    const b: Point = [a[1], sums[6] - y * sums[3], sums[10] - y * sums[4]];
    const c: Point = [a[2], b[2], sums[7] - z * sums[4]];
    const minors = crossProduct(b, c)[0] + crossProduct(c, a)[1] + crossProduct(a, b)[2];
    this.invariants = [a[0] + b[1] + c[2], minors, dotProduct(a, crossProduct(b, c))];
    return { count: sums[0], whole, centre: [points[0] + x, points[1] + y, points[2] + z], tensor: [a, b, c] };
  }

  async forEach(visit: Parameters<ClusterGauge['forEach']>[0]): Promise<void> {
    for (const { slots, points, shares } of await this.list.read()) {
      visit(slots, points, (moved) => this.energies[0](this.measure(moved, shares).count));
    }
  }

  async centralForces(sink: CentralSink): Promise<void> {
    for (const neighbourhood of await this.list.read()) {
      this.split(neighbourhood, sink);
      await sink.drain();
    }
  }

  /**
   * The slopes of the energy in the distances between all members. By the theorem of Cayley and Hamilton, dU/dT is
   * a + b T + c T^2. At fixed weights, members at x and y from the centre then push each other with
   * 2 w w' [x (b + c T) y - a / (sum of w)]. The change of a weight acts between its member and the first.
   */
  private split({ slots, points, shares }: Neighbourhood, sink: CentralSink): void {
    const { count, whole, centre, tensor } = this.measure(points, shares);
    const [energy, byCount, byTrace, byMinors, c] = this.energies.map((of) => of(count));
    const [{ weights }, [trace, minors]] = [this, this.invariants];
    const [a, b] = [byTrace + byMinors * trace + c * minors, -byMinors - c * trace];
    const places = Array.from(slots, (_, member) => triple((axis) => vectorAt(points, member)[axis] - centre[axis]));
    sink.add(slots[0], slots[0], 0, 0, 0, 0, energy);
    for (const [member, x] of places.entries()) {
      const turned = transform(tensor, x);
      const pulled = triple((axis) => b * x[axis] + c * turned[axis]);
      for (let other = 0; other < member; other++) {
        const y = places[other];
        const [dx, dy, dz] = [x[0] - y[0], x[1] - y[1], x[2] - y[2]];
        let force = 2 * weights[member] * weights[other] * (dotProduct(pulled, y) - a / whole);
        if (other === 0) {
          const [square, byWeight] = [dx * dx + dy * dy + dz * dz, a * dotProduct(x, x) + dotProduct(pulled, turned)];
          force -= 2 * shares[member] * (byCount * this.counted[1](square) + byWeight * this.weighed[1](square));
        }
        sink.add(slots[member], slots[other], dx, dy, dz, force, 0);
      }
    }
  }
}
