import type { RunReport, Simulation } from '../library.js';
import { forcesOf } from './commands/forces.js';
import { runSummary } from './run-summary.js';
import type { Session } from './session.js';

/** Hands the simulation all that the script has set, lets `go` run it, and prints the summary. */
export async function runWith(session: Session, go: (simulation: Simulation) => Promise<RunReport>): Promise<void> {
  const { simulation, system, log } = session;
  const fixes = [...session.fixes.values()];
  system.specialWeights = session.specialWeights;
  simulation.timestep = session.timestep;
  simulation.forces = forcesOf(session);
  simulation.stages = fixes.flatMap(({ stage }) => stage ?? []);
  simulation.observers = [
    ...fixes.flatMap(({ recorder }) => recorder ?? []),
    session.thermoTable.observer(session, session.thermoInterval),
    ...[...session.dumps.values()].map(({ trajectory }) => trajectory),
  ];
  session.running = true;
  const report = await go(simulation);
  session.running = false;
  for (const line of runSummary(report, system.particles.count)) log.print(line);
}
