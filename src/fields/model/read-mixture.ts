import { type Mixture, type Part, type Species, sum } from '../mixture.js';
import type { Setting } from './setting.js';

export const MIXTURE_KEYS = ['chiN', 'zetaN', 'smearing', 'etaN', 'segment', 'molecule'] as const;

const [MAX_TYPES, MAX_MOLECULES, MAX_BLOCKS, MAX_BEADS, MAX_LENGTH] = [16, 100, 1000, 100_000, 1000];
/** Fractions may miss one by this much, as thirds written with six digits do. */
const ROUNDING = 2e-6;

export const MONOMER_NAME = /^\p{L}[\p{L}\d_]{0,39}$/u;

const MOLECULE_KEYS = ['name', 'blocks', 'solvent', 'size', 'fraction', 'mu'] as const;
const BLOCK_KEYS = ['type', 'length', 'after', 'beads', 'bond', 'contour', 'persistence'] as const;
type MoleculeKeys = Record<(typeof MOLECULE_KEYS)[number], Setting>;
type BlockKeys = Record<(typeof BLOCK_KEYS)[number], Setting>;

export function typeIndex(place: Setting, name: string, types: readonly string[]): number {
  if (types.includes(name)) return types.indexOf(name);
  throw place.unknown(`${place.name} names the monomer "${name}", which is in no molecule`, name, types, 'monomers');
}

/** A table with a number for any of the types. */
export function byType(
  table: Setting,
  types: readonly string[],
  otherwise: number,
  read = (entry: Setting): number => entry.number(),
): number[] {
  const values = types.map(() => otherwise);
  for (const [name, entry] of table.entries()) values[typeIndex(entry, name, types)] = read(entry);
  return values;
}

function blocksOf({ blocks, solvent, size }: MoleculeKeys): BlockKeys[] {
  size.forbid('belongs to a solvent', 'Give each block a length instead.');
  solvent.forbid('stands beside blocks');
  return blocks.list('[{ type = "A", length = 0.5 }, ...]', 1, MAX_BLOCKS).map((block) => block.table(BLOCK_KEYS));
}

const isSolvent = ({ solvent, blocks }: MoleculeKeys): boolean => Boolean(solvent.given && !blocks.given);

function typeNamesOf(molecules: readonly MoleculeKeys[]): string[] {
  const names = new Set<string>();
  for (const molecule of molecules) {
    for (const type of isSolvent(molecule) ? [molecule.solvent] : blocksOf(molecule).map((block) => block.type)) {
      if (!MONOMER_NAME.test(type.text()))
        throw type.wrong('Name a monomer with letters, digits and underscores, starting with a letter.');
      if (names.add(type.text()).size > MAX_TYPES) throw type.wrong(`Use at most ${MAX_TYPES} types of monomer.`);
    }
  }
  return [...names];
}

function lengthOf(length: Setting): number {
  if (length.number('positive') <= MAX_LENGTH) return length.number();
  throw length.wrong('Lengths are shares of the reference chain, such as 0.3.');
}

/** Block k ends at vertex k + 1. A bond between two runs of beads has a further vertex, at the first bead after it. */
function chainParts(blocks: readonly BlockKeys[], types: readonly string[], segments: readonly number[]): Part[] {
  const springs: number[] = [];
  return blocks.flatMap((block, place): Part[] => {
    const [type, length] = [types.indexOf(block.type.text()), lengthOf(block.length)];
    if (place === 0) block.after.forbid('is on the first block, which starts the molecule');
    const common = { type, length, from: block.after.given?.integer(1, place) ?? place, to: place + 1 };
    const spread = (length * segments[type] ** 2) / 6;
    if (Boolean(block.beads.given) !== Boolean(blocks[0].beads.given))
      throw block.type.fault('only some blocks of this molecule have beads', 'Give beads to all of them, or to none.');
    if (!block.contour.given) block.persistence.forbid('belongs to a stiff block', 'Give its contour length too.');
    if (!block.beads.given) {
      block.bond.forbid('belongs to a block of beads', 'Give their number too, or set [segment].');
      if (!block.contour.given) return [{ ...common, kind: 'coil', spread }];
      const rigid = !block.persistence.given || block.persistence.value === Infinity;
      const persistence = rigid ? Infinity : block.persistence.number('positive');
      return [{ ...common, kind: 'stiff', contour: block.contour.number('positive'), persistence }];
    }
    block.contour.forbid('stands beside beads', 'Make the block either stiff or of beads.');
    const count = block.beads.integer(1, MAX_BEADS);
    springs[place] = block.bond.given ? block.bond.number('positive') ** 2 / 6 : spread / count;
    const run = { ...common, kind: 'beads', count, spread: springs[place] } as const;
    if (place === 0) return [run];
    const link = block.bond.given ? springs[place] : (springs[place] + springs[common.from - 1]) / 2;
    const joint = blocks.length + place;
    return [
      { ...common, kind: 'bond', length: 0, to: joint, spread: link },
      { ...run, from: joint },
    ];
  });
}

