/** Follows beads by id from frame to frame, through periodic faces. */
import { LamellaError } from '../errors.js';
import { AXES } from '../kernel/vector.js';
import type { Box } from '../system/box.js';
import { placeAmong } from '../system/particles.js';
import { type BeadFrame, beadsOfTypes, rowsAt, wrapped } from './beads.js';

/** The chosen beads of one frame, in order of id. */
export interface Paths {
  readonly ids: Int32Array;
  /** Three numbers for each: how far it has come since the frame, counted from 0, in `since`. */
  readonly travelled: Float64Array;
  readonly since: Int32Array;
}

/** A move of more than this share of an edge may just as well have gone the other way round. */
const LONGEST_MOVE = 0.35;

/**
 * Moves are added up frame by frame, each with the box of its own moment. Under a barostat, position + image x box
 * would instead swing with the box, the more the farther a bead has come.
 */
export class BeadPaths {
  private last: (Paths & { box: Box; positions: Float64Array; laps: Int32Array | undefined }) | undefined;
  private frames = 0;

  constructor(private readonly types: readonly number[] | undefined) {}

  advance(frame: BeadFrame): Paths {
    const [last, { box, step }] = [this.last, frame];
    const members = beadsOfTypes(frame, this.types);
    const ids = members.map((index) => frame.ids?.[index] ?? index + 1);
    const { positions, images: crossings } = wrapped({
      box,
      count: ids.length,
      positions: rowsAt(frame.positions, members),
    });
    const { images } = frame;
    const laps = images && crossings.map((own, at) => own + images[3 * members[Math.floor(at / 3)] + (at % 3)]);
    const [travelled, since] = [new Float64Array(positions.length), new Int32Array(ids.length).fill(this.frames++)];
    if (last) checkNoFlip(last.box, box, step);
    const [{ matrix, inverse }, periodic] = [box, box.axes.filter((axis) => box.isPeriodic(axis))];
    const move = new Float64Array(3);
    for (let place = 0; last && place < ids.length; place++) {
      const old = last.ids[place] === ids[place] ? place : placeAmong(last.ids, ids[place]);
      if (old < 0) continue;
      for (let axis = 0; axis < 3; axis++) move[axis] = positions[3 * place + axis] - last.positions[3 * old + axis];
      // An edge leans only along earlier axes, so a crossing leaves the later fractions as they are.
      for (const edge of periodic) {
        const share = inverse[edge][0] * move[0] + inverse[edge][1] * move[1] + inverse[edge][2] * move[2];
        const crossed = laps && last.laps ? laps[3 * place + edge] - last.laps[3 * old + edge] : -Math.round(share);
        if (!(laps && last.laps) && Math.abs(share + crossed) > LONGEST_MOVE) throw lostTrack(ids[place], step);
        for (let axis = 0; axis <= edge; axis++) move[axis] += crossed * matrix[axis][edge];
      }
      for (let axis = 0; axis < 3; axis++) travelled[3 * place + axis] = last.travelled[3 * old + axis] + move[axis];
      since[place] = last.since[old];
    }
    this.last = { ids, travelled, since, box, positions, laps };
    return { ids, travelled, since };
  }
}

const lostTrack = (id: number, step: number): LamellaError =>
  new LamellaError(
    `by step ${step}, bead ${id} has moved too far to be followed without image flags`,
    'Dump ix iy iz or xu yu zu, write frames more often, or state that the positions are unwrapped.',
  );

function checkNoFlip(before: Box, after: Box, step: number): void {
  const lean = ({ tilt, lengths }: Box, place: number): number => tilt[place] / lengths[place >> 1];
  if (AXES.every((place) => Math.abs(lean(after, place) - lean(before, place)) < LONGEST_MOVE)) return;
  throw new LamellaError(`the box flips or is sheared by step ${step}`, 'Measure diffusion in a box at rest.');
}
