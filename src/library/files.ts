export type { AtomStyle } from '../formats/atom-styles.js';
export { type BeadFrameOptions, openBeadFrames } from '../formats/bead-frames.js';
export {
  type Checkpoint,
  readCheckpoint,
  type WriteCheckpointOptions,
  writeCheckpoint,
} from '../formats/checkpoint.js';
export { type ReadDataOptions, readDataFile } from '../formats/data-reader.js';
export { type WriteDataOptions, writeDataFile } from '../formats/data-writer.js';
export type { ComputedColumn } from '../formats/dump-columns.js';
export type { ColumnFormats } from '../formats/printf.js';
export { Trajectory } from '../formats/trajectory.js';
export type { H5mdElement, TrajectoryLayout, TrajectoryOptions } from '../formats/trajectory-options.js';
export { openTrajectory, type ReadTrajectoryOptions, readTrajectory } from '../formats/trajectory-reader.js';