function readSpecies(
  keys: MoleculeKeys,
  place: number,
  types: readonly string[],
  segments: readonly number[],
): Species {
  const solventType = (): number => types.indexOf(keys.solvent.text());
  const parts: Part[] = isSolvent(keys)
    ? [{ kind: 'beads', type: solventType(), length: lengthOf(keys.size), count: 1, spread: 0, from: 0, to: 1 }]
    : chainParts(blocksOf(keys), types, segments);
  if (keys.fraction.given) keys.mu.forbid('stands beside a fraction', 'Give one of the two.');
  return {
    name: keys.name.given?.text() ?? `molecule ${place + 1}`,
    size: sum(parts.map(({ length }) => length)),
    parts,
    fraction: keys.fraction.given?.between(0, 1),
    mu: keys.mu.given?.between(-600, 600),
  };
}

/** Gives the rest of the volume to a molecule that names no amount. */
function withAmounts(species: readonly Species[], molecules: readonly MoleculeKeys[]): Species[] {
  const fractions = species.flatMap(({ fraction }) => fraction ?? []);
  const [total, open] = [sum(fractions), species.some(({ mu }) => mu !== undefined)];
  const unsaid = molecules.filter(({ fraction, mu }) => !fraction.given && !mu.given);
  if (unsaid.length > Number(!open))
    throw unsaid[0].fraction.wrong('Give each molecule a fraction or mu. If none has mu, one may take the rest.');
  if (open ? total >= 1 : total > 1 + ROUNDING || (unsaid.length === 0 && total < 1 - ROUNDING)) {
    const last = molecules.findLast(({ fraction }) => fraction.given) ?? molecules[0];
    throw last.fraction.fault(
      `the fractions ${fractions.join(' + ')} sum to ${Number(total.toPrecision(9))}`,
      open
        ? 'Keep them below 1, to leave room for the molecules that have mu.'
        : 'Make them sum to 1, or leave one out, and it takes the rest.',
    );
  }
  if (open) return [...species];
  const whole = unsaid.length ? Math.max(1, total) : total;
  return species.map((each) => ({ ...each, fraction: (each.fraction ?? whole - total) / whole }));
}

function readChi(table: Setting, types: readonly string[]): number[][] {
  const chi = types.map(() => types.map((): number | undefined => undefined));
  for (const [pair, entry] of table.entries()) {
    const names = pair.split('-').map((name) => name.trim());
    if (names.length !== 2) throw entry.fault(`"${pair}" is not a pair of monomers`, 'Write it as A-B = 20.0.');
    const [i, j] = names.map((name) => typeIndex(entry, name, types));
    if (chi[i][j] !== undefined) throw entry.fault(`the pair ${pair} is given twice`, 'Keep one.');
    chi[i][j] = chi[j][i] = entry.between(-1e6, 1e6);
  }
  return chi.map((row) => row.map((value) => value ?? 0));
}

/** With `freeAmounts`, molecules that name no amount are open, at mu = 0. */
export function readMixture(keys: Record<(typeof MIXTURE_KEYS)[number], Setting>, freeAmounts = false): Mixture {
  const molecules = keys.molecule
    .list('[[molecule]], once for each molecule', 1, MAX_MOLECULES)
    .map((molecule) => molecule.table(MOLECULE_KEYS));
  const types = typeNamesOf(molecules);
  const segments = byType(keys.segment, types, 1, (entry) => entry.number('positive'));
  const species = molecules.map((molecule, place) => readSpecies(molecule, place, types, segments));
  if (freeAmounts) for (const { fraction } of molecules) fraction.forbid('has no meaning for a bilayer in a reservoir');
  if (!keys.zetaN.given) keys.smearing.forbid('needs a compressible melt', 'Give zetaN too.');
  if (!species.some(({ parts }) => parts.some(({ kind }) => kind === 'stiff')))
    keys.etaN.forbid('acts between stiff blocks, and there are none', 'Give a block a contour length.');
  const width = (entry: Setting): number => entry.number('nonNegative');
  return {
    types,
    species: freeAmounts ? species.map((each) => ({ ...each, mu: each.mu ?? 0 })) : withAmounts(species, molecules),
    chi: readChi(keys.chiN, types),
    zeta: keys.zetaN.given?.number('nonNegative'),
    eta: keys.etaN.given?.number('nonNegative') ?? 0,
    smearing:
      typeof keys.smearing.value === 'object'
        ? byType(keys.smearing, types, 0, width)
        : types.map(() => (keys.smearing.given ? width(keys.smearing) : 0)),
  };
}
