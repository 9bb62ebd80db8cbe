/**
 * Scripts without randomness in their dynamics, which both engines must follow step by step. Thermostats run at zero
 * temperature, so that their drag is compared and their noise is not.
 */

export interface ReferenceCase {
  readonly name: string;
  /** $d stands for the folder of the data files. */
  readonly script: string;
  /** Whether per-atom values are compared too. */
  readonly perAtom: boolean;
}

const chains = (file: string, special = '1 1 1'): string => `
  atom_style molecular
  dihedral_style none
  improper_style none
  special_bonds lj/coul ${special}
  read_data $d/${file}.data
  timestep 0.002
  fix move all nve`;

const HARMONIC = `
  bond_style harmonic
  bond_coeff 1 64 0.9
  bond_coeff 2 30 1.1
  angle_style harmonic
  angle_coeff 1 12 180
  angle_coeff 2 5 109.5`;

const FENE = `
  bond_style fene
  bond_coeff 1 30 1.5 1 1
  bond_coeff 2 12 2 0.5 0.9
  angle_style cosine
  angle_coeff 1 20
  angle_coeff 2 1.5`;

const DPD = `
  pair_style dpd 0 1.6 77
  pair_coeff * * 25 4.5
  pair_coeff 1 2 50 9 1.3
  pair_coeff 2*3 3 75 2`;

const lennardJones = (modify: string): string => `
  pair_style lj/cut 2.5
  pair_coeff 1 1 1 1
  pair_coeff 2 2 0.5 0.8 2
  pair_coeff 3 3 1.5 0.9
  pair_coeff 1 3 0.2 0.7 1.9
  pair_modify ${modify}`;

const crystal = (lattice: string, bounds: string, velocity = ''): string => `
  lattice ${lattice}
  region cell ${bounds}
  create_box 1 cell
  create_atoms 1 box
  mass 1 1.5
  velocity all create 1.2 4321 ${velocity}
  pair_style lj/cut 2.5
  pair_coeff 1 1 1 1
  fix move all nve`;

const torsions = (dihedral: string, first: string, second: string): string => `
  dihedral_style ${dihedral}
  dihedral_coeff 1 ${first}
  dihedral_coeff 2 ${second}
  improper_style harmonic
  improper_coeff 1 4 0
  improper_coeff 2 2.5 35.3`;

