import { LamellaError } from '../../errors.js';
import { formatNumber } from '../../formats/printf.js';
import {
  conjugateGradients,
  type FireOptions,
  fire,
  type LineMinimiserOptions,
  type MinimiseReport,
  type Minimiser,
  type MinimiserOptions,
  type RunReport,
  steepestDescent,
} from '../../library.js';
import { runWith } from '../running.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import type { Commands } from './command.js';

const STYLES = { cg: conjugateGradients, sd: steepestDescent, fire };

type Tuning = Partial<LineMinimiserOptions & FireOptions>;

/** What min_style and min_modify have said. */
export interface Minimisation {
  readonly style: keyof typeof STYLES;
  readonly tuning: Tuning;
}

function readTuning(words: Words): Tuning {
  const tuning: Record<string, unknown> = {};
  const keyword = (option: keyof Tuning, read: () => unknown) => (): unknown => (tuning[option] = read());
  const positive = (): number => words.number('the value', 'positive');
  words.keywords({
    dmax: keyword('longestMove', positive),
    line: keyword('lineSearch', () =>
      words.choice('the line search', ['quadratic', 'backtrack', 'forcezero']).replace('forcezero', 'quadratic'),
    ),
    norm: keyword('norm', () => words.choice('the norm', ['two', 'max', 'inf'])),
    integrator: () => words.choice('the integrator', ['eulerimplicit']),
    delaystep: keyword('delay', () => words.integer('the delay')),
    dtgrow: keyword('grow', positive),
    dtshrink: keyword('shrink', positive),
    alpha0: keyword('turn', positive),
    alphashrink: keyword('turnFading', positive),
    tmax: keyword('longest', positive),
    tmin: keyword('shortest', positive),
    vdfmax: keyword('mostUphill', () => words.integer('vdfmax')),
    halfstepback: keyword('halfStepBack', () => words.yesNo('halfstepback')),
    initialdelay: keyword('initialDelay', () => words.yesNo('initialdelay')),
  });
  return tuning;
}

function minimiserOf(session: Session, limits: MinimiserOptions): Minimiser {
  const { style, tuning } = session.minimisation;
  const [box, second] = [...session.fixes.values()].flatMap(({ relaxation }) => relaxation ?? []);
  if (second) throw new LamellaError('two fixes relax the box', 'Give all of the targets to one.');
  if (box && style === 'fire')
    throw new LamellaError('fire cannot relax the box', 'Use "min_style cg", or remove box/relax.');
  return STYLES[style]({ ...tuning, ...limits, box, perParticle: session.thermo.normalises });
}

function summaryOf({
  reason,
  energies,
  forceNorms,
  largestForces,
  steps,
  evaluations,
}: MinimiseReport & RunReport): string[] {
  const spelled = (format: string, values: readonly number[]): string =>
    values.map((value) => formatNumber(format, value)).join(' ');
  return [
    'Minimization stats:',
    `  Stopping criterion = ${reason}`,
    '  Energy initial, next-to-last, final = ',
    `    ${spelled('%18.15g', energies)}`,
    `  Force two-norm initial, final = ${spelled('%.8g', forceNorms)}`,
    `  Force max component initial, final = ${spelled('%.8g', largestForces)}`,
    `  Iterations, force evaluations = ${steps} ${evaluations}`,
    '',
  ];
}

export const MINIMISE_COMMANDS: Commands = {
  min_style: {
    usage: keysOf(STYLES).join('|'),
    summary: 'Chooses the minimiser, and discards the settings of `min_modify`.',
    read(words) {
      const style = words.style('the min style', keysOf(STYLES));
      return (session) => {
        session.minimisation = { style, tuning: {} };
      };
    },
  },
  min_modify: {
    usage:
      '[dmax D] [line quadratic|backtrack|forcezero] [norm two|max|inf] [integrator eulerimplicit] ' +
      '[delaystep|dtgrow|dtshrink|alpha0|alphashrink|tmax|tmin|vdfmax VALUE] [halfstepback|initialdelay yes|no]',
    summary: 'Tunes the minimiser.',
    differs: '`line forcezero` searches as `quadratic` does.',
    read(words) {
      const changes = readTuning(words);
      return (session) => {
        const { style, tuning } = session.minimisation;
        session.minimisation = { style, tuning: { ...tuning, ...changes } };
      };
    },
  },
  minimize: {
    usage: 'ETOL FTOL ITERATIONS EVALUATIONS',
    summary: 'Moves the particles downhill.',
    differs: 'It always works in double precision, and leaves out DPD friction and noise.',
    read(words) {
      const limits = {
        energyTolerance: words.number('the energy tolerance', 'nonNegative'),
        forceTolerance: words.number('the force tolerance', 'nonNegative'),
        iterations: words.integer('the number of iterations'),
        evaluations: words.integer('the number of evaluations'),
      };
      return async (session) => {
        const [minimiser, { signal }] = [minimiserOf(session, limits), session.options];
        const again = `minimize ${Object.values(limits).join(' ')}`;
        const report = await runWith(session, (simulation) => simulation.minimise(minimiser, { signal }), again);
        for (const line of report ? summaryOf(report) : []) session.log.print(line);
      };
    },
  },
};
