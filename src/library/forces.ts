export { cosineAngle } from '../../forcefields/bonded/cosine-angle.js';
export { feneBond } from '../../forcefields/bonded/fene-bond.js';
export { harmonicAngle } from '../../forcefields/bonded/harmonic-angle.js';
export { harmonicBond } from '../../forcefields/bonded/harmonic-bond.js';
export { harmonicDihedral } from '../../forcefields/bonded/harmonic-dihedral.js';
export { harmonicImproper } from '../../forcefields/bonded/harmonic-improper.js';
export { multiHarmonicDihedral } from '../../forcefields/bonded/multi-harmonic-dihedral.js';
export { oplsDihedral } from '../../forcefields/bonded/opls-dihedral.js';
export { dpd, dpdThermostat } from '../../forcefields/pair/dpd.js';
export { gauss } from '../../forcefields/pair/gauss.js';
export { lennardJones } from '../../forcefields/pair/lennard-jones.js';
export { soft } from '../../forcefields/pair/soft.js';
export { type AnglePotential, angleForce, defineAnglePotential } from '../engine/forces/angle-force.js';
export { type BondPotential, bondForce, defineBondPotential } from '../engine/forces/bond-force.js';
export type { BondedCoefficients } from '../engine/forces/bonded-loop.js';
export { overlay, type PairForce, pairForce } from '../engine/forces/pair-force.js';
export type { PairCoefficients, PairOptions, TypePair } from '../engine/forces/pair-layer.js';
export {
  definePairPotential,
  type Mixer,
  type MixingRule,
  type PairPotential,
} from '../engine/forces/pair-potential.js';
export {
  defineTorsionPotential,
  dihedralForce,
  improperForce,
  type TorsionPotential,
} from '../engine/forces/torsion-force.js';
export { abs, constant, cos, type Expr, exp, ifLess, log, max, min, sin, sqrt } from '../kernel/expr.js';
