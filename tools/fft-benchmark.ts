/** Times real transforms beside FFTW's, in turns: fft-benchmark [EDGE...]. It needs a C compiler and FFTW's headers. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { currentHost } from '../src/host/host.js';
import { Arena } from '../src/kernel/arena.js';
import { double, type Lanes, single } from '../src/kernel/wasm/lanes.js';
import { Fft } from '../src/mesh/fft/fft.js';
import { Modes } from '../src/mesh/modes.js';
import { Program } from '../src/parallel/program.js';
import { Team } from '../src/parallel/team.js';
import { asTool, inScratchFolder, median, printTable, runProgram } from './programs.js';

const ROUNDS = 5;

/** Prints the seconds of one forward transform with a measured plan. */
const PEER = `
#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
int main(int count, char **words) {
  int edge = atoi(words[1]), repeats = atoi(words[2]), size = edge * edge * edge;
  REAL *field = NAME(alloc_real)(size);
  NAME(plan) plan = NAME(plan_dft_r2c_3d)(edge, edge, edge, field, NAME(alloc_complex)(size), FFTW_MEASURE);
  for (int at = 0; at < size; at++) field[at] = drand48();
  clock_t start = clock();
  for (int turn = 0; turn < repeats; turn++) NAME(execute)(plan);
  printf("%g", (double)(clock() - start) / CLOCKS_PER_SEC / repeats);
}`;

async function ownTimer(edge: number, lanes: Lanes): Promise<(repeats: number) => number> {
  const arena = new Arena();
  const [modes, program] = [
    new Modes(arena, lanes, [edge, edge, edge]),
    new Program(arena, new Team(currentHost(), arena.memory, 1)),
  ];
  const fft = new Fft(arena, modes, { threads: 1 });
  const field = fft.field();
  for (const at of field.keys()) field[at] = Math.random();
  const phases = fft.forward(program, field, modes.spectrum());
  await program.load();
  return (repeats) => {
    const start = performance.now();
    for (let turn = 0; turn < repeats; turn++) for (const phase of phases) void phase.run();
    return (performance.now() - start) / 1000 / repeats;
  };
}

await asTool(() =>
  inScratchFolder(async (folder) => {
    const edges = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [32, 60, 64, 96];
    const rows = [['Mesh', 'Lamella, ms', 'FFTW, ms', 'Ratio']];
    writeFileSync(join(folder, 'peer.c'), PEER);
    for (const [lanes, real, suffix] of [
      [single, 'float', 'f'],
      [double, 'double', ''],
    ] as const) {
      runProgram(
        ['cc', '-O2', `-DREAL=${real}`, `-DNAME(x)=fftw${suffix}_##x`, 'peer.c', `-lfftw3${suffix}`, '-o', 'peer'],
        folder,
      );
      for (const edge of edges) {
        const [time, repeats] = [await ownTimer(edge, lanes), Math.ceil(5e7 / edge ** 3)];
        time(repeats);
        const rounds = Array.from({ length: ROUNDS }, () => {
          const [ours, theirs] = [time(repeats), Number(runProgram(['./peer', `${edge}`, `${repeats}`], folder))];
          return [1000 * ours, 1000 * theirs, ours / theirs];
        });
        rows.push([
          `${edge}^3 f${8 * lanes.bytes}`,
          ...[0, 1, 2].map((column) => median(rounds.map((round) => round[column])).toPrecision(3)),
        ]);
      }
    }
    printTable(rows);
  }),
);
