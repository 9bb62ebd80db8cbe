/** What kspace_style and kspace_modify have said. */
import { LamellaError } from '../../errors.js';
import { type Coefficient, ewald, type Force, type Point, pppm, type System } from '../../library.js';
import { perAxis } from '../commands/building-words.js';
import type { Documented } from '../commands/command.js';
import type { Varying, Words } from '../words.js';

/** Keys are the keywords. A value that is left out is chosen by the engine. */
export interface KspaceModifiers {
  readonly mesh?: Point;
  readonly order?: number;
  readonly gewald?: number;
  readonly force?: number;
  readonly 'kmax/ewald'?: Point;
  readonly slab?: number | 'auto';
  readonly plates?: Varying;
}

export interface Kspace {
  readonly style: string;
  readonly accuracy: number;
  readonly modifiers: KspaceModifiers;
}

export const KSPACE_STYLES: Readonly<Record<string, Documented>> = {
  pppm: { usage: 'ACCURACY', summary: 'On a mesh.' },
  'pppm/cg': {
    usage: 'ACCURACY [SMALL_CHARGE]',
    summary: 'The same, since neutral particles never cost anything. Every charge counts, however small.',
  },
  'pppm/stagger': { usage: 'ACCURACY', summary: 'The same.' },
  ewald: { usage: 'ACCURACY', summary: 'A plain sum over modes, for small systems.' },
  'ewald/disp': { usage: 'ACCURACY', summary: 'The same. It sums no dispersion.' },
  none: { usage: '', summary: 'No sum over modes.' },
};

export const KSPACE_MODIFY_USAGE =
  '[mesh NX NY NZ] [order N] [gewald G] [kmax/ewald NX NY NZ] [force ACCURACY] [slab FACTOR|auto] [plates VOLTAGE|v_NAME|no]';

export function readKspaceModifiers(words: Words): KspaceModifiers {
  const changes: KspaceModifiers[] = [];
  const counts = (what: string): Point | undefined => {
    const given = perAxis(() => words.integer(what));
    return given.some((count) => count > 0) ? given : undefined;
  };
  const readSlab = (): KspaceModifiers['slab'] => {
    if (words.take('auto')) return 'auto';
    if (!['nozforce', 'ew2d'].includes(words.peek() ?? '')) return words.number('the factor of the slab', 'positive');
    throw new LamellaError(`"slab ${words.peek()}" is not supported`, 'Write "slab auto", which meets the accuracy.');
  };
  if (words.done) words.next('the keyword');
  words.keywords({
    mesh: () => changes.push({ mesh: counts('the size of the mesh') }),
    'kmax/ewald': () => changes.push({ 'kmax/ewald': counts('the highest wave number') }),
    order: () => changes.push({ order: words.integer('the order', 2, 7) }),
    gewald: () => changes.push({ gewald: words.number('gewald', 'nonNegative') || undefined }),
    force: () => {
      const force = words.number('the accuracy');
      changes.push({ force: force > 0 ? force : undefined });
    },
    slab: () => changes.push({ slab: readSlab(), plates: undefined }),
    plates: () =>
      changes.push(
        words.take('no') ? { plates: undefined } : { plates: words.varying('the voltage'), slab: undefined },
      ),
    compute: () => {
      if (!words.yesNo('compute'))
        throw new LamellaError('"compute no" is not supported', 'Use a Coulomb style with a cutoff.');
    },
    // These choose among ways to the same accuracy.
    diff: () => words.choice('diff', ['ik', 'ad']),
    minorder: () => words.integer('minorder'),
    ...Object.fromEntries(
      ['overlap', 'collective', 'fftbench', 'cutoff/adjust', 'pressure/scalar'].map((name) => [
        name,
        () => words.yesNo(name),
      ]),
    ),
  });
  return Object.assign({}, ...changes);
}

export function kspaceForce(
  { style, accuracy, modifiers }: Kspace,
  system: Pick<System, 'units'>,
  variable: (name: string) => Coefficient,
): Force {
  const { mesh, order, gewald, force, slab, plates } = modifiers;
  const common = {
    ...{ accuracy: force === undefined ? accuracy : force / system.units.referenceForce, splitting: gewald, slab },
    plates:
      plates === undefined ? undefined : { voltage: typeof plates === 'number' ? plates : variable(plates.variable) },
  };
  return style.startsWith('ewald')
    ? ewald({ ...common, highestModes: modifiers['kmax/ewald'] })
    : pppm({ ...common, mesh, order });
}

/** The commands that lead to this state. */
export function kspaceCommands({ style, accuracy, modifiers }: Kspace): (string | number)[][] {
  const lines = Object.entries(modifiers).flatMap(
    ([keyword, value]: [string, KspaceModifiers[keyof KspaceModifiers]]) => {
      if (value === undefined) return [];
      return [
        [
          'kspace_modify',
          keyword,
          ...(typeof value === 'object' && 'variable' in value ? [`v_${value.variable}`] : [value].flat()),
        ],
      ];
    },
  );
  return [['kspace_style', style, accuracy], ...lines];
}
