import type { Arena } from '../kernel/arena.js';
import { forRange } from '../kernel/wasm/control.js';
import { type Int, loadInt } from '../kernel/wasm/int.js';
import { gather32, quad, v128 } from '../kernel/wasm/simd.js';
import type { Phase, Program } from '../parallel/program.js';
import type { Box } from '../system/box.js';
import { SortedBins } from './bins.js';
import { Geometry } from './geometry.js';
import { Grid } from './grid.js';
import type { Search, Space } from './pair-loop.js';
import type { Handles, ParticleStore } from './store.js';

/**
 * Some of the particles, sorted on a grid of their own, so that a long range among a few costs nothing for the rest.
 * They stay where they are in the store, and only their handles are sorted.
 */
export class Subset implements Search {
  readonly store: ParticleStore;
  readonly geometry: Geometry;
  readonly grid: Grid;
  readonly bins: SortedBins;
  /** In sorted order, and filled up to a multiple of four with the dummy. */
  readonly handles: Int32Array;
  private readonly lookup: Int32Array;
  /** In order of index. */
  private readonly members: Int32Array;
  private readonly keys: Int32Array;
  private readonly unsorted: Int32Array;
  private followed: { box: Box; range: number } | undefined;
  private sortedAfter = -1;

  constructor(
    arena: Arena,
    private readonly whole: Space,
    readonly indices: Int32Array,
  ) {
    const { store, geometry } = whole;
    const length = 4 * Math.ceil(indices.length / 4);
    this.store = store;
    this.geometry = new Geometry(arena, store, geometry.box, 0, geometry);
    this.grid = new Grid(arena, geometry.box, 0, indices.length);
    this.bins = new SortedBins(arena, this.geometry, this.grid, indices.length);
    this.lookup = store.enableHandleLookup();
    this.handles = arena.int32(length).fill(store.dummyHandle);
    this.members = arena.int32(length).fill(store.capacity);
    this.members.set(indices);
    for (const list of [indices, this.members]) store.followIndices(list);
    this.keys = arena.int32(length);
    this.unsorted = arena.int32(length);
  }

  /** Returns whether the kernels must be generated again. */
  follow(box: Box, range: number): boolean {
    if (box === this.followed?.box && range === this.followed.range) return false;
    this.followed = { box, range };
    this.grid.cutoff = this.geometry.cutoff = range;
    this.grid.setBox(box);
    return this.geometry.setBox(box);
  }

  /** The phases do nothing if the store has not been sorted since they last ran. */
  sort(program: Program): Phase[] {
    const { store, geometry, grid, handles } = this;
    const chunks = Math.ceil(handles.length / store.chunkSize);
    const overChunks = (name: string, body: (place: Int) => void): Phase['run'] => {
      const job = program.job(name, (chunk) =>
        forRange(chunk.mul(store.chunkSize), chunk.add(1).mul(store.chunkSize).min(handles.length), 4, body),
      );
      return () => job(chunks);
    };
    const [bin, record] = program.once([this], () => [
      overChunks('bin subset', (place) => {
        const offsets = quad((lane) => loadInt(this.members.byteOffset + 4 * lane, place.shl(2)).shl(2));
        v128.store(this.unsorted.byteOffset, place.shl(2), gather32(this.lookup.byteOffset, offsets));
        const fractions = geometry.fractions(store.loadPositions(this.handlesAt(place, this.unsorted)));
        v128.store(this.keys.byteOffset, place.shl(2), grid.keys(grid.coordinates(fractions, geometry.variant)));
      }),
      overChunks('record subset', (place) =>
        this.bins.record(place, geometry.fractions(store.loadPositions(this.handlesAt(place)))),
      ),
    ]);
    const rankAndRecord: Phase['run'] = () => {
      this.rank();
      return record();
    };
    return [bin, rankAndRecord].map((run) => ({
      section: 'Sort',
      run: () => (this.sortedAfter === this.whole.sort.sorts ? undefined : run()),
    }));
  }

  private rank(): void {
    const { keys, unsorted, handles } = this;
    const [{ binStarts }, { bins }, count] = [this.bins, this.grid, this.indices.length];
    binStarts.fill(0, 0, bins + 1);
    for (let member = 0; member < count; member++) binStarts[keys[member]]++;
    for (let bin = 1; bin <= bins; bin++) binStarts[bin] += binStarts[bin - 1];
    for (let member = count - 1; member >= 0; member--) handles[--binStarts[keys[member]]] = unsorted[member];
    this.sortedAfter = this.whole.sort.sorts;
  }

  /** Writes the code that reads four handles. */
  handlesAt(place: Int, list = this.handles): Handles {
    return quad((lane) => loadInt(list.byteOffset + 4 * lane, place.shl(2)));
  }
}
