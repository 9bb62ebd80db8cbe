import { expect, test } from 'vitest';
import { readPlan } from '../../src/fields/model/plan.js';
import { seedFields } from '../../src/fields/seeds.js';
import { Solver } from '../../src/fields/solver.js';
import { Watch } from '../../src/fields/watch.js';
import { solveFields } from '../../src/index.js';
import { nematicTransition } from '../../tools/validate/scft-bilayers.js';
import { bilayer, diblock, homopolymer, RG, solved, withSpace } from '../../tools/validate/scft-models.js';
import { meltOf, SMEARED_BEADS } from '../../tools/validate/scft-names.js';
import { PUBLISHED } from '../../tools/validate/scft-phases.js';

const LAMELLAE = { phase: 'lamellar', mesh: 24 };
const COARSE = { solver: { step: 0.05 } };
const beads = (type, count, rest) => ({ type, length: count / 10, beads: count, ...rest });

test.each([0, 3, 7].map((row) => PUBLISHED[row]))(
  '%s at chi N = %d has the free energy and cell of PSCF',
  async (phase, chi, f, mesh, freeEnergy, cell) => {
    expect(await solved(diblock(chi, f, { phase, mesh }))).toMatchObject({
      freeEnergy: expect.closeTo(freeEnergy, 6),
      cell: [expect.closeTo(cell, 5)],
      warnings: [],
    });
  },
);

/** A few steps from the seed. */
const evaluated = (model, threads = 1) => solveFields({ ...model, solver: { step: 0.1, iterations: 3 } }, { threads });

test.each(['bcc', 'fcc', 'gyroid', 'hexagonal'])('the symmetry of %s changes no number', async (phase) => {
  const { snapshot: start } = await evaluated(diblock(16, 0.3, { phase, mesh: 8 }));
  const [held, free] = [
    await solveFields(diblock(16, 0.3, { phase, mesh: 8 }, { solver: { step: 0.1, iterations: 1 } }), { start }),
    await solveFields(diblock(16, 0.3, { phase, mesh: 8, symmetry: [] }, { solver: { step: 0.1, iterations: 1 } }), {
      start,
    }),
  ];
  expect([...held.snapshot.densities.A, held.stress[0]]).toEqual(
    [...free.snapshot.densities.A, free.stress[0]].map((value) => expect.closeTo(value, 9)),
  );
});

test.each([{ size: [9, 9] }, { lattice: 'hexagonal', size: 9 }])('threads change no bit in %j', async (cell) => {
  const model = diblock(16, 0.3, { phase: 'random', mesh: 96, ...cell });
  const [one, two] = [await evaluated(model, 1), await evaluated(model, 2)];
  expect(one.amplitude).toBeGreaterThan(0.01);
  expect(Buffer.from(two.snapshot.fields.A.buffer).equals(Buffer.from(one.snapshot.fields.A.buffer))).toBe(true);
});

test.each([
  [
    'a triclinic cell',
    diblock(14, 0.4, {
      phase: 'random',
      lattice: 'triclinic',
      size: [1.2, 1.3, 1.4, 80, 95, 105],
      mesh: 5,
      relax: true,
    }),
  ],
  [
    'an upright cell',
    diblock(14, 0.4, { phase: 'random', size: [1.2, 1.5], mesh: 8, relax: true }, { segment: { B: 1.4 } }),
  ],
  [
    'branched beads',
    diblock(14, 0.4, LAMELLAE, {
      molecule: [{ blocks: [beads('A', 4), beads('B', 3), beads('B', 3, { after: 1, bond: 0.4 })] }],
    }),
  ],
  ['a line', diblock(14, 0.4, { ...LAMELLAE, geometry: 'planar', grading: 0.4 })],
])('in %s, the stress is the slope of -ln Q', (_, model) =>
  withSpace(model, async (space) => {
    const plan = readPlan(model);
    const equations = new Solver(space, new Watch({})).pose(plan);
    const unknowns = equations.unknownsFrom(await seedFields(space, plan));
    await equations.evaluate(unknowns);
    const { stress } = equations.thermodynamics;
    const muAt = async (place, by) => {
      const at = unknowns.length - stress.length + place;
      await equations.evaluate(unknowns.with(at, unknowns[at] + by));
      return [equations.thermodynamics.molecules[0].mu, space.coordinates[place]];
    };
    for (const [place, value] of stress.entries()) {
      const [above, below] = [await muAt(place, 1e-4), await muAt(place, -1e-4)];
      expect(Math.abs((above[0] - below[0]) / (above[1] - below[1]) / value - 1)).toBeLessThan(2e-3);
    }
  }),
);

