import seedrandom from 'seedrandom';
import * as lamella from '../../src/index.js';
import { polynomial, TABULATED } from './oracle.js';

/** Two tables of a polynomial with the given coefficients, times 1 and 2. The oracle knows them in closed form. */
const tablesOf = (coefficients, start, end, count, unit = 1) =>
  [1, 2].map((scale) => {
    const positions = Array.from({ length: count }, (_, at) => start + ((end - start) * at) / (count - 1));
    const [energy, slope, curvature] = [0, 1, 2].map(
      (order) => (x) => scale * polynomial(coefficients, x * unit, order) * unit ** order,
    );
    return {
      positions,
      energies: positions.map(energy),
      forces: positions.map((x) => -slope(x)),
      forceSlopes: [-curvature(start), -curvature(end)],
    };
  });
const SPLINE = { interpolation: 'spline', points: 500 };
const drawTable = (random) => ({ table: Math.round(random()) });
const drawWell = (random) => ({ epsilon: 0.5 + random(), sigma: 0.3 + 0.2 * random() });
const drawParabola = (random) => ({ umin: 1 + 5 * random(), r0: 0.2 + 0.1 * random() });
const drawFrictions = (random, { transverse }) => ({
  gamma: 1 + 5 * random(),
  gammaT: transverse ? 5 * random() : 0,
  ws: 1 + random(),
  wsT: 1 + random(),
});

const PAIR_POTENTIALS = {
  dpd: [lamella.dpd, (random) => ({ a: 10 + 40 * random(), gamma: 5 * random() })],
  'dpd/tstat': [lamella.dpdThermostat, (random) => ({ gamma: 1 + 5 * random() })],
  'lj/cut': [lamella.lennardJones, drawWell],
  soft: [lamella.soft, (random) => ({ a: 5 + 20 * random() })],
  gauss: [lamella.gauss, (random) => ({ a: 10 * random() - 7, b: 0.5 + 2 * random() })],
  'gauss/cut': [lamella.offsetGauss, (random) => ({ h: 5 * random(), rmh: random(), sigma: 0.3 + random() })],
  gcm: [lamella.gaussianCore, (random) => ({ strength: 25 * random(), sigma: 0.4 + 0.4 * random() })],
  'lj/expand': [lamella.lennardJonesExpanded, (random) => ({ ...drawWell(random), delta: -0.1 * random() })],
  'lj/gromacs': [
    lamella.lennardJonesSwitched,
    (random, { cutoff }) => ({ ...drawWell(random), inner: cutoff * (0.4 + 0.15 * random()) }),
  ],
  'lj/smooth/linear': [lamella.lennardJonesShiftedForce, drawWell],
  'lj/spica': [
    lamella.spica,
    (random) => ({
      ...drawWell(random),
      ...[
        { n: 9, m: 6 },
        { n: 12, m: 4 },
        { n: 12, m: 5 },
        { n: 12, m: 6 },
      ][Math.floor(4 * random())],
    }),
  ],
  'cosine/squared': [
    lamella.cosineSquared,
    (random, { cutoff }) => ({
      epsilon: 0.5 + random(),
      sigma: Math.min(0.5, 0.55 * cutoff) * (1 - 0.2 * random()),
      wca: Math.round(random()),
    }),
  ],
  morse: [lamella.morse, (random) => ({ d0: 1 + random(), alpha: 1 + 3 * random(), r0: 0.4 + 0.3 * random() })],
  yukawa: [lamella.yukawa, (random) => ({ a: 5 * random(), kappa: 2 * random() })],
  table: [lamella.tabulatedPair(tablesOf(TABULATED.pair, 0.05, 2.6, 4000), SPLINE), drawTable],
  'dpd/ext': [
    lamella.transverseDpd,
    (random, options) => ({ a: 10 + 40 * random(), ...drawFrictions(random, options) }),
  ],
  'dpd/ext/tstat': [lamella.transverseDpdThermostat, drawFrictions],
  mdpd: [
    lamella.manyBodyDpd,
    (random, { cutoff }) => ({
      a: -40 * random(),
      b: 25 * random(),
      gamma: 5 * random(),
      rd: cutoff * (0.5 + 0.1 * random()),
    }),
  ],
};
const BOND_POTENTIALS = {
  harmonic: [lamella.harmonicBond, (random) => ({ k: 20 + 40 * random(), r0: 0.2 + 0.1 * random() })],
  fene: [
    lamella.feneBond,
    (random) => ({ k: 30 * random(), r0: 1 + random(), epsilon: random(), sigma: 0.4 + 0.2 * random() }),
  ],
  'fene/expand': [
    lamella.feneExpandedBond,
    (random) => ({
      k: 30 * random(),
      r0: 1 + random(),
      epsilon: random(),
      sigma: 0.3 + 0.2 * random(),
      delta: 0.1 * random(),
    }),
  ],
  morse: [lamella.morseBond, (random) => ({ d0: 5 + 5 * random(), alpha: 1 + random(), r0: 0.2 + 0.1 * random() })],
  gromos: [lamella.gromosBond, (random) => ({ k: 20 + 40 * random(), r0: 0.2 + 0.1 * random() })],
  'harmonic/shift': [lamella.shiftedHarmonicBond, (random) => ({ ...drawParabola(random), rc: 0.6 + random() })],
  // Bonds of the first type start within the cutoff, and those of the second beyond it.
  'harmonic/shift/cut': [
    lamella.cutHarmonicBond,
    (random, type) => ({ ...drawParabola(random), rc: (type === 1 ? 0.6 : 0.35) + 0.1 * random() }),
  ],
  table: [lamella.tabulatedBond(tablesOf(TABULATED.bond, 0, 2, 30), SPLINE), drawTable],
};
const ANGLE_POTENTIALS = {
  harmonic: [lamella.harmonicAngle, (random) => ({ k: 1 + 10 * random(), theta0: 90 + 90 * random() })],
  cosine: [lamella.cosineAngle, (random) => ({ k: 1 + 20 * random() })],
  'cosine/squared': [lamella.cosineSquaredAngle, (random) => ({ k: 1 + 10 * random(), theta0: 90 + 90 * random() })],
  'cosine/delta': [lamella.cosineDeltaAngle, (random) => ({ k: 1 + 10 * random(), theta0: 90 + 90 * random() })],
  'cosine/periodic': [
    lamella.cosinePeriodicAngle,
    (random) => ({ c: 1 + 10 * random(), b: random() < 0.5 ? 1 : -1, n: 1 + Math.floor(6 * random()) }),
  ],
  quartic: [
    lamella.quarticAngle,
    (random) => ({ theta0: 90 + 90 * random(), k2: 1 + 10 * random(), k3: -3 * random(), k4: 2 * random() }),
  ],
  fourier: [lamella.fourierAngle, (random) => ({ k: 1 + 10 * random(), c0: random(), c1: random(), c2: -random() })],
  table: [lamella.tabulatedAngle(tablesOf(TABULATED.angle, 0, 180, 37, Math.PI / 180), SPLINE), drawTable],
};

