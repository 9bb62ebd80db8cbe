/** Where the stress of dipoles lies: that of their charges, and what holds the charges to the beads. */
import type { ProbeContext } from '../../src/engine/contracts.js';
import type { LateralGauge, LateralStress, ShareGauge, Shares } from '../../src/engine/mesh-terms.js';
import { COMPONENTS } from '../../src/engine/thermo.js';
import type { Reals } from '../../src/kernel/arena.js';
import { AXES, type Axis, triple } from '../../src/kernel/vector.js';
import { double } from '../../src/kernel/wasm/lanes.js';
import { HANDLE_SHIFT } from '../../src/pairs/store.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import { type Box, type Matrix, product } from '../../src/system/box.js';
import type { DipoleSites, Transfer } from './dipole-sites.js';
import { EwaldProfile } from './ewald-profile.js';
import { SITE_QUANTITIES, storingQuantities } from './ewald-shares.js';
import { type EwaldLayout, ReciprocalSum } from './reciprocal-sum.js';

export interface DipoleState {
  readonly dipoles: DipoleSites;
  readonly layout: EwaldLayout;
  readonly charges: Float64Array;
  /** That of one dipole on its own. */
  readonly selfEnergy: number;
  /** Of the last measured step. */
  readonly transfer: Transfer;
}

/** Each of a dipole's beads gets its own force, and a third of the energy and the virial. It is a third of the source too. */
export class DipoleShares implements ShareGauge {
  private readonly sources: Float64Array;
  private readonly sum: ReciprocalSum;
  private readonly values: readonly Reals[];
  private readonly transfer: Transfer;
  private phases: Phase[] = [];

  constructor(
    private readonly context: ProbeContext,
    private readonly state: DipoleState,
  ) {
    const { dipoles, layout } = state;
    this.sources = dipoles.charges();
    this.sum = new ReciprocalSum(context, layout, dipoles.sites(context.space.store.lanes, this.sources));
    this.values = SITE_QUANTITIES.map(() => dipoles.records());
    this.transfer = dipoles.transfer();
  }

  compile(program: Program): void {
    this.phases = [
      ...storingQuantities(program, this.sum, this.context.space.store.lanes, this.values),
      ...this.state.dipoles.compileTransfer(program, this.values[0], this.transfer),
    ];
  }

  async read(isSource: (index: number) => boolean = () => true): Promise<Shares> {
    const [{ dipoles, selfEnergy }, { transfer, sources }] = [this.state, this];
    const { beads, starts, length, dipole } = dipoles;
    dipoles.weigh(sources, (place) => AXES.filter((bead) => isSource(beads[starts[place] + bead])).length / 3);
    await this.context.run(this.phases);
    const [, diagonal, shear, potential] = this.values;
    const [forces, energies, virials] = [3, 1, 6].map((width) => new Float64Array(width * beads.length));
    for (const [place, start] of starts.entries()) {
      if (start < 0) continue;
      const ofCharges = (values: Reals, entry: number): number =>
        (dipole.charge * (values[4 * place + entry] - values[4 * (length + place) + entry])) / 2;
      for (const bead of AXES) {
        const member = start + bead;
        energies[member] = (ofCharges(potential, 0) - (selfEnergy * sources[place]) / dipole.charge) / 3;
        for (const axis of AXES) {
          forces[3 * member + axis] = transfer.forces[3 * bead + axis][place];
          virials[6 * member + axis] = (ofCharges(diagonal, axis) + transfer.virials[axis][place]) / 3;
          virials[6 * member + 3 + axis] = (ofCharges(shear, axis) + transfer.virials[3 + axis][place]) / 3;
        }
      }
    }
    const handles = this.context.space.store.enableHandleLookup();
    return { slots: beads.map((index) => handles[index] >> HANDLE_SHIFT), forces, energies, virials };
  }
}

/** The part of a tensor that lies within the planes across an axis. */
function withinPlanes(tensor: readonly number[], box: Box, axis: Axis): number[] {
  const normal = box.inverse[axis].map((part) => part * box.widths[axis]);
  const matrixOf = (entry: (a: Axis, b: Axis) => number): Matrix => triple((a) => triple((b) => entry(a, b)));
  const projector = matrixOf((a, b) => Number(a === b) - normal[a] * normal[b]);
  const whole = matrixOf((a, b) => tensor[a === b ? a : 2 + a + b]);
  const projected = product(projector, product(whole, projector));
  return COMPONENTS.map(([a, b]) => projected[a][b]);
}

/**
 * The charges have the profile of any others. What holds them to their beads lies along each dipole, where it cancels
 * the pull between its two charges.
 */
export class DipoleProfile implements LateralGauge {
  private readonly ofCharges: EwaldProfile;

  constructor(
    private readonly context: ProbeContext,
    private readonly state: DipoleState,
    private readonly axis: Axis,
    waves: number,
  ) {
    const source = { layout: () => state.layout, sites: () => state.dipoles.sites(double, state.charges) };
    this.ofCharges = new EwaldProfile(context, source, axis, waves);
  }

  compile(program: Program): void {
    this.ofCharges.compile(program);
  }

  async read(): Promise<LateralStress> {
    const { axis, context, state } = this;
    const { dipoles, transfer } = state;
    const [{ below }, heights] = [await this.ofCharges.read(), dipoles.fractions[axis]];
    const held = (fraction: number): number[] => {
      const totals = COMPONENTS.map(() => 0);
      for (let place = 0; place < dipoles.length; place++) {
        const share = shareBelow(fraction, heights[place], heights[dipoles.length + place]);
        for (let part = 0; part < totals.length; part++) totals[part] += share * transfer.virials[part][place];
      }
      return withinPlanes(totals, context.space.geometry.box, axis);
    };
    return {
      below(fraction) {
        const extra = held(fraction);
        return below(fraction).map((amount, part) => amount + extra[part]);
      },
    };
  }
}

/** How much of a short line and its images lies between the lower face and a fraction of the box. */
function shareBelow(fraction: number, from: number, to: number): number {
  const [start, span] = [Math.min(from, to) - Math.floor(Math.min(from, to)), Math.abs(to - from) + 1e-12];
  const upTo = (height: number): number => Math.max(0, Math.min(1, (height - start) / span));
  return upTo(fraction) + upTo(fraction + 1) - upTo(1);
}
