import { checkNumber } from '../errors.js';
import { currentHost } from '../host/host.js';
import { Arena } from '../kernel/arena.js';
import { Team } from '../parallel/team.js';
import { Box } from '../system/box.js';
import type { System } from '../system/system.js';
import { Engine, type EngineOptions } from './engine.js';
import { stateHash, structureHash } from './fingerprint.js';

export type EngineRecipe = Omit<EngineOptions, 'arena' | 'team'>;

/** With fewer, threads spend longer meeting than working. */
const PARTICLES_PER_THREAD = 1000;

/** Owns the memory and the threads, and redoes only as much of the set-up as a change calls for. */
export class EngineKeeper {
  private arena: Arena | undefined;
  private team: Team | undefined;
  private kept: { engine: Engine; structure: readonly unknown[]; state: string } | undefined;

  constructor(private readonly mostThreads: number) {}

  get threads(): number {
    return this.team?.size ?? 0;
  }

  get memoryBytes(): number {
    return this.arena?.memory.buffer.byteLength ?? 0;
  }

  lastForces(count: number): Float64Array {
    const forces = this.kept?.engine.snapshot().forces;
    return forces?.length === 3 * count ? forces : new Float64Array(3 * count);
  }

  async engineFor(recipe: EngineRecipe): Promise<Engine> {
    const { system } = recipe;
    const [structure, state] = [structureOf(recipe), stateHash(system)];
    const { kept } = this;
    const fits =
      kept?.structure.length === structure.length && structure.every((item, at) => item === kept.structure[at]);
    if (fits && state === kept.state) return kept.engine;
    system.check();
    if (fits) await kept.engine.load();
    this.kept = { engine: fits ? kept.engine : await this.build(recipe), structure, state };
    return this.kept.engine;
  }

  /** Notes that the system now has the engine's state. Any other change that was made meanwhile is still to be seen. */
  adopt(system: System): void {
    if (!this.kept) return;
    const structure = this.kept.structure.map((item) => (item instanceof Box ? system.box : item));
    this.kept = { ...this.kept, structure, state: stateHash(system) };
  }

  private build(recipe: EngineRecipe): Promise<Engine> {
    checkNumber('the time step', recipe.timestep, 'positive');
    const useful = Math.floor(recipe.system.particles.count / PARTICLES_PER_THREAD);
    const threads = Math.max(1, Math.min(this.mostThreads, useful));
    this.arena ??= new Arena();
    if (this.team?.size !== threads) {
      this.team?.close();
      this.team = new Team(currentHost(), this.arena.memory, threads);
    }
    this.arena.reset();
    return Engine.create({ ...recipe, arena: this.arena, team: this.team });
  }

  close(): void {
    this.team?.close();
    this.team = this.arena = this.kept = undefined;
  }
}

function structureOf({ system, forces, stages, timestep }: EngineRecipe): unknown[] {
  const groups = [...stages.map(({ group }) => group), ...forces.flatMap((force) => force.groups ?? [])];
  const groupBits = groups.reduce((bits, group) => bits | system.groups.bit(group), 0);
  return [...forces, ...stages, timestep, system.box, structureHash(system, groupBits)];
}