const fourierTerms = (random) =>
  Object.fromEntries(Object.keys(lamella.fourierDihedral.parameters).map((name) => [name, random() - 0.3]));
const DIHEDRAL_POTENTIALS = {
  fourier: [lamella.fourierDihedral, fourierTerms],
  quadratic: [lamella.quadraticDihedral, (random) => ({ k: 1 + random(), phi0: 360 * random() - 180 })],
  backbone: [lamella.backboneBending, (random, type) => ({ ...fourierTerms(random), last: type - 1 })],
  harmonic: [
    lamella.harmonicDihedral,
    (random) => ({ k: 3 * random(), d: random() < 0.5 ? 1 : -1, n: 1 + Math.floor(6 * random()) }),
  ],
  opls: [lamella.oplsDihedral, (random) => ({ k1: random(), k2: -random(), k3: 2 * random(), k4: random() })],
  'multi/harmonic': [
    lamella.multiHarmonicDihedral,
    (random) => ({ a1: 1, a2: random(), a3: -random(), a4: random(), a5: 2 * random() }),
  ],
};
const IMPROPER_POTENTIALS = {
  harmonic: [lamella.harmonicImproper, (random) => ({ k: 1 + 5 * random(), chi0: 60 * random() })],
};

/** Every force style, each by itself. A style that is added to the tables above joins the tests that loop over this. */
export const EVERY_STYLE = [
  ...Object.keys(PAIR_POTENTIALS).map((name) => ({ pairs: [name] })),
  ...Object.entries({
    bond: BOND_POTENTIALS,
    angle: ANGLE_POTENTIALS,
    dihedral: DIHEDRAL_POTENTIALS,
    improper: IMPROPER_POTENTIALS,
  }).flatMap(([kind, potentials]) => Object.keys(potentials).map((name) => ({ [kind]: name }))),
];

export const PAIR_NAMES = Object.keys(PAIR_POTENTIALS);
export const BOND_NAMES = Object.keys(BOND_POTENTIALS);
export const ANGLE_NAMES = Object.keys(ANGLE_POTENTIALS);

/**
 * Random coefficients for two types of everything, as the engine's forces and as the oracle's model. Friction across
 * a pair has no symmetric local stress, so it must be asked for.
 */
