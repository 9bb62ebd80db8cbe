import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTrajectory, runScript } from '../../src/index.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder } from '../support/scripts.js';
import { modelIn, RECORDING } from '../support/trajectories.js';

const PYTHON = process.env.MDANALYSIS_PYTHON;
if (!PYTHON) console.warn('Skipping the MDAnalysis tests: set MDANALYSIS_PYTHON to a Python that has it, and h5py.');

const near = (values, digits = 4) => Array.from(values, (value) => expect.closeTo(value, digits));

function cellOf({ lengths: [lx, ly, lz], tilt: [xy, xz, yz] }) {
  const [a, b, c] = [
    [lx, 0, 0],
    [xy, ly, 0],
    [xz, yz, lz],
  ];
  const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  const angle = (u, v) => (Math.acos(dot(u, v) / Math.sqrt(dot(u, u) * dot(v, v))) * 180) / Math.PI;
  return near([...[a, b, c].map((edge) => Math.hypot(...edge)), angle(b, c), angle(a, c), angle(a, b)]);
}

test.skipIf(!PYTHON).each([
  ['upright', 'real'],
  ['tilted', 'lj'],
])('MDAnalysis reads each format: %s box, %s units', async (box, units) => {
  enterScratchFolder();
  const { system } = await runScript(`${modelIn(box, units)}${RECORDING}write_data saved.data`);
  const script = inRepository('test/formats/read-with-mdanalysis.py');
  const { status, stdout, stderr } = spawnSync(PYTHON, ['-W', 'ignore', script, units], { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  const [found, exact, cell] = [JSON.parse(stdout), [...readTrajectory('exact', system)], cellOf(system.box)];
  const each = (expected) => exact.map((frame) => ({ positions: near(frame.positions), ...expected(frame) }));
  // MDAnalysis works in picoseconds and kilojoules.
  const [time, energy] = units === 'real' ? [1e-3, 4.184] : [1, 1];

  expect(exact.map(({ step }) => step)).toEqual([10, 20, 30]);
  expect(found.xyz).toMatchObject(each(() => ({})));
  expect(found.dcd).toMatchObject(each(({ step }) => ({ cell, time: expect.closeTo(0.005 * step, 6) })));
  // It moves the corner of a dump's box to the origin.
  const fromCorner = (positions) => near(positions.map((value, at) => value - system.box.lo[at % 3]));
  expect(found.dump).toMatchObject(each(({ step, positions }) => ({ step, cell, positions: fromCorner(positions) })));
  expect(found.h5md).toMatchObject(each(({ step }) => ({ step, cell, time: expect.closeTo(0.005 * step * time, 9) })));
  const rows = readFileSync('exact', 'utf8').trim().split('\n').slice(-system.particles.count);
  expect(found.h5md[2].forces.map((force) => force / energy)).toEqual(
    near(rows.flatMap((row) => row.split(' ').slice(-3).map(Number))),
  );
  // Version 2.4 has its factor for Angstrom/fs upside down.
  if (units === 'lj') expect(found.h5md[2].velocities).toEqual(near(exact[2].velocities));

  const { particles, bonds, angles, dihedrals, impropers } = system;
  expect(found.data).toMatchObject([
    { cell, positions: near(particles.positions), velocities: near(particles.velocities) },
  ]);
  expect(found.terms).toEqual([bonds, angles, dihedrals, impropers].map(({ count }) => count));
  expect(found.masses).toEqual(Array.from(particles.types, (type) => system.massOf(type)));
});
