/**
 * The bytes of a checkpoint: a signature, the version and the length of the text as 32-bit numbers, JSON text, the
 * arrays that the text stands in for, and a CRC-32 of all that. Numbers are little-endian.
 */
import type { Saved } from '../engine/saved.js';
import { LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import { crc32, unpacked } from './gzip.js';

export const CHECKPOINT_VERSION = 1;

const SIGNATURE = 'Lamella checkpoint\n\0';
const LAMMPS_SIGNATURE = 'LammpS RestartT';
const HEADER_BYTES = SIGNATURE.length + 8;
const ARRAYS = { f64: Float64Array, i32: Int32Array };

const bytesOf = (values: ArrayBufferView): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

/** What JSON cannot hold is written as an object with the key "$". Other keys that start with $ get a second. */
function toJson(value: Saved | undefined, arrays: Uint8Array[]): unknown {
  if (typeof value === 'number' && (!Number.isFinite(value) || Object.is(value, -0)))
    return { $: 'number', text: Object.is(value, -0) ? '-0' : String(value) };
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Float64Array || value instanceof Int32Array) {
    arrays.push(bytesOf(value));
    return { $: value instanceof Float64Array ? 'f64' : 'i32', length: value.length };
  }
  if (Array.isArray(value)) return value.map((item) => toJson(item, arrays));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key.replace(/^\$/, '$$$$'), toJson(item, arrays)]),
  );
}

function fromJson(value: unknown, take: (bytes: number) => ArrayBuffer): Saved {
  if (typeof value !== 'object' || value === null) return value as Saved;
  if (Array.isArray(value)) return value.map((item) => fromJson(item, take));
  const { $: kind, text, length } = value as { $?: keyof typeof ARRAYS | 'number'; text: string; length: number };
  if (kind === 'number') return Number(text);
  if (kind) return new ARRAYS[kind](take(length * ARRAYS[kind].BYTES_PER_ELEMENT));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key.replace(/^\$/, ''), fromJson(item, take)]));
}

/** An older file of the same name stays whole until the new one is. */
export function saveCheckpointFile(path: string, content: Saved): void {
  const arrays: Uint8Array[] = [];
  const text = new TextEncoder().encode(JSON.stringify(toJson(content, arrays)));
  const header = [new TextEncoder().encode(SIGNATURE), bytesOf(Uint32Array.of(CHECKPOINT_VERSION, text.length))];
  const file = currentHost().createFile(path, 'replace');
  let checksum = 0;
  for (const part of [...header, text, ...arrays]) {
    file.write(part);
    checksum = crc32(part, checksum);
  }
  file.write(bytesOf(Uint32Array.of(checksum)));
  file.close();
}

export const damaged = (path: string, cause: string): LamellaError =>
  new LamellaError(
    `the checkpoint "${path}" is damaged: ${cause}`,
    'Copy it again, in binary mode, or use an earlier one.',
  );

function checkSignature(start: Uint8Array, path: string): void {
  const text = String.fromCharCode(...start.subarray(0, SIGNATURE.length));
  if (text === SIGNATURE) return;
  if (text.startsWith(LAMMPS_SIGNATURE)) {
    throw new LamellaError(
      `"${path}" is a binary restart file of LAMMPS`,
      `Convert it with the LAMMPS that wrote it: lmp -restart2data "${path}" converted.data. Then use read_data, with the units and styles before it.`,
    );
  }
  if (text.startsWith(SIGNATURE.slice(0, -2)) || SIGNATURE.startsWith(text))
    throw damaged(path, 'its start is missing or changed');
  throw new LamellaError(
    `"${path}" is not a checkpoint of Lamella`,
    'Check the name. A data file is read with read_data.',
  );
}

function readWhole(path: string): Uint8Array {
  const blocks: Uint8Array[] = [];
  for (const block of unpacked(currentHost().readBlocks(path), path)) {
    if (blocks.length === 0) checkSignature(block, path);
    blocks.push(new Uint8Array(block));
  }
  const whole = new Uint8Array(blocks.reduce((size, { length }) => size + length, 0));
  blocks.reduce((at, block) => {
    whole.set(block, at);
    return at + block.length;
  }, 0);
  return whole;
}

export function loadCheckpointFile(path: string): Saved {
  const bytes = readWhole(path);
  const [numbers, end] = [new DataView(bytes.buffer), bytes.length - 4];
  if (end < HEADER_BYTES || crc32(bytes.subarray(0, end)) !== numbers.getUint32(end, true))
    throw damaged(path, 'it was cut short or changed, since its checksum does not fit');
  const version = numbers.getUint32(SIGNATURE.length, true);
  if (version > CHECKPOINT_VERSION) {
    throw new LamellaError(
      `"${path}" has format version ${version}, and this Lamella reads up to ${CHECKPOINT_VERSION}`,
      'Update Lamella.',
    );
  }
  let at = HEADER_BYTES;
  const take = (length: number): ArrayBuffer => {
    if (!(length >= 0 && at + length <= end)) throw damaged(path, 'a part of it runs past its end');
    at += length;
    return bytes.buffer.slice(at - length, at) as ArrayBuffer;
  };
  return fromJson(JSON.parse(new TextDecoder().decode(take(numbers.getUint32(HEADER_BYTES - 4, true)))), take);
}
