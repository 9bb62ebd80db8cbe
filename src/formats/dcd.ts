/** DCD, in the CHARMM layout that LAMMPS and NAMD write: Fortran records, each between two copies of its length. */

import { unwrappedPositions } from '../analysis/attributes.js';
import type { Frame } from '../engine/contracts.js';
import { LamellaError, warnOnConsole } from '../errors.js';
import { currentHost, type OutputFile } from '../host/host.js';
import { AXES } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import type { Box } from '../system/box.js';
import { CutShort, unpacked } from './gzip.js';
import { boxOfShape, type FrameRequest, type RawFrame } from './raw-frame.js';
import { type FrameWriter, otherParticles, sameNumbers, type TrajectoryOptions } from './trajectory-options.js';

/** Places in the first record, in words of four bytes. */
const AT = { frames: 1, first: 2, interval: 3, last: 4, fixed: 9, timestep: 10, cell: 11, fourth: 12, version: 20 };
const [CONTROL_BYTES, CELL_BYTES, TITLE_BYTES, CHARMM_VERSION] = [84, 48, 80, 24];
const MAX_TITLES = 1000;

const encoder = new TextEncoder();

export const isDcd = (start: Uint8Array): boolean => String.fromCharCode(...start.subarray(4, 8)) === 'CORD';

/** With the cosines of the angles between the lengths: a, gamma, b, beta, alpha, c. */
function cellOf({ lengths: [lx, ly, lz], tilt: [xy, xz, yz] }: Box): Float64Array {
  const [b, c] = [Portable.hypot(xy, ly), Portable.hypot(xz, yz, lz)];
  return Float64Array.of(lx, xy / b, b, xz / c, (xy * xz + ly * yz) / (b * c), c);
}

function boxOfCell(own: Box, [a, gamma, b, beta, alpha, c]: number[]): Box | undefined {
  if (a === 0 && b === 0) return undefined;
  // Some programs give the angles in degrees.
  const inDegrees = [alpha, beta, gamma].some((angle) => Math.abs(angle) > 1);
  const cos = (angle: number): number => (inDegrees ? Portable.sin(((90 - angle) * Math.PI) / 180) : angle);
  const [xy, xz] = [b * cos(gamma), c * cos(beta)];
  const ly = Math.sqrt(b * b - xy * xy);
  const yz = (b * c * cos(alpha) - xy * xz) / ly;
  return boxOfShape(own, [a, ly, Math.sqrt(c * c - xz * xz - yz * yz)], [xy, xz, yz]);
}

class Records {
  /** Of the whole records so far. */
  bytesRead = 0;
  littleEndian = true;
  private readonly blocks: Generator<Uint8Array>;
  private block: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly path: string,
    blocks?: Generator<Uint8Array>,
  ) {
    this.blocks = blocks ?? unpacked(currentHost().readBlocks(path), path);
  }

  get done(): boolean {
    if (this.block.length === 0) this.block = this.blocks.next().value ?? this.block;
    return this.block.length === 0;
  }

  next(least: number, most = least): DataView {
    const marker = this.take(4);
    if (this.bytesRead === 0) this.littleEndian = marker.getInt32(0, true) === least;
    const size = marker.getInt32(0, this.littleEndian);
    const record = size >= least && size <= most ? this.take(size) : undefined;
    if (!record || this.take(4).getInt32(0, this.littleEndian) !== size) {
      throw new LamellaError(
        `"${this.path}" is not a DCD file, or is damaged near byte ${this.bytesRead}`,
        'Check the name, or copy it again from where it was written.',
      );
    }
    this.bytesRead += size + 8;
    return record;
  }

  header(): { count: number; first: number; interval: number; timestep: number; hasCell: boolean } {
    const control = this.next(CONTROL_BYTES);
    const word = (place: number): number => control.getInt32(4 * place, this.littleEndian);
    const isCharmm = word(AT.version) !== 0;
    if (word(AT.fixed) !== 0 || (isCharmm && word(AT.fourth) !== 0)) {
      throw new LamellaError(`"${this.path}" has fixed atoms or a fourth dimension`, 'Write it again without them.');
    }
    this.next(4, 4 + MAX_TITLES * TITLE_BYTES);
    return {
      count: this.next(4).getInt32(0, this.littleEndian),
      first: word(AT.first),
      interval: Math.max(1, word(AT.interval)),
      timestep: control.getFloat32(4 * AT.timestep, this.littleEndian),
      hasCell: isCharmm && word(AT.cell) !== 0,
    };
  }

  close(): void {
    this.blocks.return(undefined);
  }

  private take(size: number): DataView {
    const bytes = new Uint8Array(size);
    for (let filled = 0; filled < size; ) {
      if (this.done) throw new CutShort(this.path);
      const part = this.block.subarray(0, size - filled);
      bytes.set(part, filled);
      [filled, this.block] = [filled + part.length, this.block.subarray(part.length)];
    }
    return new DataView(bytes.buffer);
  }
}