export function randomModel({
  pairs = [],
  bond,
  angle,
  dihedral,
  improper,
  cutoff = 1,
  seed = 1,
  temperature = 0,
  frictionless = false,
  transverse = false,
}) {
  const random = seedrandom(`model ${seed}`);
  const layers = pairs.map((name) => {
    const [potential, draw] = PAIR_POTENTIALS[name];
    const coefficients = [
      [1, 1],
      [1, 2],
      [2, 2],
    ].map((types, place) => ({
      types,
      ...draw(random, { cutoff, transverse }),
      ...(frictionless && potential.friction && { gamma: 0 }),
      cutoff: cutoff * (place === 0 ? 1 : 0.6 + 0.4 * random()),
    }));
    const own = lamella.pairForce(potential, { cutoff, coefficients, temperature, seed: 1 });
    const densityCutoff = name === 'mdpd' ? 0.75 * cutoff : undefined;
    const force = densityCutoff
      ? lamella.overlay(lamella.pairForce(lamella.lucyDensity, { cutoff: densityCutoff, coefficients: [{}] }), own)
      : own;
    return { name, force, densityCutoff, parametersOf: (i, j) => coefficients[i + j - 2] };
  });
  const bonded = (name, potentials, makeForce) => {
    if (!name) return undefined;
    const [potential, draw] = potentials[name];
    const byType = [1, 2].map((type) => ({ type, ...draw(random, type) }));
    return { name, byType, force: makeForce(potential, byType) };
  };
  const model = {
    pairs: layers,
    bond: bonded(bond, BOND_POTENTIALS, lamella.bondForce),
    angle: bonded(angle, ANGLE_POTENTIALS, lamella.angleForce),
    dihedral: bonded(dihedral, DIHEDRAL_POTENTIALS, lamella.dihedralForce),
    improper: bonded(improper, IMPROPER_POTENTIALS, lamella.improperForce),
  };
  const forces = [
    lamella.overlay(...layers.map(({ force }) => force)),
    ...[model.bond, model.angle, model.dihedral, model.improper].map((style) => style?.force),
  ];
  return { model, forces: forces.filter(Boolean) };
}

const BOND_LENGTH = 0.5;

/**
 * Up to `count` particles, at least `gap` apart, in bent chains of `chain` beads. With `spread` below 1 they gather
 * around the corner of the box.
 */
export function randomSystem({ box, count, chain = 1, seed = 1, gap = 0.3, spread = 1, idStep = 1 }) {
  const random = seedrandom(`system ${seed}`);
  const system = new lamella.System({
    box,
    particleTypes: 2,
    bondTypes: 2,
    angleTypes: 2,
    dihedralTypes: 2,
    improperTypes: 2,
  });
  system.setMass(1, 1);
  system.setMass(2, 2.5);
  const vector = (component) => [0, 1, 2].map((axis) => (axis < box.dimension ? component(axis) : 0));
  const placed = [];
  let beads = [];
  for (let tries = 0; placed.length < count && tries < 20 * count; tries++) {
    if (beads.length === chain || tries % 16 === 15) beads = [];
    const step = vector(() => random() - 0.5);
    const fractions = vector((axis) => spread * (box.isPeriodic(axis) ? random() - 0.5 : random()));
    const position = beads.length
      ? vector((axis) => placed.at(-1)[axis] + (BOND_LENGTH * step[axis]) / Math.hypot(...step))
      : vector((axis) => box.unwrap(box.lo, fractions)[axis]);
    const crowded = gap > 0 && placed.some((other) => Math.hypot(...box.separation(position, other)) < gap);
    if (crowded || box.faceCrossedBy(position) || (beads.length > 1 && isNearlyStraight(placed.at(-2), position)))
      continue;
    const [type, velocity] = [1 + Math.round(random()), vector(() => 2 * random() - 1)];
    beads.push(system.addParticle({ type, position, velocity, id: idStep * placed.push(position) }));
    if (beads.length > 1) system.bonds.add(type, beads.slice(-2));
    if (beads.length > 2) system.angles.add(type, beads.slice(-3));
    if (beads.length > 3) for (const terms of [system.dihedrals, system.impropers]) terms.add(type, beads.slice(-4));
  }
  return system;
}

const isNearlyStraight = (first, last) => Math.hypot(...first.map((x, axis) => x - last[axis])) > 1.99 * BOND_LENGTH;

export function dpdFluid({ edge = 6, seed = 1, ...options } = {}) {
  const system = new lamella.System({ box: new lamella.Box({ hi: [edge, edge, edge] }), particleTypes: 1 });
  system.setMass(1, 1);
  lamella.fillRandomly(system, { type: 1, count: Math.round(3 * edge ** 3), seed });
  lamella.drawVelocities(system, { temperature: 1, seed });
  return new lamella.Simulation(system, {
    timestep: 0.02,
    forces: [
      lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 1, seed, coefficients: [{ a: 25, gamma: 4.5 }] }),
    ],
    stages: [lamella.velocityVerlet()],
    ...options,
  });
}

export const quietly = { onWarning: () => undefined };

export const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;

export const largestDifference = (a, b) => a.reduce((worst, value, at) => Math.max(worst, Math.abs(value - b[at])), 0);

/** The virial of the forces: pressure times volume, without the kinetic part. */
export const virialOf = ({ terms, box }) =>
  ['xx', 'yy', 'zz', 'xy', 'xz', 'yz'].map((part) =>
    terms.reduce((total, term) => total + (term.kind === 'kinetic' ? 0 : term.pressureTensor[part] * box.volume), 0),
  );
