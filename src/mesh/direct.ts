import type { Arena, Reals } from '../kernel/arena.js';
import { AXES } from '../kernel/vector.js';
import { forRange } from '../kernel/wasm/control.js';
import { type Int, loadInt } from '../kernel/wasm/int.js';
import { double, type Lanes, RealVariable, type Row } from '../kernel/wasm/lanes.js';
import { quad } from '../kernel/wasm/simd.js';
import type { Phase, Program } from '../parallel/program.js';
import type { ComplexReal, Modes } from './modes.js';
import { type GatherKernel, rowOfSums, type Sites, type SiteTransform } from './transform.js';

const MAX_CHUNKS = 4096;

const times = (lanes: Lanes, [a, b]: ComplexReal, [c, d]: ComplexReal): ComplexReal => [
  lanes.sub(lanes.mul(a, c), lanes.mul(b, d)),
  lanes.add(lanes.mul(a, d), lanes.mul(b, c)),
];

/** The sums over sites and modes as they are written, with no mesh. Lanes hold four rows of modes. */
export class DirectTransform implements SiteTransform {
  /** For four sites at a time: their weights, then exp(i k . r) for each wave number along x, y and z. */
  private readonly phases: number;
  private readonly entryBytes: number;
  private readonly quadBytes: number;
  /** The wave number of each entry, and where those of each axis start. */
  private readonly numbers: Float64Array;
  private readonly starts: readonly number[];
  /** For each row, the offsets of its entries along y and along z. */
  private readonly rowEntries: readonly Int32Array[];
  private readonly chunkSize: number;

  constructor(
    arena: Arena,
    readonly modes: Modes,
    private readonly sites: Sites,
  ) {
    const [nx, ny] = modes.counts;
    this.starts = [1, 1 + nx, 1 + nx + ny, 1 + nx + ny + modes.planes];
    this.entryBytes = 8 * modes.lanes.bytes;
    this.quadBytes = this.entryBytes * this.starts[3];
    this.phases = arena.allocate((this.quadBytes * sites.count) / 4);
    this.numbers = arena.float64(this.starts[3]);
    for (const axis of AXES) {
      for (let entry = this.starts[axis]; entry < this.starts[axis + 1]; entry++) {
        this.numbers[entry] = modes.numberAt(axis, entry - this.starts[axis]);
      }
    }
    this.rowEntries = [1, 2].map((axis) => {
      const offsets = arena.int32(modes.rows);
      for (const row of offsets.keys())
        offsets[row] = this.entryBytes * (this.starts[axis] + (modes.indicesOf(row)?.[axis - 1] ?? 0));
      return offsets;
    });
    this.chunkSize = 16 * Math.ceil(sites.count / (16 * MAX_CHUNKS));
  }

  unwindow(): number {
    return 1;
  }

  spread(program: Program, to: Reals): Phase[] {
    const { modes } = this;
    const sum = program.job('structure factor', (item) =>
      forRange(item.mul(modes.groupsPerItem), item.add(1).mul(modes.groupsPerItem), 1, (group) =>
        this.writeGroup(group, to),
      ),
    );
    return [
      this.overSites(program, 'phases', this.sites.count, 4, (site) => this.writePhases(site)),
      { section: 'Kspace', run: () => sum(modes.items) },
    ];
  }

  gather(program: Program, from: readonly Reals[], use: GatherKernel): Phase[] {
    return [this.overSites(program, 'gather', this.sites.gathered, 1, (site) => use(site, this.sumAt(site, from)))];
  }

  // The rest writes kernel code.

  private overSites(program: Program, name: string, count: number, step: number, body: (site: Int) => void): Phase {
    const { chunkSize } = this;
    const job = program.job(name, (chunk) =>
      forRange(chunk.mul(chunkSize), chunk.add(1).mul(chunkSize).min(count), step, body),
    );
    return { section: 'Kspace', run: () => job(Math.ceil(count / chunkSize)) };
  }

  private recordOf(site: Int): Int {
    return site.shr(2).mul(this.quadBytes).add(site.and(3).mul(this.modes.lanes.bytes));
  }

  private writePhases(site: Int): void {
    const { lanes } = this.modes;
    const [{ fractions, weight }, record] = [this.sites.read(site), this.recordOf(site)];
    lanes.store(this.phases, record, weight);
    for (const axis of AXES) {
      forRange(this.starts[axis], this.starts[axis + 1], 1, (entry) => {
        const turns = double.mul(fractions[axis], double.broadcast(this.numbers.byteOffset, entry.shl(3)));
        const angle = lanes.convert(double.mul(double.sub(turns, double.nearest(turns)), double.constant(2 * Math.PI)));
        const at = record.add(entry.mul(this.entryBytes));
        lanes.store(this.phases, at, lanes.call('cos', angle));
        lanes.store(this.phases + 4 * lanes.bytes, at, lanes.call('sin', angle));
      });
    }
  }

  private acrossRows(record: Int, group: Int): ComplexReal {
    const { lanes } = this.modes;
    const [y, z] = this.rowEntries.map(({ byteOffset }): ComplexReal => {
      const offsets = quad((lane) => loadInt(byteOffset + 4 * lane, group.shl(4)).add(record));
      return [lanes.gather(this.phases, offsets), lanes.gather(this.phases + 4 * lanes.bytes, offsets)];
    });
    return times(lanes, y, z);
  }

  private alongRow(record: Int, x: Int): ComplexReal {
    const { lanes } = this.modes;
    const [at, base] = [record.add(x.mul(8)), this.phases + this.entryBytes];
    return [lanes.broadcast(base, at), lanes.broadcast(base + 4 * lanes.bytes, at)];
  }

  private writeGroup(group: Int, to: Reals): void {
    const { modes } = this;
    const { lanes } = modes;
    modes.forGroup(group, (batch) => batch.store(to, [lanes.constant(0), lanes.constant(0)]));
    forRange(0, this.sites.count, 1, (site) => {
      const record = this.recordOf(site);
      const [[re, im], weight] = [this.acrossRows(record, group), lanes.broadcast(this.phases, record)];
      const weighted: ComplexReal = [lanes.mul(re, weight), lanes.mul(im, weight)];
      modes.forGroup(group, (batch, x) => {
        const [old, term] = [batch.load(to), times(lanes, weighted, this.alongRow(record, x))];
        batch.store(to, [lanes.add(old[0], term[0]), lanes.sub(old[1], term[1])]);
      });
    });
  }

  private sumAt(site: Int, from: readonly Reals[]): Row {
    const { modes } = this;
    const { lanes } = modes;
    const zeroed = (): RealVariable => new RealVariable(lanes, lanes.constant(0));
    const [record, totals] = [this.recordOf(site), from.map(zeroed)];
    forRange(0, modes.rows / 4, 1, (group) => {
      const sums = from.map(() => [zeroed(), zeroed()]);
      modes.forGroup(group, (batch, x) => {
        const phase = this.alongRow(record, x);
        for (const [place, spectrum] of from.entries()) {
          const term = times(lanes, batch.load(spectrum), phase);
          for (const [part, sum] of sums[place].entries()) sum.set(lanes.add(sum.value, term[part]));
        }
      });
      const [across, multiplicity] = [this.acrossRows(record, group), modes.multiplicityIn(group)];
      for (const [place, [re, im]] of sums.entries()) {
        const [real] = times(lanes, [re.value, im.value], across);
        totals[place].set(lanes.add(totals[place].value, lanes.mul(real, multiplicity)));
      }
    });
    return rowOfSums(
      lanes,
      totals.map(({ value }) => (value as Row).reduce((a, b) => lanes.shape.add(a, b))),
    );
  }
}
