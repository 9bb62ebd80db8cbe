/**
 * Rows are grouped into tiles in four colours. A tile adds forces to its own rows, to one more row on either side in
 * y, and to one more layer up in z, so tiles of one colour never touch the same particle and can run at once.
 */
import type { Arena } from '../kernel/arena.js';
import type { Point } from '../system/box.js';

export const COLOURS = 4;

/** Tiles are redrawn if one has more than this many times its share of the particles. */
const CROWDED = 2.5;

/** Enough tiles to balance a small team, and beyond that as many as keeps each one in cache. */
const tileCapacity = (particles: number): number =>
  Math.max(4, Math.min(64, Math.floor(particles / 128)), Math.floor(particles / 1024));

// Colours alternate around a periodic axis, so the number of blocks is even, or one.
const blockCount = (wanted: number, most: number): number => Math.max(1, 2 * Math.floor(Math.min(wanted, most) / 2));

/** Cuts a length into blocks of at least `least`, with about equal shares of what `before` counts up to each place. */
function cut(edges: number[], blocks: number, length: number, least: number, before: (place: number) => number): void {
  const total = before(length);
  for (let block = 1; block < blocks; block++) {
    let edge = edges[block - 1] + least;
    const latest = length - least * (blocks - block);
    while (edge < latest && before(edge) + before(edge + 1) < (2 * total * block) / blocks) edge++;
    edges[block] = edge;
  }
  edges[blocks] = length;
}

/** How many places the particles fill: the square of their number, over the sum of the squares. */
function filled(length: number, particlesAt: (place: number) => number): number {
  let total = 0;
  let squares = 0;
  for (let place = 0; place < length; place++) {
    const particles = particlesAt(place);
    total += particles;
    squares += particles * particles;
  }
  return Math.min(length, Math.ceil((total * total) / squares));
}

function cutEvenly(edges: number[], blocks: number, length: number): void {
  for (let block = 1; block <= blocks; block++) edges[block] = Math.floor((block * length) / blocks);
}

/** They follow from the sorted particles alone, so the order of the sums depends on neither the threads nor the past. */
export class Tiles {
  readonly capacity: number;
  /** For each tile, by colour: yFrom, yTo, zFrom, zTo, with the upper ends left out. */
  readonly bounds: Int32Array;
  /** Where each colour's tiles start, and where the last ends. */
  readonly colourStarts = new Int32Array(COLOURS + 1);
  private counts: Point = [1, 1, 1];
  private wanted = 1;
  private alongY = 1;
  private alongZ = 1;
  private areEven = false;
  private readonly yEdges = [0];
  private readonly zEdges = [0];

  constructor(arena: Arena, mostParticles: number) {
    this.capacity = tileCapacity(mostParticles);
    this.bounds = arena.int32(4 * this.capacity);
  }

  setGrid(counts: Point, particles: number): void {
    [this.counts, this.wanted, this.areEven] = [counts, tileCapacity(particles), false];
  }

  /** Tiles are of equal size, unless that would leave a droplet or a slab to a few of them. */
  draw(binStarts: Int32Array): void {
    const { counts, yEdges, zEdges } = this;
    if (!this.areEven) {
      this.arrange(counts[1], counts[2]);
      cutEvenly(yEdges, this.alongY, counts[1]);
      cutEvenly(zEdges, this.alongZ, counts[2]);
      for (let z = 0; z < this.alongZ; z++) this.writeLayer(z);
    }
    this.areEven = !this.isCrowded(binStarts);
    if (this.areEven) return;
    const below = (layer: number): number => binStarts[counts[0] * counts[1] * layer];
    const rows = filled(counts[1], (y) => this.particlesIn(binStarts, y, y + 1, 0, counts[2]));
    this.arrange(
      rows,
      filled(counts[2], (z) => below(z + 1) - below(z)),
    );
    cut(zEdges, this.alongZ, counts[2], 1, below);
    for (let z = 0; z < this.alongZ; z++) {
      cut(yEdges, this.alongY, counts[1], 2, (y) => this.particlesIn(binStarts, 0, y, zEdges[z], zEdges[z + 1]));
      this.writeLayer(z);
    }
  }

  /** Chooses the numbers of blocks, for particles that fill this many rows and layers. */
  private arrange(rows: number, layers: number): void {
    const { wanted, colourStarts } = this;
    const mostAlongY = blockCount(wanted, rows / 2);
    this.alongZ = blockCount(
      Math.max(Math.sqrt((wanted * layers) / rows), wanted / mostAlongY),
      Math.min(layers, wanted),
    );
    this.alongY = blockCount(wanted / this.alongZ, mostAlongY);
    for (let colour = 0; colour < COLOURS; colour++) {
      const tiles = ((this.alongY + 1 - (colour & 1)) >> 1) * ((this.alongZ + 1 - (colour >> 1)) >> 1);
      colourStarts[colour + 1] = colourStarts[colour] + tiles;
    }
  }

  private writeLayer(z: number): void {
    const { bounds, yEdges, zEdges, alongY } = this;
    for (let y = 0; y < alongY; y++) {
      const at = 4 * (this.colourStarts[2 * (z & 1) + (y & 1)] + (z >> 1) * ((alongY + 1) >> 1) + (y >> 1));
      bounds[at] = yEdges[y];
      bounds[at + 1] = yEdges[y + 1];
      bounds[at + 2] = zEdges[z];
      bounds[at + 3] = zEdges[z + 1];
    }
  }

  private isCrowded(binStarts: Int32Array): boolean {
    const { counts, bounds } = this;
    const tiles = this.colourStarts[COLOURS];
    const most = (CROWDED * binStarts[counts[0] * counts[1] * counts[2]]) / tiles;
    for (let at = 0; at < 4 * tiles; at += 4) {
      if (this.particlesIn(binStarts, bounds[at], bounds[at + 1], bounds[at + 2], bounds[at + 3]) > most) return true;
    }
    return false;
  }

  private particlesIn(binStarts: Int32Array, yFrom: number, yTo: number, zFrom: number, zTo: number): number {
    const { counts } = this;
    let total = 0;
    for (let layer = zFrom * counts[1]; layer < zTo * counts[1]; layer += counts[1]) {
      total += binStarts[counts[0] * (layer + yTo)] - binStarts[counts[0] * (layer + yFrom)];
    }
    return total;
  }
}
