/** The arguments of compute chunk/atom. */
import { LamellaError } from '../../errors.js';
import { Bins, type Box, layers, type Point, type Ruler, shells } from '../../library.js';
import type { Action } from '../commands/command.js';
import { perAxis } from '../commands/geometry.js';
import type { Compute, ComputeStyle } from '../computes.js';
import type { Identity } from '../fix.js';
import type { Words } from '../words.js';
import { Chunker, type ChunkRules } from './chunker.js';
import { derivedFrom } from './derived.js';
import { readAxis, readInput, readOrigin, scaleOf } from './reading.js';
import { savingAll } from './state.js';

/** The keywords that shape the bins. */
interface Binning {
  units: 'box' | 'lattice' | 'reduced';
  /** What lengths are multiplied by. */
  scale: Point;
  /** By axis. A bound that is not given is the face of the box. */
  readonly bounds: (readonly [number | undefined, number | undefined] | undefined)[];
  discard?: 'yes' | 'no' | 'mixed';
  periodic: boolean;
}

interface RulerIn {
  readonly given: readonly unknown[];
  in(box: Box, binning: Binning): Ruler;
}

function readLayers(words: Words): [RulerIn, axis: 0 | 1 | 2] {
  const [axis, origin, width] = [readAxis(words, 'the axis'), readOrigin(words), words.number('the width', 'positive')];
  const ruler: RulerIn['in'] = (box, { units, scale, bounds, discard = 'mixed' }) => {
    const [from, to] = bounds[axis]?.map((bound) => bound && bound * scale[axis]) ?? [];
    return layers(box, {
      ...{ axis, from, to, width: width * scale[axis], reduced: units === 'reduced' },
      origin: typeof origin === 'number' ? origin * scale[axis] : origin,
      keepOutside: discard === 'mixed' ? undefined : discard === 'no',
    });
  };
  return [{ given: [axis, origin, width], in: ruler }, axis];
}

/** Radii are in the units of the first axis that they lie along. */
function readShells(words: Words, axis?: 0 | 1 | 2): RulerIn {
  const place = perAxis((own, name) => (own === axis ? 0 : words.number(`the ${name} of the centre`)));
  const radii = [words.number('the inner radius', 'nonNegative'), words.number('the outer radius', 'positive')];
  const count = words.integer('the number of shells', 1);
  const ruler: RulerIn['in'] = (box, { units, scale, discard = 'mixed', periodic }) => {
    const reduced = units === 'reduced';
    const unit = (reduced ? box.lengths : scale)[axis === 0 ? 1 : 0];
    const centre = reduced ? box.unwrap(box.lo, place) : perAxis((own) => place[own] * scale[own]);
    const keepOutside = discard !== 'yes';
    return shells(box, { centre, radii: [radii[0] * unit, radii[1] * unit], count, axis, periodic, keepOutside });
  };
  return { given: [place, radii, count], in: ruler };
}

function readRulers(words: Words, style: string): RulerIn[] {
  if (style === 'bin/sphere') return [readShells(words)];
  if (style === 'bin/cylinder') {
    const [along, axis] = readLayers(words);
    return [readShells(words, axis), along];
  }
  const read = Array.from({ length: Number(style[4]) }, () => readLayers(words));
  if (new Set(read.map(([, axis]) => axis)).size === read.length) return read.map(([ruler]) => ruler);
  throw new LamellaError('the bins name one axis twice', 'Name different axes.');
}

const BIN_STYLES = ['bin/1d', 'bin/2d', 'bin/3d', 'bin/sphere', 'bin/cylinder'];

function readChunkAtom(words: Words, { id, group }: Identity): Action<Compute> {
  const style = readInput(words, [...BIN_STYLES, 'type', 'molecule']);
  const rulers = BIN_STYLES.includes(style) ? readRulers(words, style) : undefined;
  const binning: Binning = { units: 'lattice', scale: [1, 1, 1], bounds: [], periodic: false };
  const given: { -readonly [Key in keyof ChunkRules]?: ChunkRules[Key] } = {};
  const bound = (face: string): number | undefined =>
    words.take(face) ? undefined : words.number(`the ${face} bound`);
  words.keywords({
    region: () => (given.region = words.use('region')),
    nchunk: () => (given.countOnce = words.choice('nchunk', ['once', 'every']) === 'once'),
    limit: () => {
      const count = words.integer('the limit');
      const exact = count > 0 && words.choice('the kind of limit', ['max', 'exact']) === 'exact';
      given.limit = count > 0 && !rulers ? { count, exact, beforeCompressing: !given.compress } : undefined;
    },
    ids: () => (given.ids = words.choice('ids', ['once', 'nfreq', 'every'])),
    compress: () => (given.compress = words.yesNo('compress')),
    discard: () => (binning.discard = words.choice('discard', rulers ? ['yes', 'no', 'mixed'] : ['yes', 'no'])),
    bound: () => (binning.bounds[readAxis(words, 'the axis')] = [bound('lower'), bound('upper')]),
    units: () => (binning.units = words.choice('units', ['box', 'lattice', 'reduced'])),
    pbc: () => (binning.periodic = words.yesNo('pbc')),
  });
  const { compress = false, ids = 'every' } = given;
  const steady = rulers ? binning.units === 'reduced' : style === 'type' || (style === 'molecule' && !given.region);
  const countOnce = given.countOnce ?? (ids === 'once' || (steady && !compress));
  if (ids === 'once' && !countOnce) {
    throw new LamellaError('"ids once" cannot go with "nchunk every"', 'Write "nchunk once".');
  }
  return (session) => {
    const { system, references } = session;
    const scaled = { ...binning, scale: scaleOf(binning.units, session) };
    const bins = rulers && {
      coordinates: rulers.length,
      in: (box: Box) => new Bins(rulers.map((ruler) => ruler.in(box, scaled))),
    };
    bins?.in(system.box);
    const inputs = rulers ? [] : references.sources([style === 'molecule' ? 'mol' : style], 'perAtom');
    const definition = [group, style, rulers, scaled, given];
    const chunker = new Chunker(session, {
      definition,
      ...{ ...given, group, bins, input: inputs[0], countOnce, ids, compress },
      discard: binning.discard !== 'no',
      fixedCount: style === 'type' ? system.typeCount : undefined,
    });
    const numbers = derivedFrom(id, inputs, async (frame) => new Float64Array((await chunker.at(frame)).of));
    return {
      ...savingAll(chunker.state, definition),
      chunker,
      scalar: derivedFrom(id, inputs, async (frame) => (await chunker.at(frame)).count),
      perAtom: Object.assign(numbers, { columns: 0 }),
      async start(frame) {
        if (countOnce && !chunker.state.plan) await chunker.at(frame);
      },
    };
  };
}

export const CHUNK_ATOM: ComputeStyle = {
  usage:
    '(bin/1d|bin/2d|bin/3d (x|y|z ORIGIN WIDTH)... | bin/sphere X Y Z RMIN RMAX COUNT | bin/cylinder x|y|z ORIGIN WIDTH C1 C2 RMIN RMAX COUNT | type | molecule | c_ID | f_ID | v_NAME) [region ID] [nchunk once|every] [limit N max|exact] [ids once|nfreq|every] [compress yes|no] [discard yes|no|mixed] [bound x|y|z LO HI] [units box|lattice|reduced] [pbc yes|no]',
  summary: 'Puts each particle in a chunk, for fix ave/chunk and the computes whose style ends in /chunk.',
  differs:
    'In two dimensions, the shells of `bin/sphere` have the area of rings. `bound` is in the chosen units on every axis.',
  read: readChunkAtom,
};
