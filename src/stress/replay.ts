import type { ProbeContext } from '../engine/contracts.js';
import type { Tally, Term } from '../engine/interactions.js';
import type { TermKind } from '../engine/thermo.js';
import type { Phase, Program } from '../parallel/program.js';

/** The phases that show a tally the chosen terms of the step just taken. */
export function compileReplay(
  { providers }: ProbeContext,
  program: Program,
  chosen: (term: Term) => boolean,
  tally: Tally,
): Phase[] {
  const filtered: Tally = (tile, thread) => {
    const sink = tally(tile, thread);
    return { ...sink, add: (interaction) => (chosen(interaction.term) ? sink.add(interaction) : undefined) };
  };
  return providers
    .filter(({ terms }) => terms.some(chosen))
    .flatMap((provider) => provider.compile(program, { tally: filtered, replay: true }));
}

export const isThermostat = ({ kind }: Pick<Term, 'kind'>): boolean => kind === 'drag' || kind === 'noise';

/** Naming no kinds chooses them all. */
export const isChosen = (kind: TermKind, kinds: readonly TermKind[] | undefined): boolean =>
  kinds?.includes(kind) ?? true;
