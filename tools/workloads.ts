/** Model systems that both engines run from the same script, for timing and for comparing averages. */
import { join } from 'node:path';
import { Box, buildBilayer, buildMixture, System, writeDataFile } from '../src/index.js';
import { goodSize } from '../src/mesh/fft/sizes.js';

export interface Workload {
  readonly name: string;
  /** Writes any data file into the folder, and returns the script up to its first run. */
  prepare(folder: string, particles: number): string;
  /** What LAMMPS runs, if it cannot run the same. */
  standIn?(particles: number): string;
}

const start = (temperature: number, timestep: number): string => `
  velocity all create ${temperature} 1992
  fix move all nve
  timestep ${timestep}
`;

/** All beads are of the first type. LAMMPS is fastest here with no skin and a new list on every step. */
export function water(particles: number, types = 1): string {
  const edge = Math.cbrt(particles / 3);
  return `
    comm_modify vel yes
    region cube block 0 ${edge} 0 ${edge} 0 ${edge}
    create_box ${types} cube
    create_atoms 1 random ${particles} 1997 NULL
    mass * 1
    pair_style dpd 1 1 1995
    pair_coeff * * 25 4.5
    neighbor 0 bin
    neigh_modify every 1 delay 0 check no
    ${start(1, 0.04)}`;
}

const fluid: Workload = { name: 'water', prepare: (_, particles) => water(particles) };

const bilayer: Workload = {
  name: 'bilayer',
  prepare(folder, particles) {
    const [height, areaPerLipid, density] = [20, 1.26, 3];
    const lipids = 2 * Math.round(particles / (height * areaPerLipid * density));
    writeDataFile(join(folder, 'bilayer.data'), buildBilayer({ lipids, height, areaPerLipid, density }));
    return `
      atom_style angle
      comm_modify vel yes cutoff 2
      special_bonds lj/coul 1 1 1
      read_data bilayer.data
      pair_style dpd 1 1 2002
      pair_coeff * * 25 4.5
      pair_coeff 1 2 50 4.5
      pair_coeff 1 3 35 4.5
      pair_coeff 2 3 75 4.5
      bond_style harmonic
      bond_coeff 1 64 0.5
      angle_style cosine
      angle_coeff 1 20
      neighbor 0.5 bin
      neigh_modify every 1 delay 0 check yes
      ${start(1, 0.02)}`;
  },
};

/** Straight chains side by side on a cubic lattice, each as long as the box. */
function parallelChains(particles: number, density: number): System {
  const [side, spacing] = [Math.round(Math.cbrt(particles)), Math.cbrt(1 / density)];
  const edge = side * spacing;
  const system = new System({ box: new Box({ hi: [edge, edge, edge] }), particleTypes: 1, bondTypes: 1 });
  system.setMass(1, 1);
  for (let chain = 0; chain < side ** 2; chain++) {
    const [y, z] = [(chain % side) * spacing, Math.floor(chain / side) * spacing];
    for (let bead = 0; bead < side; bead++) {
      const id = system.addParticle({ type: 1, molecule: chain + 1, position: [bead * spacing, y, z] });
      if (bead > 0) system.bonds.add(1, [id - 1, id]);
    }
  }
  return system;
}

function kremerGrest(folder: string, system: System, neighbours: string): string {
  writeDataFile(join(folder, 'chains.data'), system);
  return `
    atom_style bond
    special_bonds fene
    read_data chains.data
    pair_style lj/cut ${2 ** (1 / 6)}
    pair_modify shift yes
    pair_coeff 1 1 1 1
    bond_style fene
    bond_coeff 1 30 1.5 1 1
    ${neighbours}
    neigh_modify every 1 delay 0 check yes
    ${start(1, 0.01)}
    fix bath all langevin 1 1 2 1990`;
}

const melt: Workload = {
  name: 'melt',
  prepare: (folder, particles) => kremerGrest(folder, parallelChains(particles, 0.85), 'neighbor 0.4 bin'),
};

