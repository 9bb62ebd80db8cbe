import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runsIn } from '../programs.js';
import type { ReferenceCase } from './cases.js';

/** Each quantity's values, on the first step and after a short run. */
export type Measurements = Record<'first' | 'last', Record<string, number[]>>;

const STEPS = 20;
const THERMO = {
  temperature: ['temp'],
  energy: ['epair', 'ebond', 'eangle', 'ke', 'etotal', 'enthalpy'],
  pressure: ['press', 'pxx', 'pyy', 'pzz', 'pxy', 'pxz', 'pyz'],
  box: ['xlo', 'xhi', 'ylo', 'yhi', 'zlo', 'zhi'],
  density: ['density'],
};
const DUMPED = { position: ['xu', 'yu', 'zu'], velocity: ['vx', 'vy', 'vz'], force: ['fx', 'fy', 'fz'] };

/** Runs a case through either engine. `execute` takes a script and returns what it printed. */
export async function measure(
  { script }: ReferenceCase,
  folders: { readonly data: string; readonly scratch: string },
  execute: (script: string) => string | Promise<string>,
): Promise<Measurements> {
  const dump = join(folders.scratch, 'frames');
  const log = await execute(`
    comm_modify vel yes cutoff 3
    neigh_modify every 1 delay 0 check no
    ${script.replace(/\$d\/(\S+)/, (_, file: string) => `"${join(folders.data, file)}"`)}
    thermo_style custom step ${Object.values(THERMO).flat().join(' ')}
    thermo_modify format float %.17g
    dump frames all custom ${STEPS} "${dump}" ${Object.values(DUMPED).flat().join(' ')}
    dump_modify frames sort id format float %.17g
    run ${STEPS}
  `);
  const [{ rows }] = runsIn(log);
  const frames = readFileSync(dump, 'utf8').split('ITEM: TIMESTEP').slice(1);
  const [first, last] = frames.map((frame, place) => {
    const lines = frame
      .trim()
      .split(/ITEM: ATOMS.*\n/)[1]
      .split('\n');
    const table = lines.map((line) => line.trim().split(/\s+/).map(Number));
    return { ...byQuantity(THERMO, [rows[place].slice(1)]), ...byQuantity(DUMPED, table) };
  });
  // Positions and velocities at the start show in everything else, and would double the stored file.
  const { position: _position, velocity: _velocity, ...start } = first;
  return { first: start, last };
}

function byQuantity(columns: Record<string, string[]>, rows: readonly number[][]): Record<string, number[]> {
  const all = Object.values(columns).flat();
  return Object.fromEntries(
    Object.entries(columns).map(([name, own]) => [
      name,
      rows.flatMap((row) => own.map((column) => row[all.indexOf(column)])),
    ]),
  );
}

/** The largest difference in any quantity, relative to that quantity's largest value. */
export function worstDifference(measured: Measurements, expected: Measurements): { where: string; size: number } {
  let worst = { where: 'nowhere', size: 0 };
  for (const when of ['first', 'last'] as const) {
    for (const [name, wanted] of Object.entries(expected[when])) {
      const values = measured[when][name];
      // The forces in a perfect crystal are rounding errors, so they are measured against those that follow.
      const scale = Math.max(...[...wanted, ...expected.last[name]].map(Math.abs));
      const errors = wanted.map((value, place) => Math.abs(values[place] - value));
      const size = values.length === wanted.length ? Math.max(...errors) / scale : Infinity;
      if (!(size <= worst.size))
        worst = { where: `${name} on the ${when} step`, size: Number.isNaN(size) ? Infinity : size };
    }
  }
  return worst;
}
