import { LamellaError } from '../../errors.js';
import { KSPACE_MODIFY_USAGE, KSPACE_STYLES, readKspaceModifiers } from '../forces/kspace.js';
import { keysOf } from '../words.js';
import type { Commands } from './command.js';

export const KSPACE_COMMANDS: Commands = {
  kspace_style: {
    usage: 'STYLE [ACCURACY]',
    summary: 'Sums the Coulomb force [at long range](electrostatics.md#long-range). It resets `kspace_modify`.',
    differs:
      'The range of the sum over pairs is chosen too, so `ecoul` and `elong` differ and their sum agrees. A net charge and a slab add to the pressure.',
    styles: KSPACE_STYLES,
    read(words) {
      const style = words.style('the kspace style', keysOf(KSPACE_STYLES));
      const accuracy = style === 'none' ? 0 : words.number('the accuracy', 'positive');
      if (style === 'pppm/cg' && !words.done) words.number('the small charge');
      return (session) =>
        session.forceField.setKspace(style === 'none' ? undefined : { style, accuracy, modifiers: {} }, session);
    },
  },
  kspace_modify: {
    usage: KSPACE_MODIFY_USAGE,
    summary:
      'Fixes a part of the plan, or says [what lies beyond](electrostatics.md#walls-and-electrodes) a box that is open along z. ' +
      '`diff`, `minorder`, `overlap`, `collective`, `fftbench`, `cutoff/adjust` and `pressure/scalar` are accepted and ignored.',
    differs: 'LAMMPS has no `plates`. `compute no`, `slab nozforce` and `slab ew2d` are refused.',
    read(words) {
      const changes = readKspaceModifiers(words);
      return (session) => {
        const { kspace } = session.forceField;
        if (!kspace) throw new LamellaError('there is no kspace style', 'Put kspace_style before this line.');
        session.forceField.setKspace({ ...kspace, modifiers: { ...kspace.modifiers, ...changes } }, session);
      };
    },
  },
};