/** One helix of 200 beads in a box of 1000. LAMMPS is quickest here with no bins, for its list or for its sort. */
export const LONE_CHAIN: Workload = {
  name: 'chain',
  prepare(folder) {
    const system = new System({ box: new Box({ hi: [1000, 1000, 1000] }), particleTypes: 1, bondTypes: 1 });
    system.setMass(1, 1);
    for (let bead = 0; bead < 200; bead++) {
      const [x, y, z] = [4 * Math.cos(bead / 4), 4 * Math.sin(bead / 4), bead / 12];
      const id = system.addParticle({ type: 1, molecule: 1, position: [500 + x, 500 + y, 500 + z] });
      if (bead > 0) system.bonds.add(1, [id - 1, id]);
    }
    return kremerGrest(folder, system, 'neighbor 1 nsq\natom_modify sort 0 0');
  },
};

const liquid: Workload = {
  name: 'lj',
  prepare(_, particles) {
    const cells = Math.round(Math.cbrt(particles / 4));
    return `
      lattice fcc 0.8442
      region cube block 0 ${cells} 0 ${cells} 0 ${cells}
      create_box 1 cube
      create_atoms 1 box
      mass 1 1
      pair_style lj/cut 2.5
      pair_coeff 1 1 1 1
      neighbor 0.3 bin
      neigh_modify every 20 delay 0 check no
      ${start(1.44, 0.005)}`;
  },
};

/** Gaussian beads, a tenth of which are in charged chains. LAMMPS needs the packages KSPACE and MOFFF. */
const charged: Workload = {
  name: 'charged',
  prepare(folder, particles) {
    const edge = Math.cbrt(particles / 2.5);
    const chains = ['A60', 'B60'].map((sequence) => ({ count: Math.round(particles / 1200), sequence }));
    const { system } = buildMixture({
      chains,
      charges: { A: 1, B: -1 },
      counterions: 'none',
      box: [edge, edge, edge],
      solvent: true,
    });
    writeDataFile(join(folder, 'charged.data'), system);
    return `
      atom_style full
      special_bonds lj/coul 1 1 1
      read_data charged.data
      dielectric 0.8297
      pair_style hybrid/overlay gauss 1.924 buck6d/coul/gauss/long 1 1 1.924
      pair_coeff * * gauss -23.5381 3
      pair_coeff *2 *2 buck6d/coul/gauss/long 0 0 0 0 1.772454
      kspace_style pppm/cg 1e-4
      kspace_modify order 7
      bond_style harmonic
      bond_coeff 1 50 0.8
      neighbor 0.5 bin
      neigh_modify every 1 delay 0 check yes
      fix bath all langevin 1 1 1 2024
      ${start(1, 0.02)}`;
  },
};

function twoKinds(particles: number): string {
  const edge = Math.cbrt(particles / 8.33);
  return `
    region cube block 0 ${edge} 0 ${edge} 0 ${edge}
    create_box 2 cube
    create_atoms 1 random ${particles >> 1} 2020 NULL
    create_atoms 2 random ${particles >> 1} 2023 NULL
    mass * 72`;
}

/** Two points for each particle. */
const fieldMesh = (particles: number): string => `${goodSize(Math.cbrt(2 * particles))} `.repeat(3);

/** LAMMPS has no such force. Its time is that of PPPM alone, with the same mesh and window and one density for our two. */
const field: Workload = {
  name: 'field',
  prepare: (_, particles) => `
    ${twoKinds(particles)}
    pair_style hpf sigma 0.5 kappa 0.05 mesh ${fieldMesh(particles)} window cic
    pair_coeff 1 2 3
    ${start(2.5, 0.1)}`,
  standIn: (particles) => `
    atom_style charge
    ${twoKinds(particles)}
    set type 1 charge 0.1
    set type 2 charge -0.1
    pair_style coul/long 0.3
    pair_coeff * *
    pair_modify compute no
    neigh_modify every 10 delay 0 check no exclude group all all
    kspace_style pppm 1e-4
    kspace_modify mesh ${fieldMesh(particles)} order 2 gewald 1
    ${start(2.5, 0.1)}`,
};

export const WORKLOADS: readonly Workload[] = [fluid, bilayer, melt, liquid, charged, field];
