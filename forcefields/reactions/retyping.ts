import type { IntegratorStage } from '../../src/engine/contracts.js';
import type { Driver } from '../../src/engine/controls.js';
import { recordAt } from '../../src/engine/diagnosis.js';
import { checkInteger, LamellaError } from '../../src/errors.js';
import { triple } from '../../src/kernel/vector.js';
import type { System } from '../../src/system/system.js';
import { type Species, typeOf } from './network.js';

export interface RetypingOptions {
  readonly from: readonly Species[];
  readonly to: Species;
  /** It acts on the multiples of this step. */
  readonly every?: number;
  readonly group?: string;
  /** Gives a test of a particle's index, such as whether it is in a region. */
  readonly where?: Driver<(index: number) => boolean>;
  /** Whether a molecule changes as a whole, once any of its beads is chosen. */
  readonly wholeMolecules?: boolean;
}

/** Changes types during a run. A particle whose mass changes keeps its kinetic energy. It reports how many it has changed. */
export function retyping(options: RetypingOptions): IntegratorStage {
  const { from, to, every = 1, group = 'all', where, wholeMolecules } = options;
  checkInteger('the interval', every, 1);
  if (where?.reads?.energies)
    throw new LamellaError(
      'what chooses the particles to change needs energies',
      'Types change before the forces, so use positions alone.',
    );
  const report = { scalar: 0 };
  const typesIn = (system: System): number[] =>
    [to, ...from].map((species) => typeOf(species, system, 'a change of type'));
  return {
    ...{ name: 'retyping', group, report },
    save: () => report.scalar,
    restore: (saved) => (report.scalar = Number(saved)),
    transmutations(system) {
      const [target, ...sources] = typesIn(system);
      return { links: sources.map((source) => [source, target]) };
    },
    prepare({ population, settingUp, clock, system, withFrame }) {
      const [[target, ...sources], masses, { store }] = [typesIn(system), system.inertias(), population.context.space];
      const apply = (isChosen: (index: number) => boolean): void => {
        const [{ molecules }, inGroup] = [system.particles, system.groups.test(group)];
        const whole = new Set(
          wholeMolecules
            ? system.particles
                .where((index) => molecules[index] > 0 && inGroup(index) && isChosen(index))
                .map((index) => molecules[index])
            : [],
        );
        for (let slot = 0; slot < store.count; slot++) {
          const [type, index] = [store.typeAt[slot], store.indexAt[slot]];
          if (
            type === target ||
            !sources.includes(type) ||
            !inGroup(index) ||
            !(whole.has(molecules[index]) || isChosen(index))
          )
            continue;
          population.retype(slot, target);
          report.scalar++;
          if (masses[type] === masses[target]) continue;
          const velocity = recordAt(store.velocity.sorted, slot);
          population.setVelocity(
            slot,
            triple((axis) => velocity[axis] * Math.sqrt(masses[type] / masses[target])),
          );
        }
      };
      const change = (): void | Promise<void> =>
        where ? withFrame(async (frame) => apply(await where.value(frame))) : apply(() => true);
      return { beforeForces: population.changing(() => !settingUp() && clock.step % every === 0, change) };
    },
  };
}
