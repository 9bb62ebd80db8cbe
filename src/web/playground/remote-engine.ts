import type { Answer, EngineCalls, Question } from './messages.js';

/** The address of the worker's code, which the page holds gzipped, in base 64. */
export async function unpackEngine(packed: string): Promise<string> {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const code = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return URL.createObjectURL(new Blob([await new Response(code).arrayBuffer()], { type: 'text/javascript' }));
}

export class Closed extends Error {}

/** The engine, in a worker. */
export class RemoteEngine {
  private readonly worker: Worker;
  private readonly waiting = new Set<(reason: Error) => void>();
  private failure: Error | undefined;

  constructor(address: string) {
    this.worker = new Worker(address);
    this.worker.onerror = ({ message }) =>
      this.close(
        new Error(
          `The engine has failed: ${message || 'it could not start'}. It needs WebAssembly with SIMD and shared memory.`,
        ),
      );
  }

  get isOpen(): boolean {
    return !this.failure;
  }

  call<Name extends keyof EngineCalls>(
    name: Name,
    ...values: Parameters<EngineCalls[Name]>
  ): Promise<Awaited<ReturnType<EngineCalls[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const { port1, port2 } = new MessageChannel();
      this.waiting.add(reject);
      port1.onmessage = ({ data }: MessageEvent<Answer>) => {
        this.waiting.delete(reject);
        port1.close();
        if ('fault' in data) reject(new Error(`The engine has failed: ${data.fault}`));
        else resolve(data.value as Awaited<ReturnType<EngineCalls[Name]>>);
      };
      this.worker.postMessage({ name, values } satisfies Question<Name>, [port2]);
    });
  }

  /** Ends it at once, with its threads and its files. */
  close(reason: Error = new Closed()): void {
    this.failure ??= reason;
    this.worker.terminate();
    for (const reject of this.waiting) reject(reason);
  }
}
