/** Changes a system to agree with one frame of a trajectory, which may hold other particles. */
import { checkInteger, LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES } from '../kernel/vector.js';
import { MAX_ID } from '../system/particles.js';
import type { System } from '../system/system.js';
import { renameLast } from './particle-ids.js';
import type { Field, RawFrame } from './raw-frame.js';
import { neededColumn } from './trajectory-reader.js';

export interface MergeOptions {
  readonly fields: readonly Field[];
  /** Whether particles that are in both take the frame's values. */
  readonly replace: boolean;
  /** Whether to remove the particles that the frame lacks, or all of them. */
  readonly trim: boolean;
  readonly purge: boolean;
  /** Whether to add the particles that the system lacks: with new ids, or keeping the frame's. */
  readonly add: 'yes' | 'keep' | 'no';
}

export interface MergeReport {
  readonly removed: number;
  readonly replaced: number;
  readonly added: number;
}

export function mergeFrame(system: System, frame: RawFrame, options: MergeOptions): MergeReport {
  const [{ particles }, { replace, trim, purge, add }] = [system, options];
  const fields = add === 'no' ? options.fields : [...options.fields, 'type' as const];
  for (const field of fields) neededColumn(frame, field);
  const ids = checkedIds(system, frame, purge, fields.includes('type'));
  const [inFrame, before] = [new Uint8Array(particles.count), particles.count];
  for (const id of purge ? [] : ids) inFrame[particles.indexOf(id)] = 1;
  if (trim || purge) system.removeParticles(particles.where((index) => !inFrame[index]));

  const kept = particles.count;
  let added = 0;
  const indices = ids.map((id) => {
    const index = particles.indexOf(id);
    return index >= 0 ? (replace ? index : -1) : add === 'no' ? -1 : kept + added++;
  });
  particles.append({ types: new Int32Array(added), positions: new Float64Array(3 * added) });
  for (const field of fields) copyField(system, frame, field, indices);
  if (add === 'keep')
    renameLast(
      particles,
      ids.filter((_, row) => indices[row] >= kept),
    );
  system.box = frame.box ?? system.box;
  system.check();
  system.settle();
  return {
    removed: before - kept,
    replaced: replace ? indices.filter((index) => index >= 0).length - added : 0,
    added,
  };
}

function checkedIds(system: System, frame: RawFrame, purge: boolean, withTypes: boolean): Int32Array {
  const [{ particles }, { id, type }] = [system, frame.columns];
  if (!id && !purge && frame.count !== particles.count) {
    throw new LamellaError(
      `the frame has ${frame.count} particles without ids, and the system has ${particles.count}`,
      'Use a file that holds every particle, or one with ids.',
    );
  }
  const seen = new Set<number>();
  return new Int32Array(frame.count).map((_, row) => {
    try {
      if (withTypes && type) system.checkType(type[row]);
      if (!id) return purge ? row + 1 : particles.ids[row];
      if (seen.has(id[row])) throw new LamellaError(`particle ${id[row]} is in the frame twice`, 'Check the file.');
      seen.add(id[row]);
      return checkInteger('the id', id[row], 1, MAX_ID);
    } catch (error) {
      throw error instanceof LamellaError && frame.locate ? error.at(frame.locate(row)) : error;
    }
  });
}

function copyField({ particles, box }: System, frame: RawFrame, field: Field, indices: Int32Array): void {
  const axis = AXES.find((each) => field.endsWith(AXIS_NAMES[each]));
  if (axis === box.dimension) return;
  const { types, charges, positions, velocities, images } = particles;
  const targets: Record<string, Int32Array | Float64Array> = { t: types, q: charges, v: velocities, i: images };
  const target = targets[field[0]] ?? positions;
  for (const [row, value] of neededColumn(frame, field).entries()) {
    if (indices[row] < 0) continue;
    const at = axis === undefined ? indices[row] : 3 * indices[row] + axis;
    target[at] = value;
    if (target === positions && !frame.wrapped) images[at] = 0;
  }
}
