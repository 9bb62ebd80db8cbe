import type { RunReport, Simulation } from '../library.js';
import { runSummary } from './run-summary.js';
import type { Session } from './session.js';
import { sightsOf } from './sights.js';

/** Hands the simulation the forces, stages and time step that the script has set. */
export function equip(session: Session): Simulation {
  const { simulation, system, timestep, substeps, forceField, adjustments, fixes, log } = session;
  simulation.timestep = timestep;
  simulation.substeps = substeps;
  simulation.forces = forceField.forcesFor(system, (message) => log.warn(message));
  simulation.stages = [...adjustments.stages(), ...[...fixes.values()].flatMap((fix) => fix.stage?.() ?? [])];
  return simulation;
}

/**
 * Lets `go` run the simulation with all of the script's output, and prints the summary. `rest` is the command that
 * would finish the run from a checkpoint. After fix halt, nothing is run.
 */
export async function runWith<R extends RunReport>(
  session: Session,
  go: (simulation: Simulation) => Promise<R>,
  rest?: string,
): Promise<R | undefined> {
  if (session.halted) return undefined;
  const { computes, fixes, thermo, dumps, checkpoints, inheritance, log, options } = session;
  for (const warning of inheritance.end()) log.warn(warning);
  const simulation = equip(session);
  simulation.observers = [
    ...computes.observers(),
    ...[...fixes.values()].flatMap(({ observer }) => observer ?? []),
    thermo.observer(),
    ...dumps.observers(),
    ...checkpoints.observers(rest),
    ...(options.onlooker ? [options.onlooker(sightsOf(session))] : []),
  ];
  session.running = true;
  const report = await go(simulation);
  session.running = false;
  for (const each of [session.adjustments, ...fixes.values()]) each.afterRun?.();
  for (const line of runSummary(report, session.system.particles.count)) log.print(line);
  for (const fix of fixes.values()) fix.summarise?.();
  return report;
}
