import type { Arena } from '../kernel/arena.js';
import { defineRoutine, type Routine } from '../kernel/wasm/control.js';
import { ModuleBuilder } from '../kernel/wasm/emitter.js';
import type { Int } from '../kernel/wasm/int.js';
import type { Pending, Team } from './team.js';

/** A part of a step. The next one starts when all threads have finished it. */
export interface Phase {
  /** The row of the time breakdown that it counts towards. */
  readonly section: string;
  run(): Pending;
}

/** Runs a kernel on a range of items, across the team. */
export type Job = (items: number, firstItem?: number) => Pending;

/** The kernels of one simulation: written here, then compiled together and loaded on every thread. */
export class Program {
  private readonly module: ModuleBuilder;
  private readonly written: { key: readonly unknown[]; value: unknown }[] = [];

  constructor(
    arena: Arena,
    private readonly team: Team,
  ) {
    this.module = new ModuleBuilder((bytes) => arena.constant(bytes));
  }

  /** A function for kernels to call. */
  routine(name: string, body: (...parameters: Int[]) => void): Routine {
    return defineRoutine(this.module, name, body);
  }

  /** Writes code that several callers need only for the first. Keys are compared item by item. */
  once<T>(key: readonly unknown[], write: () => T): T {
    const found = this.written.find(
      (entry) => entry.key.length === key.length && entry.key.every((item, at) => item === key[at]),
    );
    if (found) return found.value as T;
    const value = write();
    this.written.push({ key, value });
    return value;
  }

  job(name: string, body: (item: Int, thread: Int) => void): Job {
    const { index } = this.routine(name, (item, thread) => body(item, thread));
    return (items, firstItem) => this.team.run(index, items, firstItem);
  }

  load(): Promise<void> {
    return this.team.load(this.module.compile());
  }
}
