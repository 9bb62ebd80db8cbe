import { formatNumber } from '../formats/printf.js';
import type { RunReport } from '../library.js';

const SECTION_ORDER = ['Pair', 'Bond', 'Kspace', 'React', 'Sort', 'Move', 'Output', 'Other'];

/** What is printed after a run. The first line has the form that LAMMPS's log parsers look for. */
export function runSummary({ steps, seconds, threads, sections }: RunReport, particles: number): string[] {
  const loop = `Loop time of ${formatNumber('%g', seconds)} on ${threads} procs for ${steps} steps with ${particles} atoms`;
  if (steps === 0) return [loop, ''];
  const [rate, throughput] = [steps / seconds, (steps * particles) / seconds / 1e6].map((value) =>
    formatNumber('%.3f', value),
  );
  const rows = Object.entries(sections)
    .sort(([a], [b]) => SECTION_ORDER.indexOf(a) - SECTION_ORDER.indexOf(b))
    .map(([name, time]) =>
      [name.padEnd(7), formatNumber('%10.4f', time), formatNumber('%7.1f', (100 * time) / seconds)].join(' | '),
    );
  return [
    loop,
    '',
    `Performance: ${rate} timesteps/s, ${throughput} Matom-step/s`,
    '',
    'Section |    seconds | % total',
    '------------------------------',
    ...rows,
    '',
  ];
}
