import type { IntegratorStage } from '../../src/engine/contracts.js';
import type { Operation } from '../../src/engine/operations.js';
import { checkNumber, LamellaError } from '../../src/errors.js';
import { constant } from '../../src/kernel/expr.js';
import { dot, plus, scaled, type Triple, triple } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import type { Point } from '../../src/system/box.js';
import { type ExternalOptions, externalField } from './external-field.js';

export interface TetherOptions extends ExternalOptions {
  readonly stiffness: number;
  /** The ids of particles in rising order, and the unwrapped position that each is tied to. */
  readonly ids: Int32Array;
  readonly anchors: Float64Array;
  readonly axes?: Triple<boolean>;
}

/** Ties each particle to its own point, with the energy k r^2 / 2. */
export function tethers(options: TetherOptions): IntegratorStage {
  const { stiffness, ids, anchors, axes = [true, true, true] } = options;
  checkNumber('the stiffness', stiffness);
  return externalField('tethers', options, ({ system, offset, particleRegister }) => {
    const [position, tied] = [offset('unwrapped').value, particleRegister()];
    const [byIndex, isTied] = [new Float64Array(3 * system.particles.count), new Uint8Array(system.particles.count)];
    for (const [place, id] of ids.entries()) {
      const index = system.particles.indexOf(id);
      if (index < 0) continue;
      byIndex.set(anchors.subarray(3 * place, 3 * place + 3), 3 * index);
      isTied[index] = 1;
    }
    tied.set(isTied);
    const stretch = triple((axis) => {
      const anchor = particleRegister();
      anchor.set(byIndex, 3, axis);
      return axes[axis] ? position[axis].sub(anchor.value).mul(tied.value) : constant(0);
    });
    return { force: scaled(stretch, -stiffness), energy: dot(stretch, stretch).mul(stiffness / 2) };
  });
}

export interface GroupSpringOptions extends Pick<ExternalOptions, 'group' | 'countsEnergy'> {
  readonly stiffness: number;
  readonly length: number;
  /** Where the group's centre of mass is tied; or, with a partner, where the partner's is wanted, seen from there. */
  readonly point: Triple<number | undefined>;
  readonly partner?: string;
}

/** A spring on centres of mass, with the energy k (r - length)^2 / 2. Members share its force by their masses. */
export function groupSpring(options: GroupSpringOptions): IntegratorStage {
  const { group = 'all', partner, point, countsEnergy } = options;
  const [stiffness, length] = [
    checkNumber('the stiffness', options.stiffness),
    checkNumber('the length', options.length, 'nonNegative'),
  ];
  if (partner === group) throw new LamellaError('the spring joins a group to itself', 'Name two groups.');
  const [name, report] = ['spring', { scalar: 0, vector: [0, 0, 0, 0] }];
  return {
    name,
    group,
    report,
    shapesLandscape: true,
    prepare: ({ offset, mass, register, system }) => {
      const position = offset('unwrapped').value;
      const ends = [group, ...(partner ? [partner] : [])].map((own) => {
        system.groups.filledBit(own);
        return { own, centre: [0, 0, 0] as Point, total: 1, pull: triple(register) };
      });
      const weigh = ends.map(
        (end): Operation => ({
          group: end.own,
          sum: () => [...scaled(position, mass), mass],
          use: (totals) => Object.assign(end, { centre: triple((axis) => totals[axis] / totals[3]), total: totals[3] }),
        }),
      );
      const act = (): void => {
        const [first, second] = ends;
        const apart = triple((axis) =>
          point[axis] === undefined
            ? 0
            : (second?.centre[axis] ?? 0) - first.centre[axis] - (second ? point[axis] : -point[axis]),
        );
        const distance = Portable.hypot(...apart);
        const tension = stiffness * (distance - length);
        const force = triple((axis) => (distance > 0 ? (tension * apart[axis]) / distance : 0));
        [report.scalar, report.vector] = [(tension * (distance - length)) / 2, [...force, tension]];
        for (const [place, { pull, total }] of ends.entries())
          for (const [axis, part] of pull.entries()) part.set(((place === 0 ? 1 : -1) * force[axis]) / total);
      };
      const apply = ends.map(
        ({ own, pull }): Operation => ({
          group: own,
          update: ({ force }) => ({
            force: plus(
              force,
              triple((axis) => pull[axis].value.mul(mass)),
            ),
          }),
        }),
      );
      return {
        addForce: [...weigh, { act }, ...apply],
        terms: () =>
          countsEnergy ? [{ kind: 'external', name, energy: report.scalar, virial: [0, 0, 0, 0, 0, 0] }] : [],
      };
    },
  };
}
