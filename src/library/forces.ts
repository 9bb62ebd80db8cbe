export { backboneBending } from '../../forcefields/bonded/backbone-bending.js';
export { cosineAngle } from '../../forcefields/bonded/cosine-angle.js';
export { cosineDeltaAngle } from '../../forcefields/bonded/cosine-delta-angle.js';
export { cosinePeriodicAngle } from '../../forcefields/bonded/cosine-periodic-angle.js';
export { cosineSquaredAngle } from '../../forcefields/bonded/cosine-squared-angle.js';
export { feneBond } from '../../forcefields/bonded/fene-bond.js';
export { feneExpandedBond } from '../../forcefields/bonded/fene-expanded-bond.js';
export { fourierAngle } from '../../forcefields/bonded/fourier-angle.js';
export { type FourierTerm, fourierDihedral } from '../../forcefields/bonded/fourier-dihedral.js';
export { gromosBond } from '../../forcefields/bonded/gromos-bond.js';
export { harmonicAngle } from '../../forcefields/bonded/harmonic-angle.js';
export { harmonicBond } from '../../forcefields/bonded/harmonic-bond.js';
export { harmonicDihedral } from '../../forcefields/bonded/harmonic-dihedral.js';
export { harmonicImproper } from '../../forcefields/bonded/harmonic-improper.js';
export { morseBond } from '../../forcefields/bonded/morse-bond.js';
export { multiHarmonicDihedral } from '../../forcefields/bonded/multi-harmonic-dihedral.js';
export { oplsDihedral } from '../../forcefields/bonded/opls-dihedral.js';
export { quadraticDihedral } from '../../forcefields/bonded/quadratic-dihedral.js';
export { quarticAngle } from '../../forcefields/bonded/quartic-angle.js';
export { cutHarmonicBond, shiftedHarmonicBond } from '../../forcefields/bonded/shifted-harmonic-bond.js';
export { leptonFormula } from '../../forcefields/lepton.js';
export { type EwaldOptions, ewald, type PppmOptions, pppm } from '../../forcefields/mesh/ewald.js';
export type { MeshOptions } from '../../forcefields/mesh/field/tuner.js';
export { type Calibration, FieldCalibration } from '../../forcefields/mesh/field-calibration.js';
export { filteredCoulomb } from '../../forcefields/mesh/filtered-coulomb.js';
export type { FilteredOptions } from '../../forcefields/mesh/filtered-layout.js';
export { onMesh } from '../../forcefields/mesh/pairs-on-mesh.js';
export {
  type FieldCoefficients,
  type ParticleFieldOptions,
  particleField,
} from '../../forcefields/mesh/particle-field.js';
export { type PeptideDipoleOptions, peptideDipoles } from '../../forcefields/mesh/peptide-dipoles.js';
export { cosineSquared } from '../../forcefields/pair/cosine-squared.js';
export { coulomb, debyeCoulomb, longCoulomb, switchedCoulomb } from '../../forcefields/pair/coulomb.js';
export { dampedBuckingham } from '../../forcefields/pair/damped-buckingham.js';
export { shiftedForceCoulomb, wolfCoulomb } from '../../forcefields/pair/damped-coulomb.js';
export { dpd, dpdThermostat } from '../../forcefields/pair/dpd.js';
export { transverseDpd, transverseDpdThermostat } from '../../forcefields/pair/dpd-transverse.js';
export { gauss, offsetGauss } from '../../forcefields/pair/gauss.js';
export {
  type GaussianCoreOptions,
  type GaussianCoreParameters,
  gaussianCore,
  gaussianCoreParameters,
} from '../../forcefields/pair/gaussian-core.js';
export { lennardJones } from '../../forcefields/pair/lennard-jones.js';
export { lennardJonesExpanded } from '../../forcefields/pair/lennard-jones-expanded.js';
export { lennardJonesShiftedForce } from '../../forcefields/pair/lennard-jones-shifted-force.js';
export { lennardJonesSwitched } from '../../forcefields/pair/lennard-jones-switched.js';
export { lucyDensity, manyBodyDpd } from '../../forcefields/pair/many-body-dpd.js';
export { type MeshlessOptions, meshlessMembrane } from '../../forcefields/pair/meshless.js';
export { morse } from '../../forcefields/pair/morse.js';
export {
  errorFunctionCoulomb,
  gaussianCharges,
  longSlaterCoulomb,
  slaterCoulomb,
} from '../../forcefields/pair/smeared-coulomb.js';
export { soft } from '../../forcefields/pair/soft.js';
export { spica } from '../../forcefields/pair/spica.js';
export { yukawa } from '../../forcefields/pair/yukawa.js';
export {
  type PotentialTable,
  type TableOptions,
  tabulatedAngle,
  tabulatedBond,
  tabulatedPair,
} from '../../forcefields/tabulated/tables.js';
export { type AnglePotential, angleForce, defineAnglePotential } from '../engine/forces/angle-force.js';
export { type BondPotential, bondForce, defineBondPotential } from '../engine/forces/bond-force.js';
export type { BondedCoefficients, BondedOptions } from '../engine/forces/bonded-loop.js';
export type { Exclusion } from '../engine/forces/pair-exclusions.js';
export { overlay, type PairForce, pairForce } from '../engine/forces/pair-force.js';
export type { PairCoefficients, PairOptions, TypePair } from '../engine/forces/pair-layer.js';
export {
  definePairPotential,
  type Friction,
  type Mixer,
  type MixingRule,
  type PairPotential,
} from '../engine/forces/pair-potential.js';
export {
  defineTorsionPotential,
  dihedralForce,
  improperForce,
  type TorsionAngles,
  type TorsionPotential,
} from '../engine/forces/torsion-force.js';
export { abs, constant, cos, type Expr, exp, ifLess, log, max, min, pick, sin, sqrt } from '../kernel/expr.js';
export type { Coefficient } from '../kernel/parameter-table.js';
