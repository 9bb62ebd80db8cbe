/** Computes of bond-orientational order. */
import { LamellaError } from '../../errors.js';
import { type Frame, type OrderOptions, planarOrder, sphericalOrder } from '../../library.js';
import type { ComputeStyles } from '../computes.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { perAtomOf } from './derived.js';
import { ANY_RANGE, EXCLUSION, forceCutoff } from './structure.js';

const NEIGHBOURS_USAGE = '[nnn N|NULL] [cutoff R]';

/** Reads all keywords: those that choose the neighbours, and `others`. */
function readNeighbours(
  words: Words,
  group: string,
  usual: number,
  others: Record<string, () => unknown>,
): (session: Session) => OrderOptions {
  let [nearest, cutoff]: [number | undefined, number?] = [usual];
  words.keywords({
    ...others,
    nnn: () => (nearest = words.take('NULL') ? undefined : words.integer('the number of neighbours', 1)),
    cutoff: () => (cutoff = words.number('the cutoff', 'positive')),
  });
  return (session) => ({ group, nearest, cutoff: cutoff ?? forceCutoff(session) });
}

export const ORDER_STYLES: ComputeStyles = {
  'hexorder/atom': {
    usage: `[degree N] ${NEIGHBOURS_USAGE}`,
    summary: `The real and imaginary parts of the mean exp(i N theta) of each particle's neighbours. ${EXCLUSION}`,
    differs: `${ANY_RANGE} With \`nnn NULL\`, LAMMPS of 2021 gives \`inf\`.`,
    read(words, { group }) {
      let degree = 6;
      const neighbours = readNeighbours(words, group, 6, { degree: () => (degree = words.integer('the degree')) });
      return (session) => ({
        perAtom: perAtomOf(group, 2, async (frame) =>
          planarOrder(await frame.snapshot(), frame.system, { ...neighbours(session), degree }),
        ),
      });
    },
  },
  'orientorder/atom': {
    usage: `[degrees COUNT L...] ${NEIGHBOURS_USAGE} [wl yes|no] [wl/hat yes|no] [components L] [chunksize N]`,
    summary: `Q of each particle's neighbours for each degree up to 32, then W, the normalised W and the components (Steinhardt, Nelson and Ronchetti 1983). ${EXCLUSION}`,
    differs: ANY_RANGE,
    read(words, { group }) {
      let [degrees, cubic, normalisedCubic] = [[4, 6, 8, 10, 12], false, false];
      let components: number | undefined;
      const readDegree = (): number => words.integer('the degree', 0, 32);
      const neighbours = readNeighbours(words, group, 12, {
        degrees: () => (degrees = Array.from({ length: words.integer('the number of degrees', 1, 33) }, readDegree)),
        wl: () => (cubic = words.yesNo('wl')),
        'wl/hat': () => (normalisedCubic = words.yesNo('wl/hat')),
        components: () => (components = readDegree()),
        chunksize: () => words.integer('the size of a chunk', 1),
      });
      if (components !== undefined && !degrees.includes(components) && !words.guessed) {
        throw new LamellaError(`the components are of degree ${components}`, `Choose one of ${degrees.join(', ')}.`);
      }
      const own = { degrees, cubic, normalisedCubic, components };
      const columns =
        degrees.length * (1 + Number(cubic) + Number(normalisedCubic)) +
        (components === undefined ? 0 : 4 * components + 2);
      return (session) => {
        const measure = async (frame: Frame): Promise<Float64Array> =>
          sphericalOrder(await frame.snapshot(), frame.system, { ...neighbours(session), ...own });
        return { perAtom: perAtomOf(group, columns, measure) };
      };
    },
  },
};
