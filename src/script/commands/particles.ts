import { LamellaError } from '../../errors.js';
import { fillLattice, fillRandomly, type Region } from '../../library.js';
import type { Session } from '../session.js';
import { byId, keysOf, type Words } from '../words.js';
import type { DirectCommands } from './command.js';
import { perAxis, readScale } from './geometry.js';

const readRegion = (words: Words, session: Session): Region =>
  byId('region', session.layout.regions, words.next('the region')).region;

/** Reads the keywords that may end a command with lengths in it, and scales those. */
function scaled<T extends number | undefined>(values: readonly T[], words: Words, session: Session): [T, T, T] {
  let scale = session.layout.spacings;
  words.keywords({ units: () => (scale = readScale(words, session)) });
  return perAxis((axis) => (values[axis] && values[axis] * scale[axis]) as T);
}

function createOnLattice(type: number, region: Region | undefined, words: Words, session: Session): void {
  const [{ lattice }, { system }] = [session.layout, session];
  if (!lattice) throw new LamellaError('there is no lattice to put particles on', 'Put a lattice command first.');
  words.keywords({ units: () => readScale(words, session) });
  fillLattice(system, { type, lattice, region });
}

const CREATORS: Readonly<Record<string, (type: number, words: Words, session: Session) => void>> = {
  box: (type, words, session) => createOnLattice(type, undefined, words, session),
  region: (type, words, session) => createOnLattice(type, readRegion(words, session), words, session),
  single(type, words, session) {
    const { system } = session;
    const position = scaled(
      perAxis((_, name) => words.number(name)),
      words,
      session,
    );
    const offPlane = system.box.dimension === 2 && position[2] !== 0;
    if (offPlane || system.box.toFractions(position).some((share) => share < 0 || share >= 1)) {
      throw new LamellaError(
        `the position ${position.join(' ')} is outside the box`,
        'Check it, and its units. The upper faces are outside, and in two dimensions z must be 0.',
      );
    }
    system.addParticle({ type, position });
  },
  random(type, words, session) {
    const [count, seed] = [words.integer('the number of particles'), words.integer('the seed', 1)];
    const region = words.take('NULL') ? undefined : readRegion(words, session);
    words.keywords({ units: () => readScale(words, session) });
    fillRandomly(session.system, { type, count, seed, region });
  },
};

export const PARTICLE_COMMANDS: DirectCommands = {
  create_atoms: {
    usage: 'TYPE box | region ID | single X Y Z | random N SEED REGION|NULL',
    run(words, session) {
      const { particles, typeCount } = session.system;
      const before = particles.count;
      const type = words.integer('the type', 1, typeCount);
      CREATORS[words.choice('the style', keysOf(CREATORS))](type, words, session);
      session.log.print(`Created ${particles.count - before} atoms`);
    },
  },
  mass: {
    usage: 'TYPE MASS',
    run(words, { system }) {
      const [types, mass] = [words.types('the type', system.typeCount), words.number('the mass')];
      for (const type of types) system.setMass(type, mass);
    },
  },
};
