/** The structure and the moduli of the one membrane in a trajectory, in a single pass. */
import { checkNumber, LamellaError } from '../../errors.js';
import { AXIS_NAMES } from '../../kernel/vector.js';
import type { BeadFrame } from '../beads.js';
import { noFrames } from '../frame-blocks.js';
import { type Results, resultsOf } from '../results.js';
import { gaugeFor } from './gauges.js';
import { NoMembrane } from './locate.js';
import type { MembraneOptions } from './options.js';
import { type MembraneHistory, Tally } from './tally.js';
import type { UndulationSpectrum } from './undulations.js';

/** Energies are in kT, and lengths in the units of the trajectory. */
export interface MembraneAnalysis extends Results {
  readonly shape: 'flat' | 'closed';
  /** The edge that a flat membrane does not span. */
  readonly normal?: 'x' | 'y' | 'z';
  /** What was taken for the membrane, in words that say what was guessed. */
  readonly selection: string;
  /** A sheet has neither. */
  readonly heads?: readonly number[];
  readonly tails?: readonly number[];
  /** Those that held the membrane. */
  readonly frames: number;
  readonly blocks: number;
  readonly flipFlops?: number;
  readonly history: MembraneHistory;
  /** Of a flat membrane. */
  readonly spectrum?: UndulationSpectrum;
}

/** Frames that hold no intact membrane are left out, with a warning. If all are, that is an error. */
export function analyseMembrane(frames: Iterable<BeadFrame>, options: MembraneOptions = {}): MembraneAnalysis {
  if (options.tension !== undefined) checkNumber('the tension', options.tension);
  if (options.qMax !== undefined) checkNumber('the greatest wave number', options.qMax, 'positive');
  if (options.timestep !== undefined) checkNumber('the time step', options.timestep, 'positive');
  let [tally, last]: [Tally?, { step: number; fault: NoMembrane }?] = [];
  let missed = 0;
  for (const frame of frames) {
    try {
      const gauge = tally?.gauge ?? gaugeFor(frame, options);
      const reading = gauge.read(frame);
      tally ??= new Tally(gauge, options);
      tally.add(frame, reading);
    } catch (fault) {
      if (!(fault instanceof NoMembrane)) throw fault;
      [last, missed] = [{ step: frame.step, fault }, missed + 1];
      tally?.flips.interrupt();
    }
  }
  const reason = last && `on step ${last.step}, ${last.fault.problem}`;
  if (!tally) throw last ? new LamellaError(`no frame holds a membrane: ${reason}`, last.fault.remedy) : noFrames();
  const all = missed + tally.extent.frames;
  return summarise(
    tally,
    last ? [`${missed} of ${all} frames hold no intact membrane, and were left out: ${reason}.`] : [],
  );
}

function summarise(tally: Tally, warnings: string[]): MembraneAnalysis {
  const { patch, selection, heads, tails } = tally.gauge;
  const structure = [...tally.structure(warnings), ...(heads ? tally.flipFlop(warnings) : [])];
  const { quantities, spectrum } = tally.mechanics(warnings);
  const normal = patch && AXIS_NAMES[patch.across];
  const title = normal
    ? `Flat ${heads ? 'bilayer' : 'sheet'}, normal to ${normal}`
    : heads
      ? 'Vesicle'
      : 'Closed sheet';
  return {
    ...resultsOf(title, [...structure, ...quantities], warnings),
    ...{ shape: patch ? 'flat' : 'closed', normal, selection, heads, tails, ...tally.extent },
    ...{ flipFlops: heads && tally.flips.events, history: tally.history, spectrum },
  };
}