test('the relaxed cell of a smeared, compressible melt has the least free energy', async () => {
  const at = (cell) =>
    solved(
      diblock(
        25,
        0.5,
        { ...LAMELLAE, ...cell },
        { zetaN: 40, smearing: { A: 0.08, B: 0.12 }, molecule: [{ blocks: [beads('A', 4), beads('B', 6)] }] },
      ),
    );
  const { cell, freeEnergy } = await at({});
  const [shorter, longer] = [
    await at({ size: cell[0] - 0.002, relax: false }),
    await at({ size: cell[0] + 0.002, relax: false }),
  ];
  expect(Math.abs(longer.freeEnergy - shorter.freeEnergy)).toBeLessThan(0.02 * (longer.freeEnergy - freeEnergy));
});

const solution = (polymer, solvent) => ({
  ...diblock(24, 0.5, LAMELLAE, COARSE),
  chiN: { 'A-B': 24, 'S-B': 15 },
  molecule: [
    { ...diblock(0, 0.5).molecule[0], ...polymer },
    { solvent: 'S', size: 0.1, ...solvent },
  ],
});

test('the ensembles agree, and the chemical potentials are the slope of the free energy', async () => {
  const closed = await solved(solution({}, { fraction: 0.2 }));
  const [polymer, solvent] = closed.molecules.map(({ mu }) => ({ mu }));
  for (const model of [solution(polymer, solvent), solution({ fraction: 0.8 }, solvent)]) {
    const open = await solved(model, { start: closed.snapshot });
    const figures = ({ freeEnergy, pressure, cell, molecules }) => [
      freeEnergy,
      pressure,
      cell[0],
      molecules[1].fraction,
    ];
    expect(figures(open)).toEqual(figures(closed).map((value) => expect.closeTo(value, 4)));
  }
  const [less, more] = [
    await solved(solution({}, { fraction: 0.199 })),
    await solved(solution({}, { fraction: 0.201 })),
  ];
  expect((more.freeEnergy - less.freeEnergy) / 0.002).toBeCloseTo(solvent.mu / 0.1 - polymer.mu, 2);
});

test('an open, compressible, uniform melt has the density that its chemical potential gives', async () => {
  const { molecules, pressure } = await solved(
    homopolymer({}, { zetaN: 5, molecule: [{ blocks: [{ type: 'A', length: 2 }], mu: Math.log(1.2) + 2 }] }),
  );
  expect([molecules[0].fraction, pressure]).toEqual([
    expect.closeTo(1.2, 6),
    expect.closeTo(1.2 / 2 + 2.5 * (1.2 ** 2 - 1), 5),
  ]);
});

test.each([
  [{ geometry: 'planar', mesh: 200 }, {}, 2e-5],
  [{ size: 1.516109 / 2, periods: 0.5, mesh: 16, ends: ['mirror'] }, { propagator: 'lattice-boltzmann' }, 2e-5],
])('lamellae on %j are those of the spectral method', async (cell, solver, tolerance) => {
  const { freeEnergy, period } = await solved(diblock(15, 0.5, { phase: 'lamellar', ...cell }, { solver }));
  expect(Math.abs(freeEnergy - 2.4293254)).toBeLessThan(tolerance);
  expect(period).toBeCloseTo(1.516109, 4);
});

test('the period is that of the lamellae that are there, whatever was asked for', async () => {
  const line = { phase: 'lamellar', geometry: 'planar', mesh: 80 };
  const { snapshot: start } = await solved(diblock(15, 0.5, { ...line, periods: 1.5 }));
  expect((await solved(diblock(15, 0.5, line), { start })).period).toBeCloseTo(1.516, 2);
});

