import { checkNumber } from '../errors.js';
import { currentHost } from '../host/host.js';
import { Arena } from '../kernel/arena.js';
import { Team } from '../parallel/team.js';
import { Box } from '../system/box.js';
import type { System } from '../system/system.js';
import type { Continuation } from './continuation.js';
import { Engine, type EngineOptions } from './engine.js';
import { stateHash, structureHash } from './fingerprint.js';

export type EngineRecipe = Omit<EngineOptions, 'arena' | 'team'>;

/** With fewer, threads spend longer meeting than working. */
const PARTICLES_PER_THREAD = 1000;

/** Owns the memory and the threads, and redoes only as much of the set-up as a change calls for. */
export class EngineKeeper {
  private arena: Arena | undefined;
  private team: Team | undefined;
  private kept: { engine: Engine; groupBits: number; structure: readonly unknown[] } | undefined;
  /** The state that was last left, and how to carry on from it. */
  private left: { state: string; continuation?: Continuation } | undefined;

  constructor(private readonly mostThreads: number) {}

  get threads(): number {
    return this.team?.size ?? 0;
  }

  get memoryBytes(): number {
    return this.arena?.memory.buffer.byteLength ?? 0;
  }

  lastForces(count: number): Float64Array {
    const forces = this.kept?.engine.forces();
    return forces?.length === 3 * count ? forces : new Float64Array(3 * count);
  }

  /** Nothing, if the particles or the box have been changed since. */
  continuationFor(system: System, state = stateHash(system)): Continuation | undefined {
    return this.left?.state === state ? this.left.continuation : undefined;
  }

  /** With `reuse`, forces are not worked out again if nothing that the keeper can see has changed. */
  async engineFor(recipe: EngineRecipe, { reuse = false, afresh = false } = {}): Promise<Engine> {
    const [{ system }, { kept }] = [recipe, this];
    const state = stateHash(system);
    const structure = kept && structureOf(recipe, kept.groupBits);
    const fits =
      kept?.structure.length === structure?.length && structure?.every((item, at) => item === kept?.structure[at]);
    if (kept && fits && reuse && state === this.left?.state) return kept.engine;
    system.check();
    const continuation = afresh ? undefined : this.continuationFor(system, state);
    const engine =
      kept && fits && kept.engine.canLoad(continuation) ? kept.engine : await this.build(recipe, continuation);
    await engine.load(continuation);
    this.kept = { engine, groupBits: engine.groupBits, structure: structureOf(recipe, engine.groupBits) };
    this.left = { state, continuation };
    return engine;
  }

  /** Notes the state that the system now has. Any other change that was made meanwhile is still to be seen. */
  adopt(system: System, continuation: Continuation | undefined): void {
    this.left = { state: stateHash(system), continuation };
    if (this.kept) this.kept.structure = this.kept.structure.map((item) => (item instanceof Box ? system.box : item));
  }

  forgetForces(): void {
    this.left = undefined;
  }

  private build(recipe: EngineRecipe, continuation: Continuation | undefined): Promise<Engine> {
    checkNumber('the time step', recipe.timestep, 'positive');
    const useful = Math.floor(recipe.system.particles.count / PARTICLES_PER_THREAD);
    const threads = Math.max(1, Math.min(this.mostThreads, useful));
    this.arena ??= new Arena();
    if (this.team?.size !== threads) {
      this.team?.close();
      this.team = new Team(currentHost(), this.arena.memory, threads);
    }
    this.kept = undefined;
    this.arena.reset();
    return Engine.create({ ...recipe, arena: this.arena, team: this.team }, continuation);
  }

  close(): void {
    this.team?.close();
    this.team = this.arena = this.kept = undefined;
  }
}

function structureOf(recipe: EngineRecipe, groupBits: number): unknown[] {
  const { system, forces, stages, timestep, substeps, frictionless, lanes } = recipe;
  return [...forces, ...stages, timestep, substeps, frictionless, lanes, system.box, structureHash(system, groupBits)];
}
