/** What LAMMPS has and Lamella knowingly lacks. It is consulted only for names that no table holds. */
import { LamellaError } from '../errors.js';

export interface Unsupported {
  /** By kind: command, or the first word of "pair style" and its like. A * stands for any letters. */
  readonly names: Readonly<Record<string, string>>;
  readonly reason: string;
  readonly remedy: string;
}

const USE_LAMMPS = 'Run this model in LAMMPS.';

export const UNSUPPORTED: readonly Unsupported[] = [
  {
    names: { fix: 'rigid rigid/* poems' },
    reason: 'Lamella has no rigid bodies',
    remedy: 'Hold the body together with stiff bonds and angles, or prescribe its motion.',
  },
  {
    names: { fix: 'shake rattle' },
    reason: 'Lamella has no constraints',
    remedy: 'Use stiff bonds with a shorter time step.',
  },
  {
    names: { pair: 'srp srp/*' },
    reason: 'Lamella has no repulsion between bonds',
    remedy: 'To keep chains from crossing, use lj/cut with fene bonds.',
  },
  {
    names: { pair: '*/msm */msm/*', kspace: 'msm* scafacos' },
    reason: 'Lamella sums the Coulomb force by Ewald and PPPM alone',
    remedy: 'Use the pair style that ends in coul/long, with kspace_style pppm.',
  },
  {
    names: { pair: '*tip4p* lj/long/* */long/coul/* *dipole*', kspace: '*tip4p *dipole* pppm/disp*' },
    reason: 'Lamella has no virtual sites, point dipoles or dispersion at long range',
    remedy: 'Use point charges with lj/cut/coul/long, and "pair_modify tail yes".',
  },
  {
    names: { pair: '*/dielectric', kspace: '*/dielectric */electrode' },
    reason: 'Lamella has no induced surface charges',
    remedy: 'For flat metal walls, use kspace_style pppm with "kspace_modify plates VOLTAGE".',
  },
  {
    names: {
      pair: 'lj/charmm*/coul/* lj/class2/coul/* born/coul/* buck/coul/* nm/cut/coul/* buck6d/coul/gauss/dsf *coul/*/soft *coul/*/cs coul/diel coul/exclude coul/shield coul/streitz coul/tt',
    },
    reason: 'Lamella does not have this pairing of forces',
    remedy: 'Overlay a Coulomb style, such as coul/long, on another style, a formula or a table.',
  },
  {
    names: { command: 'python', variable: 'python', pair: 'python', fix: 'python/*' },
    reason: 'Lamella runs no Python',
    remedy: 'Use a formula, or drive the simulation from the TypeScript library.',
  },
  {
    names: { fix: 'ave/spatial ave/spatial/sphere' },
    reason: 'LAMMPS removed it in 2015',
    remedy: 'Write "compute bins GROUP chunk/atom bin/1d z lower WIDTH" and "fix ID GROUP ave/chunk N N N bins ...".',
  },
  {
    names: { dump: 'netcdf* xtc yaml cfg* vtk molfile *adios *mpiio *zstd' },
    reason: 'Lamella does not write this format',
    remedy: 'Write a dump of the style custom or dcd, and convert it, for example with MDAnalysis.',
  },
  {
    names: {
      atom: 'sphere ellipsoid line tri body dipole',
      pair: 'gayberne resquared line/lj tri/lj body/* colloid lubricate* brownian*',
      fix: '*/sphere */asphere */asphere/* nve/line nve/tri */body',
      compute: '*/sphere */asphere erotate/*',
    },
    reason: 'particles are points, with no size or orientation',
    remedy: 'Build the shape from bonded beads, or give beads a size with lj/expand.',
  },
  {
    names: { pair: 'gran/* granular', fix: 'wall/gran* pour freeze' },
    reason: 'Lamella has no granular contacts',
    remedy: USE_LAMMPS,
  },
  {
    names: {
      pair: 'eam eam/* meam* adp eim sw sw/* tersoff* airebo* rebo* bop comb* vashishta* threebody/table snap pace* mliap reax* kim',
      fix: 'qeq/* reax*',
      command: 'kim kim_*',
    },
    reason: 'Lamella has no many-body potentials for metals, covalent solids or reactions',
    remedy: USE_LAMMPS,
  },
  {
    names: { pair: 'thole *thole*', fix: 'drude drude/* */drude' },
    reason: 'Lamella has no polarisable particles',
    remedy: USE_LAMMPS,
  },
  {
    names: {
      atom: 'peri sph smd spin electron',
      pair: 'peri/* sph/* smd/* spin/* eff/*',
      fix: '*/eff */spin smd/*',
      compute: '*/eff spin smd/*',
    },
    reason: 'Lamella has no continuum, spin or electron models',
    remedy: USE_LAMMPS,
  },
  {
    names: { fix: 'bond/create* bond/break bond/swap bond/react gcmc widom atom/swap deposit evaporate' },
    reason: 'bonds cannot be made or broken during a run, and particles change only by reactions',
    remedy: 'Use fix srbd or fix retype for particles. Change bonds between runs.',
  },
  {
    names: { bond: 'quartic bpm/*' },
    reason: 'bonds cannot break during a run',
    remedy: 'Use fene or morse, and remove bonds between runs with delete_bonds.',
  },
  {
    names: { dihedral: 'table table/cut lepton' },
    reason: 'potentials see the size of a torsion, and not its sign',
    remedy: 'If the energy is the same at phi and −phi, fit multi/harmonic or opls to it. If not, use LAMMPS.',
  },
  {
    names: { fix: 'propel/self' },
    reason: 'particles have no direction to swim in',
    remedy: 'For a force along the velocity, use fix addforce with atom-style variables.',
  },
  {
    names: { fix: '*/uef', compute: '*/uef' },
    reason: 'the box cannot be remapped for endless extension',
    remedy: 'For a finite strain, use fix deform with trate and "remap v", beside nvt/sllod.',
  },
  {
    names: { compute: 'pair/local' },
    reason: 'pairs are not listed',
    remedy: 'For sums over them, use compute rdf, coord/atom or group/group.',
  },
  {
    names: { command: 'partition temper temper/* neb neb/* prd tad hyper', fix: 'neb pimd*' },
    reason: 'Lamella runs one replica',
    remedy: 'For independent replicas, start it several times with -var.',
  },
  {
    names: { fix: 'colvars plumed smd' },
    reason: 'Lamella has collective variables of its own',
    remedy: 'Define one with fix colvar/distance or colvar/pore, and restrain it with fix bias or fix umbrella.',
  },
  {
    names: { command: 'plugin mdi', fix: 'atc external imd' },
    reason: 'Lamella links to no other program',
    remedy: 'Write the force as a formula, or use the TypeScript library.',
  },
];

const matches = (patterns: string, name: string): boolean =>
  name.length < 100 && new RegExp(`^(${patterns.replaceAll('*', '.*').replaceAll(' ', '|')})$`).test(name);

/** The kind of a choice that is called, say, "the pair style". */
export const styleKindOf = (what: string): string => /(\w+) (sub-)?style/.exec(what)?.[1] ?? '';

export function refusalOf(kind: string, name: string): LamellaError | undefined {
  const entry = UNSUPPORTED.find(({ names }) => Object.hasOwn(names, kind) && matches(names[kind], name));
  const what = kind === 'command' ? kind : `${kind} style`;
  return entry && new LamellaError(`the ${what} "${name}" is not supported: ${entry.reason}`, entry.remedy);
}
