import type { IntegratorStage } from '../src/engine/contracts.js';
import type { BoxShape } from '../src/system/box.js';

/** Gives the box a shape for each time. Particles are carried along with it, and keep their velocities. */
export function deformBox(shapeAt: (time: number) => BoxShape): IntegratorStage {
  return {
    name: 'box deformation',
    group: 'all',
    prepare: ({ clock, box }) => {
      const move = box.mover('all');
      return { start: [{ act: () => move(box.current.resized(shapeAt(clock.time))) }] };
    },
  };
}
