/** Stages that change the model itself during a run, before the forces of a step. */
import type { Frame, IntegratorStage } from '../src/engine/contracts.js';
import type { Driver } from '../src/engine/controls.js';
import type { Operation, StageContext } from '../src/engine/operations.js';
import { checkInteger } from '../src/errors.js';

/** At each set-up that does not carry on from a step, and on the multiples of `every` unless that is zero. */
function periodically(
  context: StageContext,
  every: number,
  done: { once: boolean },
  operation: Operation,
): Operation[] {
  const when = (): boolean => {
    const settingUp = context.settingUp();
    return (
      settingUp === 'afresh' || !done.once || (every > 0 ? context.clock.step % every === 0 : settingUp !== undefined)
    );
  };
  const note = { act: () => void Object.assign(done, { once: true }) };
  return every === 1 ? [operation, note] : [{ when, operations: [operation, note] }];
}

function adjustment(
  name: string,
  every: number,
  { reads = { particles: true, energies: true } }: Driver<unknown>,
  apply: (frame: Frame, context: StageContext) => Promise<void>,
): IntegratorStage {
  checkInteger('the interval', every, 0);
  const done = { once: false };
  return {
    name,
    group: 'all',
    save: () => done.once,
    restore: (saved) => (done.once = saved === true),
    prepare: (context) => ({
      beforeForces: periodically(context, every, done, {
        reads,
        act: () => context.withFrame((frame) => apply(frame, context)),
      }),
    }),
  };
}

/** Calls `change` every so often. It may set what the coefficients of forces read, where those are functions. */
export const adjustEvery = (every: number, change: Driver<void>): IntegratorStage =>
  adjustment('adjustment', every, change, async (frame) => change.value(frame));

/** Chooses the members of a group anew every so often. `isMember` gives a test of a particle's index. */
export const dynamicGroup = (
  group: string,
  every: number,
  isMember: Driver<(index: number) => boolean>,
): IntegratorStage =>
  adjustment('dynamic group', every, isMember, async (frame, { system, refreshGroups }) => {
    system.groups.set(group, await isMember.value(frame));
    refreshGroups();
  });