test('an adapted line has a third of the error or less, and knows how much that is', async () => {
  const [even, adapted] = await Promise.all(
    [false, true].map((adapt) => solved(diblock(100, 0.5, { phase: 'lamellar', geometry: 'planar', mesh: 40, adapt }))),
  );
  const [before, after] = [even, adapted].map(({ freeEnergy }) => Math.abs(freeEnergy - 6.248954));
  expect(after).toBeLessThan(before / 3);
  expect(Math.abs(adapted.meshError / after - 1)).toBeLessThan(0.2);
  expect(even.warnings).toEqual([expect.stringMatching(/the mesh leaves an error of about 0.02/)]);
});

test('a melt thins out at a wall over the length sqrt(2 / zeta) of the ground state', async () => {
  const { film } = await solved(homopolymer({ size: 3, ends: ['wall', 'mirror'] }, { zetaN: 1200 }));
  expect(film.depletion / (RG * Math.sqrt(2 / 1200))).toBeCloseTo(1, 1);
});

test('weak order is found on its stable branch, and not inside out', async () => {
  const { cell, snapshot } = await solved(diblock(10.7, 0.448, { phase: 'bcc', mesh: 8 }, COARSE));
  expect(cell[0]).toBeCloseTo(1.863, 3);
  expect(snapshot.densities.A[0]).toBeGreaterThan(0.55);
});

test('a gyroid of smeared, compressible beads has from its name what a sweep from chi N = 25 gives', async () => {
  expect(await solved(meltOf('gyroid', 30, 0.35, { ...SMEARED_BEADS, mesh: 32 }))).toMatchObject({
    freeEnergy: expect.closeTo(4.3735, 4),
    cell: [expect.closeTo(4.9128, 3)],
    warnings: [],
  });
});

test('the seed of a compressible melt converges without a detour', async () => {
  const { iterations, warnings } = await solved(meltOf('hexagonal', 40, 0.3, { zetaN: 100 }));
  expect([iterations < 90, warnings]).toEqual([true, []]);
});

test('much neutral solvent leaves the shorter block in the cylinders', async () => {
  const model = meltOf('hexagonal', 50, 0.3, { beads: 20, added: 'neutral solvent', fraction: 0.5, mesh: 24 });
  const { snapshot, warnings } = await solved(model);
  expect([snapshot.densities.A[0] > 0.45, warnings]).toEqual([true, []]);
});

test('cylinders that are about to shed their homopolymer get the cell of least free energy', async () => {
  const model = meltOf('hexagonal', 26, 0.2, { ...SMEARED_BEADS, added: 'homopolymer' });
  const { cell, freeEnergy, snapshot: start } = await solved(model);
  for (const size of [0.99 * cell[0], 1.01 * cell[0]]) {
    const held = await solved({ ...model, cell: { ...model.cell, size, relax: false } }, { start });
    expect(held.freeEnergy).toBeGreaterThan(freeEnergy);
  }
});

test('cylinders with another core than the named one are said to be another structure', async () => {
  const cylinders = (core) => diblock(15, 0.45, { phase: 'hexagonal', mesh: 16, core }, { solver: { step: 0.02 } });
  const { snapshot: start, warnings } = await solved(cylinders('B'));
  expect(warnings).toEqual([]);
  expect((await solved(cylinders('A'), { start })).warnings).toEqual([
    expect.stringMatching(/not the hexagonal phase but another structure: the domains of A do not have the shape/),
  ]);
});

test.each([
  [1, /strongest reflection, \(-?2\), is not the first/],
  [6, /the first reflection of that phase has faded/],
])('twice the %d lamellae that were named are said to be another structure', async (count, warning) => {
  const lamellae = (periods) => diblock(15, 0.5, { phase: 'lamellar', mesh: 32 * count, periods }, COARSE);
  const { snapshot: start } = await solved(lamellae(2 * count));
  expect((await solved(lamellae(count), { start })).warnings.join()).toMatch(warning);
});

