import { alignRows, type RowsById, unwrappedPositions } from '../../library.js';
import type { Fix, Identity } from '../fix.js';
import { outsideMinimisation } from '../measuring/cadence.js';
import type { Session } from '../session.js';

/** Of the longest edge of the box. Wrapping and unwrapping lose less. */
const ROUNDING = 1e-9;

/**
 * Warns at the start of a run if anything else has moved the group of a fix move along the axes that it prescribes.
 * LAMMPS would put the particles back, so a script may count on that.
 */
export function watchOutsideMoves(
  { system, log }: Session,
  { id, group }: Identity,
  prescribes: (axis: number) => boolean,
): Pick<Fix, 'observer' | 'afterRun'> {
  const present = (): RowsById => {
    const { count, ids, types, molecules, charges, positions, velocities, images } = system.particles;
    const state = { box: system.box, count, ids, types, molecules, charges, positions, velocities, images };
    return { ids: ids.slice(), rows: unwrappedPositions(state) };
  };
  let [left, running] = [present(), false];
  const check = (): void => {
    const { ids, rows } = present();
    const [before, least] = [alignRows(left, ids, rows), ROUNDING * Math.max(...system.box.lengths)];
    const moved = system.groups
      .indices(group)
      .find((index) =>
        system.box.axes.some(
          (axis) => prescribes(axis) && Math.abs(rows[3 * index + axis] - before[3 * index + axis]) > least,
        ),
      );
    if (moved === undefined) return;
    log.warn(
      `particle ${ids[moved]} of the fix "${id}" has been moved between runs. It goes on from there, where LAMMPS would put it back. To hold it during minimize, use fix setforce.`,
    );
  };
  return {
    observer: outsideMinimisation({
      nextStep: (step, { firstStep, stored }) => (step === firstStep && !stored ? step : Infinity),
      observe() {
        running = true;
        check();
      },
    }),
    afterRun() {
      if (running) left = present();
      running = false;
    },
  };
}
