/**
 * Plain data as bytes, for a page: the length of a JSON text, the text, and then the typed arrays that it points to.
 * Both ends come from one build, so it has no version.
 */
const ARRAYS = { Float32Array, Float64Array, Int32Array, Uint32Array };
type Kind = keyof typeof ARRAYS;
/** JSON has no NaN or Infinity. */
type StandIn =
  { readonly $number: string } | { readonly $array: Kind; readonly start: number; readonly length: number };

const LENGTH_BYTES = 4;
const aligned = (bytes: number): number => 8 * Math.ceil(bytes / 8);

export function pack(data: unknown): Uint8Array {
  const parts: [start: number, bytes: Uint8Array][] = [];
  let size = 0;
  const json = JSON.stringify(data, (_, value: unknown): StandIn | unknown => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const [start, { buffer, byteOffset, byteLength, length }] = [size, value as Float32Array];
    parts.push([start, new Uint8Array(buffer, byteOffset, byteLength)]);
    size += aligned(byteLength);
    return { $array: value.constructor.name, start, length };
  });
  const text = new TextEncoder().encode(json);
  const head = aligned(LENGTH_BYTES + text.length);
  const packet = new Uint8Array(head + size);
  new DataView(packet.buffer).setUint32(0, text.length, true);
  packet.set(text, LENGTH_BYTES);
  for (const [start, bytes] of parts) packet.set(bytes, head + start);
  return packet;
}

export function unpack<T>(packet: ArrayBuffer): T {
  const length = new DataView(packet).getUint32(0, true);
  const text = new TextDecoder().decode(new Uint8Array(packet, LENGTH_BYTES, length));
  return JSON.parse(text, (_, value: StandIn | null) => {
    if (typeof value !== 'object' || value === null) return value;
    if ('$number' in value) return Number(value.$number);
    return '$array' in value
      ? new ARRAYS[value.$array](packet, aligned(LENGTH_BYTES + length) + value.start, value.length)
      : value;
  });
}