test('fcc is itself about either origin', async () => {
  const model = meltOf('fcc', 30, 0.2, { ...SMEARED_BEADS, mesh: 24 });
  const { snapshot } = await solved(model);
  const shifted = (field) => field.map((_, node) => field[node - (node % 24) + ((node + 12) % 24)]);
  const start = { ...snapshot, fields: { A: shifted(snapshot.fields.A), B: shifted(snapshot.fields.B) } };
  const { warnings, snapshot: moved } = await solved(model, { start });
  expect([warnings, moved.densities.A[12]]).toEqual([[], expect.closeTo(snapshot.densities.A[0], 4)]);
});

test('a long step from weak order does not slip to a uniform melt that is unstable', async () => {
  const sweep = { steps: 1, to: { chiN: { 'A-B': 20 } } };
  const { freeEnergy } = await solved(diblock(10.55, 0.5, { phase: 'lamellar' }, { sweep }));
  expect(freeEnergy).toBeCloseTo(2.9846826, 5);
});

test('a random start finds the lamellae that fit', async () => {
  const { freeEnergy } = await solved(diblock(15, 0.5, { phase: 'random', size: 1.516109, mesh: 21 }));
  expect(freeEnergy).toBeCloseTo(2.4293254, 5);
});

test('lamellae centre their A on a post that attracts it, wherever that is', async () => {
  const post = [{ center: [0.375], radius: 0.1, strength: { A: -3 } }];
  const { A } = (await solved(diblock(15, 0.5, { ...LAMELLAE, size: 1.5 }, { ...COARSE, post }))).snapshot.densities;
  expect([A.indexOf(Math.max(...A)), A[2]]).toEqual([6, expect.closeTo(A[10], 4)]);
});

test('a sweep passes through the states that are found one by one, and ends where the order does', async () => {
  const { sweep, converged, warnings } = await solveFields(
    diblock(15, 0.5, LAMELLAE, { sweep: { steps: 3, to: { chiN: { 'A-B': 6 } } } }),
  );
  expect(sweep.map(({ values, ordered }) => [values['chiN.A-B'], ordered])).toEqual([
    [15, true],
    [12, true],
    [9, false],
  ]);
  expect([converged, sweep[1].cell[0], sweep[2].freeEnergy]).toEqual([
    true,
    expect.closeTo(1.399002, 5),
    expect.closeTo(9 / 4 - 1, 8),
  ]);
  expect(warnings.join()).toMatch(/ends at chiN.A-B = 9, where the order is gone.*fallen to the disordered state/);
});

test.each([
  [diblock(12, 0.5, {}), /disordered state is unstable here, to waves of the wavenumber 4.766/],
  [diblock(30, 0.5, { phase: 'lamellar', mesh: 8 }, COARSE), /the mesh is coarse/],
  [diblock(1e5, 0.5, LAMELLAE, { solver: { step: 0.1, iterations: 5 } }), /the propagators overflow/],
  [diblock(40, 0.5, { phase: 'lamellar' }, COARSE), /the step along the contour leaves an error/],
])('what cannot be trusted gets a warning: %#', async (model, warning) => {
  expect((await solveFields(model)).warnings.join()).toMatch(warning);
});

test('an aborted run has not converged', async () => {
  expect(await solveFields(diblock(15, 0.5, LAMELLAE), { signal: AbortSignal.abort() })).toMatchObject({
    converged: false,
    iterations: 1,
  });
});

test('rods order where Maier and Saupe have it', async () => {
  for (const { expected, measured, tolerance } of await nematicTransition())
    expect(Math.abs(measured - expected)).toBeLessThan(tolerance);
});

test('both routes give the moduli of a flexible bilayer', async () => {
  const { mu, fit, expansion } = (await solved(bilayer({}, { spacing: 0.04 }, { solver: { step: 0.01 } }))).bilayer;
  expect(mu).toBeCloseTo(4.62, 2);
  for (const { bending, gaussian } of [fit, expansion])
    expect([bending / RG ** 3 / 4.73, gaussian / RG ** 3 / -2.68]).toEqual([
      expect.closeTo(1, 1.5),
      expect.closeTo(1, 1.5),
    ]);
});
