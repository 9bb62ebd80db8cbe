import { inRepository } from './program.js';

/** A short run of bonded particles in a box that has been stored as "upright" or "tilted". */
export const modelIn = (box, units = 'lj') => `units ${units}
atom_style molecular
read_data "${inRepository(`test/reference/${box}.data`)}"
pair_style soft 1.2
pair_coeff * * 10
bond_style harmonic
bond_coeff * 20 1
timestep 0.005
thermo_style custom step pe
thermo 10
`;

/** Steps 10, 20 and 30 in each format. The text dump "exact" has every digit. */
export const RECORDING = `fix move all nve
run 10
dump a all custom 10 exact id type x y z ix iy iz vx vy vz fx fy fz
dump_modify a format float %.17g
dump b all atom 10 frames.dump.gz
dump_modify b scale no
dump c all xyz 10 frames.xyz
dump d all dcd 10 frames.dcd
dump e all h5md 10 frames.h5md position image velocity force species every 0
run 20
`;
