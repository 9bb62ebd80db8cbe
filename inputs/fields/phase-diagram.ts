// The phase diagram of a diblock melt, from the points at which the free energies of two phases cross. It takes
// about a minute. Close-packed spheres are the sliver beside disorder, and the narrow Fddd network is left out.
import { writeFileSync } from 'node:fs';
import * as lamella from 'lamella';

type Phase = 'disordered' | 'fcc' | 'bcc' | 'hexagonal' | 'gyroid' | 'lamellar';

const SEGREGATIONS = [11, 12, 14, 17, 20, 25, 30];
/** Where all boundaries meet (Leibler 1980). */
const CRITICAL_POINT = [0.5, 10.495];
/** Nodes along an edge at chi N = 15. Interfaces sharpen as its root. */
const MESHES = { fcc: 16, bcc: 14, hexagonal: 14, gyroid: 24, lamellar: 20 };

/** The free energy of one phase, less that of disorder, as f changes a little. It is NaN where the phase melts. */
function freeEnergies(phase: Phase, chiN: number): (f: number) => Promise<number> {
  let start: lamella.FieldSnapshot | undefined;
  return async (f) => {
    if (phase === 'disordered') return 0;
    const blocks = [
      { type: 'A', length: f },
      { type: 'B', length: 1 - f },
    ];
    const mesh = 4 * Math.ceil((MESHES[phase] * Math.sqrt(chiN / 15)) / 4);
    const model = { method: 'scft', chiN: { 'A-B': chiN }, molecule: [{ blocks }], cell: { phase, mesh } } as const;
    const result = await lamella.solveFields({ ...model, solver: { step: 0.02, tolerance: 1e-5 } }, { start });
    if (!result.converged || !result.ordered) return NaN;
    start = result.snapshot;
    return result.freeEnergy - result.uniformFreeEnergy;
  };
}

/** By the secant method, from a guess at which both phases exist. */
async function boundary(phases: readonly Phase[], chiN: number, guess: number): Promise<number> {
  const [left, right] = phases.map((phase) => freeEnergies(phase, chiN));
  const gapAt = async (f: number): Promise<number> => (await left(f)) - (await right(f));
  let [f, gap, step] = [guess, await gapAt(guess), 0.002];
  for (let round = 0; round < 30; round++) {
    if (Math.abs(step) < 1e-4) return f + step;
    const next = await gapAt(f + step);
    if (Number.isNaN(next)) step /= 2;
    else [f, gap, step] = [f + step, next, Math.max(-0.03, Math.min(0.03, (step * next) / (gap - next)))];
  }
  throw new Error(`The boundary of ${phases.join(' and ')} at chi N = ${chiN} was not found.`);
}

const curves = new Map<string, number[][]>();
for (const chiN of SEGREGATIONS) {
  /** Each search starts where the last one of its name ended. */
  const find = async (name: string, phases: readonly Phase[], guess: number): Promise<number> => {
    const curve = curves.get(name) ?? [];
    const f = await boundary(phases, chiN, curve.at(-1)?.[0] ?? guess);
    curves.set(name, [...curve, [f, chiN]]);
    console.log(`chi N = ${chiN}: ${phases.join(' | ')} at f = ${f.toFixed(4)}`);
    return f;
  };
  const spheres = await find('S/C', ['bcc', 'hexagonal'], 0.43);
  // The gyroid sets in between chi N = 11 and 12, and close packing between 17 and 20.
  if (chiN < 12) {
    const f = await find('C/G', ['hexagonal', 'lamellar'], 0.46);
    curves.set('G/L', [[f, chiN]]);
  } else {
    await find('C/G', ['hexagonal', 'gyroid'], NaN);
    await find('G/L', ['gyroid', 'lamellar'], NaN);
  }
  const onset = await find('onset', ['disordered', chiN < 18 ? 'bcc' : 'fcc'], spheres);
  if (chiN < 18) curves.set('Scp/S', [[onset, chiN]]);
  else curves.get('Scp/S')?.push([await boundary(['fcc', 'bcc'], chiN, onset + 0.005), chiN]);
}

const [x, y] = [(f: number): number => 60 + 560 * f, (chiN: number): number => 440 - 14 * chiN];
const text = (f: number, chiN: number, words: string | number, dx = 0, dy = 4): string =>
  `<text x="${x(f) + dx}" y="${y(chiN) + dy}">${words}</text>`;
const lines = [...curves].flatMap(([name, curve]) =>
  [(f: number): number => f, (f: number): number => 1 - f].map((side) => {
    const points = [...(name === 'Scp/S' ? [] : [CRITICAL_POINT]), ...curve].map(
      ([f, chiN]) => `${x(side(f))},${y(chiN)}`,
    );
    return `<polyline points="${points.join(' ')}" fill="none" stroke="#0072B2" stroke-width="1.5"/>`;
  }),
);
const between = (...names: string[]): number =>
  names.reduce((sum, name) => sum + (curves.get(name)?.at(-2)?.[0] ?? NaN), 0) / 2;
const labels = Object.entries({ S: between('Scp/S', 'S/C'), C: between('S/C', 'C/G'), G: between('C/G', 'G/L') });
writeFileSync(
  'phase-diagram.svg',
  [
    '<svg xmlns="http://www.w3.org/2000/svg" width="640" height="490" font-family="sans-serif" font-size="13" text-anchor="middle">',
    `<rect width="640" height="490" fill="white"/><rect x="60" y="20" width="560" height="420" fill="none" stroke="black"/>`,
    ...lines,
    ...labels.flatMap(([name, f]) => [text(f, 25, name), text(1 - f, 25, name)]),
    ...[text(0.5, 25, 'L'), text(0.5, 5, 'disordered'), text(0.5, 0, 'f', 0, 40), text(0, 15, 'χN', -42)],
    ...[0, 0.2, 0.4, 0.6, 0.8, 1].map((f) => text(f, 0, f, 0, 18)),
    ...[0, 10, 20, 30].map((chiN) => text(0, chiN, chiN, -14)),
    '</svg>\n',
  ].join('\n'),
);
console.log('Wrote phase-diagram.svg');
