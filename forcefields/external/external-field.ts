/** Forces from outside the system, on one particle at a time. They are stages, since their order matters. */
import type { IntegratorStage } from '../../src/engine/contracts.js';
import { Controls } from '../../src/engine/controls.js';
import type { Operation, ParticleState, ParticleUpdate, StageContext } from '../../src/engine/operations.js';
import { COMPONENTS } from '../../src/engine/thermo.js';
import { constant, type Expr } from '../../src/kernel/expr.js';
import { plus, type Vector } from '../../src/kernel/vector.js';

export interface ExternalOptions {
  readonly group?: string;
  /** Whether its energy counts in the potential energy. A minimiser needs it to. It does not by default. */
  readonly countsEnergy?: boolean;
  /** Whether its virial counts in the pressure. It does not by default. */
  readonly countsVirial?: boolean;
}

/** @internal */
export interface Field {
  readonly force: Vector;
  readonly energy: Expr;
  /** In the order of COMPONENTS. */
  readonly virial?: readonly Expr[];
  /** Sums over the group that are reported. */
  totals?(particle: ParticleState): readonly Expr[];
  readonly alarm?: ParticleUpdate['alarm'];
}

/** @internal The virial of a force that acts at `arm` from its source. */
export const virialAt = (arm: Vector, force: Vector): Expr[] => COMPONENTS.map(([a, b]) => force[a].mul(arm[b]));

/** @internal */
export function externalField(
  name: string,
  { group = 'all', countsEnergy = false, countsVirial = false }: ExternalOptions,
  fieldIn: (context: StageContext, controls: Controls) => Field,
): IntegratorStage {
  const report = { scalar: 0, vector: [] as number[] };
  return {
    name,
    group,
    report,
    shapesLandscape: true,
    prepare: (context) => {
      const controls = new Controls(context);
      const field = fieldIn(context, controls);
      const counted = COMPONENTS.map((_, part) => (countsVirial && field.virial?.[part]) || constant(0));
      let virial = COMPONENTS.map(() => 0);
      const tally: Operation = {
        forOutput: true,
        sum: (particle) => [field.energy, ...counted, ...(field.totals?.(particle) ?? [])],
        use([energy, ...others]) {
          [report.scalar, virial, report.vector] = [
            energy,
            others.slice(0, counted.length),
            others.slice(counted.length),
          ];
        },
      };
      const apply: Operation = { update: ({ force }) => ({ force: plus(force, field.force), alarm: field.alarm }) };
      return {
        addForce: [...controls.refresh, tally, apply],
        terms: () =>
          countsEnergy || countsVirial
            ? [{ kind: 'external', name, energy: countsEnergy ? report.scalar : 0, virial }]
            : [],
      };
    },
  };
}
