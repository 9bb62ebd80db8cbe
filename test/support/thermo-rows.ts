/** The lines of the thermo tables in a run's output, headings included, as they were printed. */
export const thermoRows = (output) =>
  [...output.matchAll(/^Per MPI rank.*\n((?:.*\n)*?)Loop time/gm)].flatMap(([, table]) => table.trimEnd().split('\n'));
