import '../../src/index.js';
import { currentHost } from '../../src/host/host.js';
import { Arena } from '../../src/kernel/arena.js';
import { Program } from '../../src/parallel/program.js';
import { Team } from '../../src/parallel/team.js';

const arena = new Arena();

/** Lends memory, and a function that compiles phases and runs them once. */
export async function withKernels(threads, work) {
  arena.reset();
  const team = new Team(currentHost(), arena.memory, threads);
  try {
    return await work(arena, async (phasesOf) => {
      const program = new Program(arena, team);
      const phases = phasesOf(program);
      await program.load();
      for (const phase of phases) await phase.run();
    });
  } finally {
    team.close();
  }
}
