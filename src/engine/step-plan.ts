/** The order of things in a step and in a set-up. */
import type { Space } from '../pairs/pair-loop.js';
import type { Phase, Program } from '../parallel/program.js';
import { ARITY } from '../system/topology.js';
import type { ForceProvider } from './contracts.js';
import type { GlobalTally } from './global-tally.js';
import { essential, HAND_OVER, hostItem, type Item, phasesItem, Sequencer } from './sequence.js';
import type { Stages } from './stages.js';
import type { InnerLevels } from './substeps.js';
import type { Sweeps } from './sweeps.js';

/** The two set-ups and their end, then steps: plain or measured, after one that left its tail or after a complete one. */
export const [AFRESH, RESUMING, AFTER_SET_UP, FIRST_STEP] = [0, 1, 2, 3];

export interface StepParts {
  readonly space: Space;
  readonly stages: Stages;
  readonly sweeps: Sweeps;
  readonly inner: InnerLevels;
  readonly tallies: readonly GlobalTally[];
  /** Takes the flow of the box out of what pair friction sees. */
  readonly toPeculiar: readonly Item[];
  readonly host: Readonly<Record<'applyBox' | 'shrinkWrap' | 'newTokens' | 'newValues', Phase['run']>>;
}

const isBonded = ({ terms, meshTerms = [] }: ForceProvider): boolean =>
  meshTerms.length === 0 && terms.every(({ kind }) => Object.hasOwn(ARITY, kind));

export function compileSequences(program: Program, parts: StepParts): Phase[][] {
  const { space, stages, sweeps, inner, tallies, toPeculiar, host } = parts;
  const { items, motion } = stages;
  const sequencer = new Sequencer(program, sweeps);
  const rebin = phasesItem([sweeps.rebinning(program)]);
  const sort = [hostItem('Sort', host.newTokens), phasesItem(space.sort.compile(program))];
  const wrapAndSort: Item[] = [
    ...toPeculiar,
    HAND_OVER,
    ...(space.geometry.box.shrinkWrapped ? [hostItem('Move', host.shrinkWrap), rebin] : []),
    ...sort,
  ];
  const prepareForces = [...items.beforeForces, hostItem('Sort', host.newValues)];
  const byLevel = Array.from({ length: inner.outermost + 1 }, (_, level) => {
    const own = tallies.filter(({ provider }) => inner.levelOf(provider) === level);
    const measured = own.flatMap((tally) => [
      { section: 'Output', run: () => void tally.clear() },
      ...tally.provider.compile(program, { tally: (tile) => tally.open(tile) }),
    ]);
    return [own.flatMap(({ provider }) => provider.compile(program, {})), measured].map(phasesItem);
  });
  const forces = (level: number, measured: boolean): Item => byLevel[level][Number(measured)];
  const addForces = [{ step: sweeps.keepVelocities }, ...items.addForce, { step: sweeps.checkForces }];

  const setUp = [
    ...prepareForces,
    ...inner.setUp((level) => forces(level, true)),
    forces(inner.outermost, true),
    ...addForces,
  ];
  const settle = motion.moves ? [hostItem('Move', () => motion.settle())] : [];
  const changeBox = motion.moves
    ? [hostItem('Move', host.applyBox, true), ...motion.carriers.map((step) => ({ step }))]
    : [];
  // Bonded terms need no search, so their substeps leave the particles unwrapped and unsorted.
  const staysInPlace =
    toPeculiar.length === 0 &&
    !space.geometry.box.shrinkWrapped &&
    tallies.every(({ provider }) => inner.levelOf(provider) === inner.outermost || isBonded(provider));
  const upToForces = (measured: boolean): Item[] => [
    ...settle,
    ...items.beforeStart,
    ...items.start,
    ...inner.advance(
      (drifts, first, last) => [
        ...(first ? changeBox : []),
        ...drifts,
        ...items.afterMove,
        ...(last || !staysInPlace || (first && items.beforeForces.length > 0)
          ? wrapAndSort
          : [{ step: sweeps.inPlace }]),
        ...(first ? prepareForces : []),
      ],
      (level, last) => forces(level, measured && last),
    ),
    forces(inner.outermost, measured),
  ];
  const plainEnd = essential([...items.addForce, ...items.finish, ...items.end]);
  // A tail that waited for the next step would be worked out in that step's box.
  const plain = motion.moves ? { phases: sequencer.phases(plainEnd), tail: [] } : sequencer.leavingTail(plainEnd);
  const measuredEnd = sequencer.phases([...addForces, ...items.finish, ...items.end]);
  return [
    sequencer.phases([...wrapAndSort, ...setUp]),
    sequencer.phases([rebin, ...sort, ...setUp]),
    sequencer.phases(items.afterSetUp),
    ...[plain.tail, []].flatMap((tail) => [
      [...sequencer.phases([...tail, ...upToForces(false)]), ...plain.phases],
      [...sequencer.phases([...tail, ...upToForces(true)]), ...measuredEnd],
    ]),
  ];
}
