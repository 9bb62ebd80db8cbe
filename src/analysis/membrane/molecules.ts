/** Which beads make up one molecule, from whatever a trajectory tells. */
import { checkInteger, LamellaError } from '../../errors.js';
import { type Beads, placeOfId } from '../beads.js';
import { LEAST_MEMBERS } from './locate.js';

export interface Molecules {
  /** The places of each one's beads, in order. */
  readonly members: readonly (readonly number[])[];
  /** How they were told apart. */
  readonly source: string;
}

const LONGEST_PATTERN = 1000;

function groupedBy(chosen: Int32Array, keyOf: (place: number) => number): number[][] {
  const groups = new Map<number, number[]>();
  for (const place of chosen) {
    const key = keyOf(place);
    if (key > 0 && !groups.get(key)?.push(place)) groups.set(key, [place]);
  }
  return [...groups.values()];
}

function joinedBy(beads: Beads, chosen: Int32Array, bonds: ArrayLike<number>): number[][] {
  const lower = new Int32Array(beads.count).map((_, place) => place);
  const lowest = (start: number): number => {
    let place = start;
    while (lower[place] !== place) place = lower[place] = lower[lower[place]];
    return place;
  };
  for (let end = 0; end < bonds.length; end += 2) {
    const ends = [placeOfId(beads, bonds[end]), placeOfId(beads, bonds[end + 1])];
    if (ends.every((place) => place >= 0)) lower[Math.max(...ends.map(lowest))] = Math.min(...ends.map(lowest));
  }
  return groupedBy(chosen, (place) => lowest(place) + 1);
}

const runsOf = (places: Int32Array, size: number): number[][] =>
  Array.from({ length: Math.floor(places.length / size) }, (_, run) => [
    ...places.subarray(size * run, size * (run + 1)),
  ]);

/** The shortest row of types that repeats to the end, apart from solvent of other types before or after it. */
function repeatsOf({ types }: Beads, chosen: Int32Array): number[][] {
  const solvent = [chosen.subarray(0, LONGEST_PATTERN), chosen.subarray(-LONGEST_PATTERN)].flatMap((end) =>
    end.every((place) => types[place] === types[end[0]]) ? types[end[0]] : [],
  );
  const rest = chosen.filter((place) => !solvent.includes(types[place]));
  for (let size = 2; size <= Math.min(LONGEST_PATTERN, rest.length / LEAST_MEMBERS); size++) {
    const own = new Set(rest.subarray(0, size).map((place) => types[place]));
    const end = rest.findIndex((place, at) => types[place] !== types[rest[at % size]]);
    const whole = end < 0 || rest.subarray(end).every((place) => !own.has(types[place]));
    if (whole && own.size > 1) return runsOf(end < 0 ? rest : rest.subarray(0, end), size);
  }
  return [];
}

/** Those with beads of two types or more, if there are enough of them for a membrane. */
export function findMolecules(
  beads: Beads,
  chosen: Int32Array,
  { bonds, beadsPerLipid }: { readonly bonds?: ArrayLike<number>; readonly beadsPerLipid?: number },
): Molecules | undefined {
  const { types, molecules } = beads;
  const mixed = (groups: number[][]): number[][] =>
    groups.filter((group) => group.some((place) => types[place] !== types[group[0]]));
  if (beadsPerLipid !== undefined) {
    if (chosen.length % checkInteger('the number of beads in a lipid', beadsPerLipid, 2) === 0)
      return { members: mixed(runsOf(chosen, beadsPerLipid)), source: 'the order of ids' };
    throw new LamellaError(
      `${chosen.length} beads do not make whole lipids of ${beadsPerLipid}`,
      'Choose the types of the lipids with --types.',
    );
  }
  const ways: [string, () => number[][]][] = [
    ['molecule ids', () => groupedBy(chosen, (place) => molecules?.[place] ?? 0)],
    ['bonds', () => (bonds ? joinedBy(beads, chosen, bonds) : [])],
    ['the repeat of types in the order of ids (guessed)', () => repeatsOf(beads, chosen)],
  ];
  for (const [source, groups] of ways) {
    const members = mixed(groups());
    if (members.length >= LEAST_MEMBERS) return { members, source };
  }
  return undefined;
}
