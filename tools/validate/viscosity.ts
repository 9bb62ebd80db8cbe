/** The shear viscosity of the standard DPD fluid, by three routes. */
import * as lamella from '../../src/index.js';
import { blockError, mean, meanCheck, type ValidationCase } from './case.js';
import { sample, water } from './dpd.js';

const TIMESTEP = 0.01;
/** In steps. The correlation has died away by then. */
const LONGEST_LAG = 200;

async function sheared(): Promise<number[]> {
  const rate = 0.2;
  const stages = [
    lamella.velocityVerlet(),
    lamella.strainBox({ xy: { kind: 'engineering', rate }, remap: 'velocities' }),
  ];
  const simulation = water({ stages }, { edge: 8, shape: { tilt: [0, 0, 0] } });
  const viscosities: number[] = [];
  const measure = lamella.every(10, async (frame) => {
    const { terms, box } = await frame.thermo();
    const { tensor } = await lamella.measureHeat(frame, { group: 'all', streaming: 'box' });
    const virial = terms.reduce(
      (total, { kind, pressureTensor }) => total + (kind === 'kinetic' ? 0 : pressureTensor.xy),
      0,
    );
    viscosities.push(-(virial + tensor[3] / box.volume) / rate);
  });
  await sample(simulation, [10_000, 100_000], measure);
  return viscosities;
}

/**
 * With friction the integral is of (C - D)(0) (C + D)(t), for the kinetic and conservative stress C and the drag D, and
 * the noise adds a part that takes no time (Ernst and Brito 2006; Jung and Schmid 2016).
 */
async function greenKubo(): Promise<number[]> {
  const simulation = water({ stages: [lamella.velocityVerlet()] }, { edge: 6 });
  const series = (['xy', 'xz', 'yz'] as const).map((part) => ({
    part,
    kept: [] as number[],
    drag: [] as number[],
    noise: [] as number[],
  }));
  const record = lamella.every(1, async (frame) => {
    const { terms } = await frame.thermo();
    for (const { part, kept, drag, noise } of series) {
      const of = (...kinds: lamella.TermKind[]): number =>
        terms.reduce((total, { kind, pressureTensor }) => total + (kinds.includes(kind) ? pressureTensor[part] : 0), 0);
      kept.push(of('kinetic', 'pair'));
      drag.push(of('drag'));
      noise.push(of('noise'));
    }
  });
  await sample(simulation, [5000, 600_000], record);
  return series[0].kept.slice(LONGEST_LAG).map((_, origin) => {
    const integrals = series.map(({ kept, drag, noise }) => {
      let later = (kept[origin] + drag[origin]) / 2;
      for (let step = origin + 1; step <= origin + LONGEST_LAG; step++) later += kept[step] + drag[step];
      return (kept[origin] - drag[origin]) * later + noise[origin] ** 2 / 2;
    });
    return simulation.system.box.volume * TIMESTEP * mean(integrals);
  });
}

/** The momentum that is exchanged, over the slope of the flow between the two slabs. */
async function exchanged(): Promise<number[]> {
  const [edge, slabs, interval] = [10, 20, 1000];
  const exchange = lamella.momentumExchange({ every: 10, component: 0, across: 2, slabs });
  const simulation = water({ stages: [lamella.velocityVerlet(), exchange] }, { edge });
  const [totals, slopes]: number[][] = [[], []];
  const measure = lamella.every(20, async (frame) => {
    const { positions, velocities, count } = await frame.snapshot();
    let [moment, weight] = [0, 0];
    for (let index = 0; index < count; index++) {
      const fromMiddle = Math.abs(((positions[3 * index + 2] - edge / slabs / 2 + edge) % edge) - edge / 2) - edge / 4;
      if (Math.abs(fromMiddle) > edge / 4 - 1) continue;
      moment += fromMiddle * velocities[3 * index];
      weight += fromMiddle ** 2;
    }
    slopes.push(moment / weight);
    if (frame.step % interval === 0) totals.push(exchange.report?.scalar ?? 0);
  });
  await sample(simulation, [5000, 100_000], measure);
  const flux = ((totals.at(-1) ?? 0) - totals[0]) / (2 * edge ** 2 * (totals.length - 1) * interval * TIMESTEP);
  // To first order in the slope's departure from its mean.
  const slope = mean(slopes);
  return slopes.map((each) => (flux / slope) * (2 - each / slope));
}

const viscosity: ValidationCase = {
  name: 'ensembles/viscosity',
  alsoIn: ['dpd'],
  async run() {
    const shear = await sheared();
    const [expected, error] = [mean(shear), blockError(shear, 20)];
    return [
      meanCheck('Green-Kubo, against Lees-Edwards', expected, await greenKubo(), error),
      meanCheck('Momentum exchange, against the same', expected, await exchanged(), error),
    ];
  },
};

export const VISCOSITY_CASES: readonly ValidationCase[] = [viscosity];
