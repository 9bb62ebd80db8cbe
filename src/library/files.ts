export type { AtomStyle } from '../formats/atom-styles.js';
export { type ReadDataOptions, readDataFile } from '../formats/data-reader.js';
export { type WriteDataOptions, writeDataFile } from '../formats/data-writer.js';
export { type ReadTrajectoryOptions, readTrajectory } from '../formats/dump-reader.js';
export type { ColumnFormats } from '../formats/printf.js';
export { type ComputedColumn, Trajectory, type TrajectoryOptions } from '../formats/trajectory.js';
