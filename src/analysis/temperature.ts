import type { Frame } from '../engine/contracts.js';
import { COMPONENTS } from '../engine/thermo.js';
import { type Heat, heatOf } from '../system/heat.js';
import { freedomsOf, type Thermometer } from '../system/thermometer.js';

/** Whether it reads what `frame.thermo()` has summed already. */
const isPlainThermometer = ({ group, axes, constraints, streaming }: Thermometer): boolean =>
  group === 'all' && !axes && !streaming && constraints === undefined;

/** Stored frames that have no velocities are at the temperature that was stated for them. */
export async function measureHeat(frame: Frame, thermometer: Thermometer): Promise<Heat> {
  const { system, box, run } = frame;
  if (isPlainThermometer(thermometer)) {
    const { temperature, kineticEnergy, terms, box: measured } = await frame.thermo();
    const kinetic = terms.find(({ kind }) => kind === 'kinetic')?.pressureTensor ?? {};
    const toEnergy = measured.volume / system.units.pressurePerEnergyDensity;
    const tensor = Float64Array.from(Object.values<number>(kinetic), (part) => part * toEnergy);
    return { temperature, kineticEnergy, tensor, freedoms: freedomsOf(thermometer, system.particles.count, box) };
  }
  const temperature = run.stored?.temperature;
  if (temperature === undefined) return heatOf(thermometer, await frame.snapshot(), system);
  const [members, kT] = [system.groups.indices(thermometer.group).length, system.units.boltzmann * temperature];
  const freedoms = freedomsOf(thermometer, members, box);
  const tensor = Float64Array.from(COMPONENTS, ([a, b]) =>
    a === b && a < box.dimension && (thermometer.axes?.[a] ?? true) ? members * kT : 0,
  );
  return { temperature, freedoms, kineticEnergy: (freedoms * kT) / 2, tensor };
}
