/** The WebAssembly binary format, as far as kernels need it: functions of i32 arguments on one shared memory. */

export const I32 = 0x7f;
export const V128 = 0x7b;
export type ValueType = typeof I32 | typeof V128;

export const MAX_PAGES = 65536;

export interface FunctionCode {
  readonly name: string;
  readonly parameters: number;
  readonly locals: readonly ValueType[];
  readonly body: readonly number[];
}

export function unsignedLeb(value: number): number[] {
  const bytes: number[] = [];
  let rest = value >>> 0;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  return [...bytes, rest];
}

export function signedLeb(value: number): number[] {
  const bytes: number[] = [];
  let rest = value | 0;
  for (; rest > 0x3f || rest < -0x40; rest >>= 7) bytes.push((rest & 0x7f) | 0x80);
  return [...bytes, rest & 0x7f];
}

type Bytes = ArrayLike<number>;

function joined(parts: readonly Bytes[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

const sized = (bytes: Bytes): Bytes => joined([unsignedLeb(bytes.length), bytes]);
const list = (items: readonly Bytes[]): Bytes => joined([unsignedLeb(items.length), joined(items)]);
const text = (name: string): Bytes => sized(new TextEncoder().encode(name));
const section = (id: number, content: Bytes): Bytes => joined([[id], sized(content)]);

/** Every function is exported under its index, and named for profilers. */
export function encodeModule(functions: readonly FunctionCode[]): Uint8Array<ArrayBuffer> {
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const signatures = functions.map(({ parameters }) =>
    joined([[0x60], sized(Array<number>(parameters).fill(I32)), [0]]),
  );
  const sharedMemory = joined([text('env'), text('memory'), [0x02, 0x03, 1], unsignedLeb(MAX_PAGES)]);
  const exports = functions.map((_, index) => joined([text(String(index)), [0x00], unsignedLeb(index)]));
  const bodies = functions.map(({ locals, body }) =>
    sized(joined([list(locals.map((type) => [1, type])), body, [0x0b]])),
  );
  const names = functions.map(({ name }, index) => joined([unsignedLeb(index), text(name)]));
  return joined([
    header,
    section(1, list(signatures)),
    section(2, list([sharedMemory])),
    section(3, list(functions.map((_, index) => unsignedLeb(index)))),
    section(7, list(exports)),
    section(10, list(bodies)),
    section(0, joined([text('name'), section(1, list(names))])),
  ]);
}
