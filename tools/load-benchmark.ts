/** Times the reading of large data files and the writing of dumps, beside the LAMMPS that $LAMMPS names. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import seedrandom from 'seedrandom';
import { Box, type Point, System, writeDataFile } from '../src/index.js';
import { asTool, inScratchFolder, LAMELLA, printTable, runProgram } from './programs.js';

const CHAIN_LENGTH = 10;
const DUMP_FRAMES = 20;
const REPEATS = 3;

/** Short chains, or single particles, at density 3. Every number has all of its digits. */
function melt(count: number, bonded: boolean): System {
  const [side, random] = [Math.cbrt(count / 3), seedrandom('load')];
  const system = new System({ box: new Box({ hi: [side, side, side] }), particleTypes: 1, bondTypes: Number(bonded) });
  const near = ([x, y, z]: Point, reach: number): Point => [
    x + reach * (random() - 0.5),
    y + reach * (random() - 0.5),
    z + reach * (random() - 0.5),
  ];
  system.setMass(1, 1);
  let position: Point = [0, 0, 0];
  for (let index = 0; index < count; index++) {
    const linked = bonded && index % CHAIN_LENGTH > 0;
    position = near(position, linked ? 1 : side);
    const molecule = bonded ? 1 + Math.floor(index / CHAIN_LENGTH) : 0;
    const id = system.addParticle({ type: 1, position, velocity: near([0, 0, 0], 3), molecule });
    if (linked) system.bonds.add(1, [id - 1, id]);
  }
  return system;
}

/** The least processor time of a few runs of the whole program, start-up included. */
function secondsOf(program: readonly string[], script: string, folder: string): number {
  writeFileSync(join(folder, 'in'), script);
  const timed = ['sh', '-c', '"$@" -in in -log none -screen none && times', 'sh', ...program];
  const once = (): number =>
    [...runProgram(timed, folder).matchAll(/(\d+)m([\d.]+)s/g)].reduce(
      (total, [, minutes, seconds]) => total + 60 * Number(minutes) + Number(seconds),
      0,
    );
  return Math.min(...Array.from({ length: REPEATS }, once));
}

export interface FileTiming {
  readonly task: string;
  readonly lamella: number;
  /** Undefined without a LAMMPS. */
  readonly lammps: number | undefined;
}

/** Processor seconds to read `count` particles, and to dump a tenth as many. */
export function timeFiles(lammps: string | undefined, count = 1_000_000): Promise<FileTiming[]> {
  return inScratchFolder((folder) => {
    const time = (task: string, script: string, baseline?: string): FileTiming => {
      const net = (program: readonly string[]): number =>
        secondsOf(program, script, folder) - (baseline ? secondsOf(program, baseline, folder) : 0);
      return { task, lamella: net([...LAMELLA, '--threads', '1']), lammps: lammps ? net([lammps]) : undefined };
    };
    const reading = (atomStyle: 'atomic' | 'molecular', particles: number): string => {
      writeDataFile(join(folder, 'data'), melt(particles, atomStyle !== 'atomic'), { atomStyle });
      return `atom_style ${atomStyle}\nread_data data\n`;
    };
    const timings = (['atomic', 'molecular'] as const).map((style) =>
      time(`read ${count} ${style}`, reading(style, count)),
    );
    const [setUp, run] = [`${reading('atomic', count / 10)}fix move all nve\n`, `run ${DUMP_FRAMES - 1}\n`];
    const dump = 'dump frames all custom 1 frames id type x y z vx vy vz\n';
    return [...timings, time(`dump ${DUMP_FRAMES} frames of ${count / 10}`, setUp + dump + run, setUp + run)];
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  await asTool(async () => {
    const timings = await timeFiles(process.env.LAMMPS, Number(process.argv[2] ?? 1_000_000));
    printTable([
      ['Processor seconds', 'Lamella', 'LAMMPS'],
      ...timings.map(({ task, lamella, lammps }) => [task, lamella.toFixed(2), lammps?.toFixed(2) ?? 'set LAMMPS']),
    ]);
  });
}
