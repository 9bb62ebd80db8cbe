import type { RunReport, Simulation } from '../library.js';
import { runSummary } from './run-summary.js';
import type { Session } from './session.js';

/** Hands the simulation the forces, stages and time step that the script has set. */
export function equip({ simulation, system, timestep, forceField, fixes, log }: Session): Simulation {
  simulation.timestep = timestep;
  simulation.forces = forceField.forcesFor(system, (message) => log.warn(message));
  simulation.stages = [...fixes.values()].flatMap((fix) => fix.stage?.() ?? []);
  return simulation;
}

/** Lets `go` run the simulation with all of the script's output, and prints the summary. */
export async function runWith(session: Session, go: (simulation: Simulation) => Promise<RunReport>): Promise<void> {
  if (session.halted) return;
  const simulation = equip(session);
  simulation.observers = [
    ...session.computes.observers(),
    ...[...session.fixes.values()].flatMap(({ observer }) => observer ?? []),
    session.thermo.observer(),
    ...session.dumps.observers(),
  ];
  session.running = true;
  const report = await go(simulation);
  session.running = false;
  for (const line of runSummary(report, session.system.particles.count)) session.log.print(line);
}
