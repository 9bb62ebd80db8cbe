/** One figure for the result of a field model: its sweep, its bands, or else its densities. */
import type { FieldResult, FieldSnapshot } from '../library.js';
import { coordinateColumns } from './field-text.js';
import { linePanel, PALETTE, type Panel, renderFigure, type Series } from './figure.js';

const LENGTH = 'b √N';

const seriesOf = (curves: readonly (readonly [string, readonly number[]])[]): Series[] =>
  curves.map(([label, values], place) => ({ label, values, colour: PALETTE[place % PALETTE.length] }));

/** Along the first edge of the cell. */
function densityPanel(snapshot: FieldSnapshot): Panel {
  const [[[name, positions]], [count]] = [coordinateColumns(snapshot), snapshot.counts];
  const curves = Object.entries(snapshot.densities).map(
    ([type, values]) => [type, [...values.subarray(0, count)]] as const,
  );
  return linePanel(
    positions.slice(0, count),
    seriesOf(curves),
    { x: `${name} / ${LENGTH}`, y: 'volume fraction' },
    260,
  );
}

export function fieldFigure({ sweep, response, snapshot }: FieldResult): string {
  if (sweep && sweep.length > 1) {
    const [name] = Object.keys(sweep[0].values);
    const positions = sweep.map(({ values }) => values[name]);
    const gains = sweep.map(({ freeEnergy, uniformFreeEnergy }) => freeEnergy - uniformFreeEnergy);
    const cells = sweep[0].cell.map(
      (_, place) =>
        [`parameter ${place + 1}`, sweep.map(({ cell, ordered }) => (ordered ? cell[place] : NaN))] as const,
    );
    return renderFigure([
      linePanel(positions, seriesOf([['less the uniform one', gains]]), { y: 'free energy / kT' }, 200),
      linePanel(positions, seriesOf(cells), { x: name, y: `cell / ${LENGTH}` }, 200),
    ]);
  }
  const { bands = [] } = response ?? {};
  if (bands.length < 2) return renderFigure([densityPanel(snapshot)]);
  const curves = bands[0].values.map(
    (_, band) => [`band ${band + 1}`, bands.map(({ values }) => values[band])] as const,
  );
  return renderFigure([
    linePanel(
      bands.map((_, place) => place + 1),
      seriesOf(curves),
      { x: 'wavevector along the path', y: 'stability' },
      360,
    ),
  ]);
}
