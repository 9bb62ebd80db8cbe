import type { Frame, ProbeContext } from '../../engine/contracts.js';
import type { MeshTerm, ShareGauge, Shares } from '../../engine/mesh-terms.js';
import type { TermKind } from '../../engine/thermo.js';
import type { Program } from '../../parallel/program.js';
import { isChosen } from '../replay.js';

export const meshTermsOf = ({ providers }: ProbeContext, kinds?: readonly TermKind[]): MeshTerm[] =>
  providers.flatMap(({ meshTerms = [] }) => meshTerms).filter(({ kind }) => isChosen(kind, kinds));

/** A term's gauge holds a mesh, so all measurements share one. */
export function shareGauge(context: ProbeContext, term: MeshTerm): ShareGauge {
  const gauge = context.once(term, () => term.shares(context));
  return {
    compile: (program: Program) => program.once([gauge], () => gauge.compile(program)),
    read: (isSource) => gauge.read(isSource),
  };
}

export const hasMeshTerms = async (frame: Frame, kinds?: readonly TermKind[]): Promise<boolean> =>
  (await frame.thermo()).terms.some(({ kind }) => (kind === 'kspace' || kind === 'field') && isChosen(kind, kinds));

export type IndexedShares = Shares & { readonly indices: Int32Array };

/** The shares of the chosen terms that are summed over modes, with the index of each member. */
export async function meshShares(
  frame: Frame,
  kinds?: readonly TermKind[],
  isSource?: (index: number) => boolean,
): Promise<IndexedShares[]> {
  if (!(await hasMeshTerms(frame, kinds))) return [];
  const prepare = (context: ProbeContext) => {
    const gauges = meshTermsOf(context, kinds).map((term) => shareGauge(context, term));
    const compile = (program: Program): void => {
      for (const gauge of gauges) gauge.compile(program);
    };
    return { compile, gauges, store: context.space.store };
  };
  return frame.use({ key: `mesh shares ${kinds}`, prepare }, async ({ gauges, store }) => {
    const all: IndexedShares[] = [];
    for (const gauge of gauges) {
      const shares = await gauge.read(isSource);
      all.push({ ...shares, indices: shares.slots.map((slot) => store.indexAt[slot]) });
    }
    return all;
  });
}
