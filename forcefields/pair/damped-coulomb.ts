/** erfc(alpha r) / r, neutralised at the cutoff: a stand-in for the Ewald sum in dense, uniform liquids. */
import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { type Expr, erfOver, exp, sloped } from '../../src/kernel/expr.js';

/** The damped energy at the cutoff, and its force. */
function atCutoff(alpha: Expr, cutoff: Expr): [energy: Expr, force: Expr] {
  const energy = cutoff.pow(-1).sub(erfOver(alpha, cutoff));
  return [
    energy,
    energy
      .add(
        exp(alpha.mul(cutoff).pow(2).neg())
          .mul(alpha)
          .mul(2 / Math.sqrt(Math.PI)),
      )
      .div(cutoff),
  ];
}

function damped(name: string, ramp: (r: Expr, cutoff: Expr, force: Expr) => Expr): PairPotential<'alpha'> {
  const screening: PairPotential<'alpha'>['screening'] = (r, { alpha, cutoff }) => {
    const [energy, force] = atCutoff(alpha, cutoff);
    return erfOver(alpha, r)
      .add(energy)
      .add(ramp(r, cutoff, force));
  };
  return definePairPotential({
    name,
    parameters: { alpha: 'nonNegative' },
    charges: 'cut',
    screening,
    energy: (r, parameters) => r.pow(-1).sub(screening(r, parameters)),
    mix: (a, b) => ({ alpha: (a.alpha + b.alpha) / 2 }),
  });
}

/** Energy and force both end at zero (Fennell and Gezelter 2006). */
export const shiftedForceCoulomb = damped('coul/dsf', (r, cutoff, force) => cutoff.sub(r).mul(force));

/** Wolf and others (1999) shift the force in the same way, and leave its work out of the energy. */
export const wolfCoulomb = damped('coul/wolf', (r, _, force) => sloped(r.mul(0), r, force.neg()));
