/** All that `lamella build` and its parser use of Node. The bundler puts this in place of every `node:` module. */
type Listener = (...values: unknown[]) => void;

export class EventEmitter {
  private readonly listeners = new Map<string, Listener[]>();

  on(event: string, listener: Listener): this {
    this.listeners.set(event, [...(this.listeners.get(event) ?? []), listener]);
    return this;
  }

  emit(event: string, ...values: unknown[]): void {
    for (const listener of this.listeners.get(event) ?? []) listener(...values);
  }

  listenerCount(event: string): number {
    return this.listeners.get(event)?.length ?? 0;
  }
}

export const dirname = (path: string): string => `${path}/..`;

/** In memory, a folder comes into being with its first file. */
export const mkdir = (): Promise<void> => Promise.resolve();
