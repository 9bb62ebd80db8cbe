/** Rewrites test/reference/ from the LAMMPS that $LAMMPS names: npm run reference. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { Box, type BoxOptions, LamellaError, type Point, System, writeDataFile } from '../../src/index.js';
import { triple } from '../../src/kernel/vector.js';
import { vectorAt } from '../../src/system/particles.js';
import { asTool, inRepository, inScratchFolder, runProgram } from '../programs.js';
import { REFERENCE_CASES } from './cases.js';
import { type Measurements, measure } from './measure.js';

const BOXES: Record<string, BoxOptions> = {
  upright: { lo: [-1, 0, 2], hi: [4.5, 4.8, 7] },
  tilted: { lo: [-1, 0, 2], hi: [4.5, 4.8, 7], tilt: [1.9, -1.2, 0.8] },
  flat: { lo: [0, 0, -0.5], hi: [14, 12, 0.5], dimension: 2 },
};
const [CHAINS, BEADS, CLOSEST, MAX_TRIES] = [9, 6, 0.88, 10_000];

/** Self-avoiding chains that cross the faces, with three types of bead and two of each bonded term. */
function randomChains(box: Box, random: () => number): System {
  const torsionTypes = box.dimension === 3 ? { dihedralTypes: 2, improperTypes: 2 } : {};
  const system = new System({ box, particleTypes: 3, bondTypes: 2, angleTypes: 2, ...torsionTypes });
  for (const [row, mass] of [1, 2.5, 0.7].entries()) system.setMass(row + 1, mass);
  const { particles } = system;
  const draw = (): Point => triple((axis) => (axis < box.dimension ? 2 * random() - 1 : 0));
  const isFree = (position: Point): boolean =>
    particles.ids.every(
      (_, index) => Math.hypot(...box.separation(position, vectorAt(particles.positions, index))) > CLOSEST,
    );
  for (let molecule = 1; molecule <= CHAINS; molecule++) {
    let last: Point | undefined;
    for (let bead = 0, tries = 0; bead < BEADS; tries++) {
      if (tries > MAX_TRIES) throw new Error('A chain is trapped. Enlarge the box.');
      const [step, from] = [draw(), last];
      const stretch = (0.95 + 0.2 * random()) / Math.hypot(...step);
      const position = triple((axis) => (from ? from[axis] + stretch * step[axis] : 10 * step[axis]));
      if (!isFree(position)) continue;
      const id = system.addParticle({ type: 1 + Math.floor(3 * random()), molecule, position, velocity: draw() });
      if (bead > 0) system.bonds.add(1 + (id % 2), [id - 1, id]);
      if (bead > 1) system.angles.add(1 + (molecule % 2), [id - 2, id - 1, id]);
      if (bead > 2 && box.dimension === 3) {
        system.dihedrals.add(1 + (id % 2), [id - 3, id - 2, id - 1, id]);
        system.impropers.add(1 + (molecule % 2), [id, id - 1, id - 2, id - 3]);
      }
      last = position;
      bead++;
    }
  }
  return system;
}

await asTool(async () => {
  const lammps = process.env.LAMMPS;
  if (!lammps) throw new LamellaError('no LAMMPS was named', 'Set LAMMPS to the path of its binary.');
  const data = inRepository('test/reference');
  for (const [name, options] of Object.entries(BOXES)) {
    writeDataFile(join(data, `${name}.data`), randomChains(new Box(options), seedrandom(name)));
  }
  await inScratchFolder(async (scratch) => {
    const execute = (script: string): string => runProgram([lammps, '-log', 'none'], scratch, script);
    const results: [string, Measurements][] = [];
    for (const each of REFERENCE_CASES) results.push([each.name, await measure(each, { data, scratch }, execute)]);
    const digits = (_: string, value: unknown): unknown =>
      typeof value === 'number' ? Number(value.toPrecision(13)) : value;
    const lines = results.map(([name, values]) => `${JSON.stringify(name)}: ${JSON.stringify(values, digits)}`);
    const version = JSON.stringify(execute('').split('\n')[0]);
    writeFileSync(join(data, 'lammps.json'), `{"version": ${version}, "cases": {\n${lines.join(',\n')}\n}}\n`);
  });
});