const cases: Record<string, string> = {
  'dpd, harmonic bonds and angles': chains('upright') + DPD + HARMONIC,
  'dpd, triclinic, default exclusions': chains('tilted', '0 0 0') + DPD + HARMONIC,
  'dpd, two dimensions': `dimension 2 ${chains('flat')}${DPD}${HARMONIC}\n fix flat all enforce2d`,
  'lj/cut, fene, cosine': chains('upright', '0 1 1') + lennardJones('shift yes') + FENE,
  'lj/cut, triclinic, arithmetic mixing, partial weights':
    chains('tilted', '0 0.25 0.5') + lennardJones('mix arithmetic') + HARMONIC,
  'lj/cut, sixthpower mixing': chains('upright', '0 0 1') + lennardJones('mix sixthpower shift yes') + HARMONIC,
  'soft, partial weights': `${chains('tilted', '0.3 0.6 0.9')}${HARMONIC}
    pair_style soft 1.5
    pair_coeff 1 1 10
    pair_coeff 2 2 30 1.2
    pair_coeff 3 3 5 1.8`,
  'gauss, mixed and shifted': `${chains('upright')}${HARMONIC}
    pair_style gauss 2
    pair_coeff 1 1 -8 1.5
    pair_coeff 2 2 3 0.7 2.3
    pair_coeff 3 3 2 2.5
    pair_modify shift yes mix arithmetic`,
  hybrid: `${chains('upright')}${HARMONIC}
    pair_style hybrid lj/cut 2.5 dpd 0 1.5 77 soft 1.4
    pair_coeff * * soft 20
    pair_coeff 1 1 lj/cut 1 0.9
    pair_coeff 1 2 none
    pair_coeff 2 2*3 dpd 25 4.5
    pair_modify pair lj/cut shift yes`,
  'hybrid, mixing within a sub-style': `${chains('upright')}${HARMONIC}
    pair_style hybrid lj/cut 2.5 lj/cut 1.5
    pair_coeff 1 1 lj/cut 1 1 0.9
    pair_coeff 2 2 lj/cut 1 0.4 0.7
    pair_coeff * 3 lj/cut 2 2 0.8`,
  'hybrid/overlay with dpd/tstat': `${chains('tilted', '0 1 1')}${FENE}
    pair_style hybrid/overlay lj/cut 2.2 dpd/tstat 0 0 1.7 77 gauss 1.8
    pair_coeff * * lj/cut 1 0.9
    pair_coeff * * dpd/tstat 3
    pair_coeff 1 2*3 gauss -4 2`,
  'harmonic dihedrals and impropers': chains('tilted') + DPD + HARMONIC + torsions('harmonic', '2 1 3', '1.5 -1 2'),
  'opls dihedrals':
    chains('upright', '0 0 0.5') +
    lennardJones('mix geometric') +
    HARMONIC +
    torsions('opls', '1.3 -0.05 0.2 0.4', '0 2 0 0'),
  'multi/harmonic dihedrals':
    chains('upright') + DPD + HARMONIC + torsions('multi/harmonic', '1 -1.5 -1.6 0.4 3', '0.5 1 0 0 0'),
  'a style named again': `${chains('upright')}${HARMONIC}${lennardJones('shift yes')}\n pair_style lj/cut 1.8`,
  'langevin drag on a group, and a frozen group': `${chains('upright')}${HARMONIC}${DPD}
    group light type 1 2
    group some id 3:50:2 7
    group moving subtract all some
    unfix move
    fix move moving nve
    fix bath light langevin 0 0 0.5 77`,
  'real units': `units real ${chains('upright')}${HARMONIC}${DPD}
    velocity all create 300 55 dist gaussian
    timestep 0.1
    fix bath all langevin 0 0 50 77`,
  'a box smaller than the cutoff': crystal('fcc 0.9', 'block 0 1 0 2 0 1'),
  'bcc, velocities by position': crystal('bcc 0.9', 'block -1 2 0 3 0 2', 'loop geom'),
  'fcc, velocities by position': crystal('fcc 0.8', 'block 0 2 0 2 0 2', 'loop geom dist gaussian'),
  'hcp in a prism': crystal('hcp 0.9', 'prism 0 4 0 2 0 2 1 0 0', 'dist gaussian mom no'),
  'diamond, shrink-wrapped': `boundary s m p ${crystal('diamond 0.6', 'block 0 2 0 2 0 1')}`,
  'hex, two dimensions': `dimension 2\n boundary p s p ${crystal('hex 0.8', 'block 0 6 0 3 -0.25 0.25')}
    fix flat all enforce2d`,
  'random filling of regions, fixed faces': `boundary f p fs
    lattice sc 0.5
    region cell block -2 3 0 4 0 4
    region ball sphere 0.5 2 2 1.5
    create_box 2 cell
    region slab block -1 2 INF INF 1 3 units box
    create_atoms 1 random 30 99 ball
    create_atoms 2 random 15 98 slab
    create_atoms 2 single 1 1 1
    mass 1 1
    mass 2 3
    group inner region slab
    velocity all set 0.1 NULL -0.2
    velocity inner create 2 12
    pair_style soft 1.2
    pair_coeff * * 10
    fix move all nve`,
};

export const REFERENCE_CASES: readonly ReferenceCase[] = Object.entries(cases).map(([name, script]) => ({
  name,
  script,
  perAtom: /dihedrals|overlay|real units|two dimensions|smaller than/.test(name),
}));
