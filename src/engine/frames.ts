import { LamellaError } from '../errors.js';
import type { Frame, Snapshot } from './contracts.js';
import type { Engine } from './engine.js';
import type { Thermo } from './thermo.js';

/** A copy that outlasts the step. */
export function snapshotOf(glance: Snapshot): Snapshot {
  const { ids, types, molecules, charges, images } = glance;
  return {
    ...{ ...glance, ids: ids.slice(), types: types.slice(), molecules: molecules.slice() },
    ...{ charges: charges.slice(), images: images.slice() },
  };
}

/** Lends out the engine's state for as long as `look` takes. */
export async function withFrame<T>(engine: Engine, look: (frame: Frame) => T | Promise<T>): Promise<T> {
  const { system, box } = engine;
  const { step, time, progress, run } = engine.clock;
  let [open, thermo, snapshot]: [boolean, Thermo?, Snapshot?] = [true];
  const glance = engine.glance();
  let lastUse: Promise<unknown> = Promise.resolve();
  const read = async <R>(value: () => R | Promise<R>): Promise<R> => {
    if (open) return value();
    throw new LamellaError(`the frame of step ${step} has passed`, 'Read a frame before the observer returns.');
  };
  try {
    return await look({
      ...{ step, time, box, progress, run, system, ...engine.model },
      checkpoint: () => engine.progress(),
      thermo: () => read(() => (thermo ??= engine.thermo(run.stored?.temperature))),
      snapshot: () => read(() => (snapshot ??= snapshotOf(glance))),
      glance: () => read(() => glance),
      use: (probe, work) =>
        read(() => {
          const result = lastUse.then(async () => work(await engine.instrumentFor(probe)));
          lastUse = result.catch(() => undefined);
          return result;
        }),
    });
  } finally {
    open = false;
    await lastUse;
  }
}
