import type { Frame } from '../../engine/contracts.js';
import { COMPONENTS, type TermKind } from '../../engine/thermo.js';
import { type Centre, COMPONENT_NAMES, RECORD_LENGTH } from '../binning.js';
import { GridInstrument, type GridSettings, type GridSums, isDensityPlane } from '../grid-instrument.js';
import { countsAlong, type Slicing } from './born-instrument.js';

export const NO_CENTRE: Centre = [undefined, undefined, undefined];

/** By slab, or for the whole box. */
export interface SlabStress {
  /** The pressure of the forces, in energy / volume. */
  readonly pressure: Float64Array;
  readonly density: Float64Array;
  readonly centre: Centre;
}

/** The pressure of some kinds of term in one frame. It is centred at a given place, or on the group with a given bit. */
export async function slabStress(
  frame: Frame,
  kinds: readonly TermKind[],
  slicing?: Slicing,
  centring: Centre | number = NO_CENTRE,
): Promise<SlabStress> {
  const { system, box } = frame;
  if (!slicing) {
    const terms = (await frame.thermo()).terms.filter(({ kind }) => kinds.includes(kind));
    const pressure = Float64Array.from(COMPONENT_NAMES.box, (part) =>
      terms.reduce((total, term) => total + term.pressureTensor[part] / system.units.pressurePerEnergyDensity, 0),
    );
    return { pressure, density: Float64Array.of(system.particles.count / box.volume), centre: NO_CENTRE };
  }
  const settings: GridSettings = {
    ...{ decomposition: 'central', thermostat: false, halfStep: false, groupBit: 1 },
    shape: { kind: 'box', counts: countsAlong(slicing) },
    centreBit: typeof centring === 'number' ? centring : undefined,
  };
  return frame.use(GridInstrument.probe(settings), async (instrument) => {
    const sums: GridSums = { planes: new Map(), capped: 0 };
    const centre = typeof centring === 'number' ? instrument.findCentre() : centring;
    await instrument.add(sums, centre);
    instrument.drain();
    const [pressure, density] = [COMPONENTS.length, 1].map((width) => new Float64Array(width * slicing.count));
    for (const [name, plane] of sums.planes) {
      if (isDensityPlane(name))
        for (const [at, value] of plane.entries()) density[Math.floor(at / RECORD_LENGTH)] += value;
      if (kinds.some((kind) => name.startsWith(`${kind}_`)))
        for (const [at, value] of plane.entries()) pressure[at] += value;
    }
    return { pressure, density, centre };
  });
}
