import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runsIn } from '../programs.js';
import type { ReferenceCase } from './cases.js';

/** Each quantity's values, on the first step and after a short run. */
export type Measurements = Record<'first' | 'last', Record<string, number[]>>;

const STEPS = 20;
const THERMO = {
  temperature: ['temp'],
  energy: ['epair', 'ebond', 'eangle', 'edihed', 'eimp', 'ke', 'etotal', 'enthalpy'],
  pressure: ['press', 'pxx', 'pyy', 'pzz', 'pxy', 'pxz', 'pyz'],
  box: ['xlo', 'xhi', 'ylo', 'yhi', 'zlo', 'zhi'],
  density: ['density'],
};
const DUMPED = { position: ['xu', 'yu', 'zu'], velocity: ['vx', 'vy', 'vz'], force: ['fx', 'fy', 'fz'] };

const COMPUTES = `
  group odd id 1:999:2
  compute stress all stress/atom NULL
  compute part odd stress/atom NULL ke angle dihedral
  compute centroid all centroid/stress/atom NULL virial
  compute pe all pe/atom
  compute bonded all pe/atom bond improper
  compute ke all ke/atom
  compute sums all reduce sum c_stress[1] c_stress[4] c_pe
  compute most odd reduce max c_ke vx
  variable raw equal c_sums[3]`;
const indexed = (id: string, count: number): string[] =>
  Array.from({ length: count }, (_, place) => `c_${id}[${place + 1}]`);
const REDUCED = { sums: indexed('sums', 3), maxima: indexed('most', 2), 'sum in a formula': ['v_raw'] };
const PER_ATOM = {
  stress: indexed('stress', 6),
  'partial stress': indexed('part', 6),
  'centroid stress': indexed('centroid', 9),
  'energy of each': ['c_pe', 'c_bonded', 'c_ke'],
};

/** Runs a case through either engine. `execute` takes a script and returns what it printed. */
export async function measure(
  { script, perAtom }: ReferenceCase,
  folders: { readonly data: string; readonly scratch: string },
  execute: (script: string) => string | Promise<string>,
): Promise<Measurements> {
  const dump = join(folders.scratch, 'frames');
  const [printed, dumped] = perAtom
    ? [
        { ...THERMO, ...REDUCED },
        { ...DUMPED, ...PER_ATOM },
      ]
    : [THERMO, DUMPED];
  const log = await execute(`
    comm_modify vel yes cutoff 3
    neigh_modify every 1 delay 0 check no
    ${script.replace(/\$d\/(\S+)/, (_, file: string) => `"${join(folders.data, file)}"`)}
    ${perAtom ? COMPUTES : ''}
    thermo_style custom step ${Object.values(printed).flat().join(' ')}
    thermo_modify format float %.17g
    dump frames all custom ${STEPS} "${dump}" ${Object.values(dumped).flat().join(' ')}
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
    return { ...byQuantity(printed, [rows[place].slice(1)]), ...byQuantity(dumped, table) };
  });
  // What is said of each particle is kept for one step only, to keep the stored file small.
  const { position: _position, velocity: _velocity, ...start } = first;
  return { first: Object.fromEntries(Object.entries(start).filter(([name]) => !(name in PER_ATOM))), last };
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
