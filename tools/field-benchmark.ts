/** Times iterations of field theory beside the transforms that FFTW would need for them. It needs a C compiler and FFTW. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readPlan } from '../src/fields/model/plan.js';
import { seedFields } from '../src/fields/seeds.js';
import { openSpace, Solver } from '../src/fields/solver.js';
import { Watch } from '../src/fields/watch.js';
import type { FieldCellOptions, FieldTheoryModel } from '../src/index.js';
import { inRepository, inScratchFolder, median, runProgram } from './programs.js';

const [EDGE, STEPS, ITERATIONS] = [32, 100, 8];
/** An extrapolated step is three transforms each way, and a chain is solved from both ends. */
const PAIRS = 3 * 2 * STEPS;

/** Prints the CPU seconds of those transforms, with measured plans. */
const PEER = `
#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
int main(void) {
  int edge = ${EDGE}, size = edge * edge * edge;
  double *field = fftw_alloc_real(size), *back = fftw_alloc_real(size);
  fftw_complex *modes = fftw_alloc_complex(size);
  fftw_plan forward = fftw_plan_dft_r2c_3d(edge, edge, edge, field, modes, FFTW_MEASURE);
  fftw_plan inverse = fftw_plan_dft_c2r_3d(edge, edge, edge, modes, back, FFTW_MEASURE);
  for (int at = 0; at < size; at++) field[at] = drand48();
  clock_t start = clock();
  for (int pair = 0; pair < ${4 * PAIRS}; pair++) { fftw_execute(forward); fftw_execute(inverse); }
  printf("%g", (double)(clock() - start) / CLOCKS_PER_SEC / 4);
}`;

const diblock = (cell: FieldCellOptions): FieldTheoryModel => ({
  method: 'scft',
  chiN: { 'A-B': 20 },
  molecule: [
    {
      blocks: [
        { type: 'A', length: 0.34 },
        { type: 'B', length: 0.66 },
      ],
    },
  ],
  cell: { mesh: EDGE, ...cell },
  solver: { step: 1 / STEPS, iterations: ITERATIONS, tolerance: 1e-13 },
});

const CELLS: Readonly<Record<string, FieldCellOptions>> = {
  'no symmetry': { phase: 'gyroid', symmetry: [], relax: false },
  'no symmetry, relaxing': { phase: 'gyroid', symmetry: [] },
  'tilted cell': { phase: 'random', lattice: 'triclinic', size: [4, 4, 4, 80, 85, 100] },
  'bcc, relaxing': { phase: 'bcc' },
  'gyroid, relaxing': { phase: 'gyroid' },
};

/** One thread is timed by the processor, as FFTW is, and several by the clock. */
async function timeCell(
  cell: FieldCellOptions,
  threads: number,
  rounds: number,
  peer: () => number,
): Promise<number[]> {
  const plan = readPlan(diblock(cell));
  const solver = new Solver(await openSpace(plan.grid, threads), new Watch({}));
  const now = (): number =>
    threads > 1 ? performance.now() / 1e3 : (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
  try {
    const start = solver.pose(plan).unknownsFrom(await seedFields(solver.space, plan));
    const times: number[][] = [];
    for (let round = 0; round <= rounds; round++) {
      const [began, before] = [now(), solver.watch.iterations];
      await solver.solve(plan, start, { descent: 0 });
      // A solve that has not converged evaluates its best point once more.
      const [ours, theirs] = [(now() - began) / (solver.watch.iterations - before + 1), peer()];
      if (round > 0) times.push([1000 * ours, 1000 * theirs, ours / theirs]);
    }
    return [0, 1, 2].map((column) => median(times.map((row) => row[column])));
  } finally {
    solver.space.close();
  }
}

/** In a process of its own, for long enough to fill the history of the mixer. */
function largeCell(folder: string, threads: number): string[] {
  const model = diblock({ phase: 'random', size: [52, 52], mesh: 512 });
  const program = `
    import { solveFields } from ${JSON.stringify(pathToFileURL(inRepository('dist/src/index.js')))};
    const model = ${JSON.stringify(model)};
    const { snapshot: start } = await solveFields({ ...model, cell: { ...model.cell, mesh: 128 } }, { threads: 1 });
    const began = performance.now();
    const { iterations } = await solveFields({ ...model, solver: { step: 0.01, iterations: 45 } }, { start, threads: ${threads} });
    console.log((performance.now() - began) / iterations, process.resourceUsage().maxRSS / 1024);`;
  writeFileSync(join(folder, 'large.mjs'), program);
  const [milliseconds, megabytes] = runProgram([process.execPath, 'large.mjs'], folder).split(' ').map(Number);
  return [`512^2, no symmetry, peak ${megabytes.toFixed(0)} MB`, milliseconds.toFixed(0), '-', '-'];
}

export const fieldTimes = (threads: number, rounds: number, large = true): Promise<string[][]> =>
  inScratchFolder(async (folder) => {
    writeFileSync(join(folder, 'peer.c'), PEER);
    runProgram(['cc', '-O2', 'peer.c', '-lfftw3', '-o', 'peer'], folder);
    const rows = [['diblock, 100 steps', 'iteration (ms)', "FFTW's transforms, one thread (ms)", 'ratio']];
    for (const [name, cell] of Object.entries(CELLS)) {
      const times = await timeCell(cell, threads, rounds, () => Number(runProgram(['./peer'], folder)));
      rows.push([`${EDGE}^3, ${name}`, ...times.map((value) => value.toPrecision(3))]);
    }
    return large ? [...rows, largeCell(folder, threads)] : rows;
  });