/** Frames are counted as they come, since a run that was killed may have left the header behind. */
export function* readDcd({ path, system, checkCount, place = 0, excerpt }: FrameRequest): Generator<RawFrame> {
  const records = new Records(path, excerpt?.blocks);
  try {
    const { count, first, interval, hasCell } = records.header();
    const [{ littleEndian }, own] = [records, system.box];
    checkCount(count);
    for (let step = first + place * interval; !records.done; step += interval) {
      const cell = hasCell ? records.next(CELL_BYTES) : undefined;
      const [x, y, z] = AXES.map(() => {
        const [record, values] = [records.next(4 * count), new Float64Array(count)];
        for (let row = 0; row < count; row++) values[row] = record.getFloat32(4 * row, littleEndian);
        return values;
      });
      const shape = cell && Array.from({ length: 6 }, (_, place) => cell.getFloat64(8 * place, littleEndian));
      yield { step, count, box: shape && boxOfCell(own, shape), cornerless: true, columns: { x, y, z } };
    }
  } finally {
    records.close();
  }
}

/** Every frame has the same size. */
export function dcdSizes(path: string): { headerBytes: number; frameBytes: number } {
  const records = new Records(path);
  try {
    const { count, hasCell } = records.header();
    return {
      headerBytes: records.bytesRead,
      frameBytes: (hasCell ? CELL_BYTES + 8 : 0) + 3 * (4 * Math.max(0, count) + 8),
    };
  } finally {
    records.close();
  }
}

function asRecords(...parts: readonly (Int32Array | Uint8Array | Float32Array | Float64Array)[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((total, { byteLength }) => total + byteLength + 8, 0));
  let at = 0;
  for (const { buffer, byteLength } of parts) {
    bytes.set(new Uint8Array(buffer), at + 4);
    for (const place of [at, at + 4 + byteLength]) new DataView(bytes.buffer).setInt32(place, byteLength, true);
    at += byteLength + 8;
  }
  return bytes;
}

export class DcdWriter implements FrameWriter {
  private readonly file: OutputFile;
  private header = { count: 0, first: 0, interval: 1, timestep: 0 };
  private frames = 0;
  private ids: Int32Array | undefined;
  private last: Pick<Frame, 'step' | 'time'> | undefined;
  private warned = false;

  constructor(
    private readonly path: string,
    append: boolean,
  ) {
    const size = append ? (currentHost().fileSize(path) ?? 0) : 0;
    const end = size > 0 ? this.resume(size) : undefined;
    this.file = currentHost().createFile(path, end ? 'update' : 'truncate');
    if (end) this.file.truncate(end);
  }

  /** Returns where the last whole frame ends. */
  private resume(size: number): number {
    const records = new Records(this.path);
    try {
      const header = records.header();
      if (!header.hasCell || !records.littleEndian || header.count < 0)
        throw new LamellaError(`"${this.path}" is another kind of DCD file`, 'Write the new frames to another file.');
      const frameBytes = CELL_BYTES + 12 * header.count + 4 * 8;
      [this.header, this.frames] = [header, Math.floor((size - records.bytesRead) / frameBytes)];
      return this.frames > 0 ? records.bytesRead + this.frames * frameBytes : 0;
    } finally {
      records.close();
    }
  }

  async write(frame: Frame, members: Int32Array, options: TrajectoryOptions): Promise<void> {
    const [state, { step, time }] = [await frame.glance(), frame];
    const ids = members.map((index) => state.ids[index]);
    if (this.frames === 0) this.start(frame, ids.length, options);
    if (ids.length !== this.header.count || !sameNumbers(this.ids ?? ids, ids)) throw otherParticles(this.path, step);
    const { header, last } = this;
    if (last && step > last.step) header.timestep = (time - last.time) / (step - last.step);
    if (step !== header.first + this.frames * header.interval || step >= 2 ** 31) this.warnOfSteps(step, options);
    const positions = options.unwrap ? unwrappedPositions(state) : state.positions;
    const along = AXES.map((axis) => new Float32Array(ids.length).map((_, row) => positions[3 * members[row] + axis]));
    this.file.write(asRecords(cellOf(frame.box), ...along));
    [this.frames, this.ids, this.last] = [this.frames + 1, ids, { step, time }];
    this.file.write(asRecords(this.control(step)), 0);
  }

  private start({ step, time }: Frame, count: number, { every }: TrajectoryOptions): void {
    this.header = {
      count,
      first: step,
      interval: typeof every === 'number' ? every : 1,
      timestep: step && time / step,
    };
    const titles = new Uint8Array(4 + TITLE_BYTES);
    titles[0] = 1;
    titles.set(encoder.encode('Written by Lamella'.padEnd(TITLE_BYTES)), 4);
    this.file.write(asRecords(this.control(step), titles, Int32Array.of(count)));
  }

  private control(step: number): Int32Array {
    const { first, interval, timestep } = this.header;
    const words = new Int32Array(CONTROL_BYTES / 4);
    words.set([this.frames, first, interval, step], AT.frames);
    [words[AT.cell], words[AT.version]] = [1, CHARMM_VERSION];
    new Float32Array(words.buffer)[AT.timestep] = timestep;
    new Uint8Array(words.buffer).set(encoder.encode('CORD'));
    return words;
  }

  private warnOfSteps(step: number, { onWarning = warnOnConsole }: TrajectoryOptions): void {
    const problem = `"${this.path}" can only hold evenly spaced steps below 2^31`;
    if (!this.warned) onWarning(`${problem}, so readers will misnumber its frames from step ${step} on`);
    this.warned = true;
  }

  close(): void {
    this.file.close();
  }
}
