/** What HyMD's files mean, and what their faults are told. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { BOX, beads, CONFIG, chargesOf, startingState, tomlOf, writeCase } from '../support/hymd.js';
import { enterScratchFolder } from '../support/scripts.js';

beforeEach(() => void enterScratchFolder());

const stateOf = async (...files) => {
  await writeCase(...files);
  return startingState();
};
const dot = (a, b) => a.reduce((sum, part, axis) => sum + part * b[axis], 0);
const cross = (a, b) => [0, 1, 2].map((axis) => a.at(axis - 2) * b.at(axis - 1) - a.at(axis - 1) * b.at(axis - 2));
const link = (from, to) => [0, 1, 2].map((axis) => POSITIONS[3 * to + axis] - POSITIONS[3 * from + axis]);
const angleAt = (bead) => {
  const [a, b] = [link(bead, bead - 1), link(bead, bead + 1)];
  return Math.acos(dot(a, b) / Math.hypot(...a) / Math.hypot(...b));
};
/** Minus the angle of IUPAC, from this bead on. */
const torsionAt = (bead) => {
  const [a, b, c] = [0, 1, 2].map((place) => link(bead + place, bead + place + 1));
  return -Math.atan2(Math.hypot(...b) * dot(a, cross(b, c)), dot(cross(a, b), cross(b, c)));
};
const overChains = (energy) => Array.from({ length: 12 }, (_, chain) => energy(5 * chain)).reduce((a, b) => a + b);
const POSITIONS = beads().coordinates.data;

test('rows match paths by name, in either direction, with a factor of one half', async () => {
  const { energy, warnings } = await stateOf();
  const spring = (k, stretch) => (k * stretch ** 2) / 2;
  const bond = (bead, rest, k) => spring(k, Math.hypot(...link(bead, bead + 1)) - rest);
  const bonds = overChains((head) =>
    [1, 2, 3].reduce((sum, at) => sum + bond(head + at, 0.45, 1000), bond(head, 0.47, 1250)),
  );
  const angles = overChains((head) =>
    [2, 3].reduce(
      (sum, at) => sum + spring(20, angleAt(head + at) - Math.PI),
      spring(25, angleAt(head + 1) - Math.PI / 1.2),
    ),
  );
  expect([energy('bond'), energy('angle'), warnings]).toEqual([
    expect.closeTo(bonds, 8),
    expect.closeTo(angles, 8),
    [],
  ]);
});

test.each([
  [
    {},
    {
      a: 260 / 73.92,
      coefficients: [
        { types: [1, 2], chi: 12 },
        { types: [2, 3], chi: 30 },
        { types: [1, 3], chi: -3 },
      ],
    },
  ],
  [
    { hamiltonian: 'defaultnochi', rho0: 5, a: 6, m: [1, 2, 0.5] },
    { a: 260 / 73.92, weights: [1, 2, 0.5] },
  ],
  [{ hamiltonian: 'SquaredPhi' }, { a: 0 }],
  [
    { chi: undefined, barostat: 'isotropic', rho0: 5, a: 6 },
    { rho0: 5, a: 6 },
  ],
])('the field of %j', async (config, field) => {
  const { system, energy } = await stateOf(config);
  const force = lamella.particleField({
    sigma: 0.5,
    kappa: 0.05,
    rho0: 260 / 73.92,
    mesh: [12, 12, 14],
    window: 'cic',
    ...field,
  });
  const { potentialEnergy } = await new lamella.Simulation(system, { forces: [force], precision: 'double' }).thermo();
  expect(energy('field')).toBeCloseTo(potentialEnergy, 8);
});

test('the form of 2021 has nested rows, and the outer step', async () => {
  const nested = (rows, names) => rows.map((row) => [row.slice(0, names), row.slice(names)]);
  const flat = await stateOf();
  const rows = {
    chi: nested(CONFIG.chi, 2),
    bonds: nested(CONFIG.bonds, 2),
    angle_bonds: nested(CONFIG.angle_bonds, 3),
  };
  const old = await stateOf({ ...rows, time_step: 0.04 });
  expect([old.timestep, old.forces, old.config.innerSteps]).toEqual([0.04, flat.forces, 4]);
  expect(flat.timestep).toBe(0.04);
  await expect(stateOf({ chi: rows.chi })).rejects.toThrow(
    /row 1 of chi is nested as in 2021, and row 1 of bonds is flat/,
  );
});

test('a configuration reads the same however it was saved', async () => {
  const [{ forces }, text] = [await stateOf(), tomlOf(CONFIG)];
  for (const saved of [
    `\ufeff${text.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    text.replace(/"(\w+)"/g, '“$1”').replace('-3', '−3'),
    `[meta]\nname = "x"\n[nn]\nrate = 1\n[simulation]\n${text.replace('bonds', '[bonds]\nbonds').replace('20', '2e1')}`,
  ]) {
    writeFileSync('config.toml', saved);
    expect((await startingState()).forces).toEqual(forces);
  }
});

test('an input file reads the same however its datasets were stored', async () => {
  const [{ forces }, { names, types, bonds, coordinates }] = [await stateOf(), beads()];
  for (const datasets of [
    { names: { data: names.data.map((name) => `${name} `) }, types: undefined, indices: undefined },
    { types: { data: BigInt64Array.from(types.data, (type) => BigInt(2 * type + 1)) } },
    { bonds: { data: bonds.data.filter((_, at) => at % 2 === 0) } },
    { coordinates: { ...coordinates, shape: [260, 3], chunks: [100, 3], compression: 'gzip' } },
    { coordinates: { data: Float64Array.of(...POSITIONS.map(() => 1), ...POSITIONS), shape: [2, 260, 3] } },
  ])
    expect((await stateOf({}, datasets)).forces).toEqual(forces);
  expect((await stateOf({ box_size: undefined }, { box: { data: Float64Array.from(BOX) } })).forces).toEqual(forces);
  const overridden = await stateOf({ box_size: [9, 9, 9] }, {}, { box: Float64Array.of(...BOX, 90, 90, 90) });
  expect([overridden.forces, overridden.warnings]).toEqual([
    forces,
    [expect.stringMatching(/box_size differs .* which is used/)],
  ]);
});

test('a ring of three has no angles, as in HyMD', async () => {
  const { data, shape } = beads().bonds;
  const { system, warnings } = await stateOf({}, { bonds: { data: data.with(1, 2), shape } });
  expect([system.bonds.count, system.angles.count]).toEqual([49, 36]);
  expect(warnings).toEqual([expect.stringMatching(/angles T T H in rings/)]);
});

describe('dihedrals', () => {
  const series = (c, d, phi) => c.reduce((sum, amplitude, n) => sum + amplitude * (1 + Math.cos(n * phi - d[n])), 0);
  const [C, D] = [
    [3, -1, 2, 0.5, 1.5],
    [0.3, 1.1, -0.7, 2, 0.9],
  ];
  const helix = (phi) =>
    series([7.406, -5.298, -2.57, 1.336, 0.739], [-0.28632126, 1.2099146, 1.18122138, 0.49075168, 0.98495911], phi);
  const sheet = (phi) =>
    series([3.77, 5.929, -4.151, -0.846, 0.19], [-0.2300693, -0.0583289, 0.99342396, 1.03237971, 2.90160988], phi);
  const coil = (phi) =>
    series([1.416, -0.739, 0.99, -0.397, 0.136], [1.3495933, 0.45649087, 2.30441057, -0.12274901, -0.26179939], phi);

  test.each([
    [[[C, D]], (phi) => series(C, D, phi)],
    [[[-0.25], [0]], (phi) => 0.25 * helix(phi) + 0.75 * coil(phi)],
    [[[1]], sheet],
    [[[0.4, 7], [2]], (phi) => 3.5 * Math.acos(Math.cos(phi - 0.4)) ** 2],
  ])('%j has its law, once for each path', async (row, law) => {
    const { energy } = await stateOf({
      dihedrals: [
        [['T', 'T', 'T', 'T'], ...row],
        [['T', 'T', 'T', 'H'], ...row],
      ],
    });
    expect(energy('dihedral')).toBeCloseTo(
      overChains((head) => law(torsionAt(head)) + law(torsionAt(head + 1))),
      9,
    );
  });

  test('the series has the value that HyMD tests for', async () => {
    const four = [3.797, 5.461, 4.763, 4.039, 5.203, 4.851, 4.367, 5.086, 4.74, 4.574, 4.786, 4.766];
    const one = beads({ chains: 1, waters: 0 });
    one.coordinates.data.set([3.5, 5.5, 4.5, ...four]);
    const { energy } = await stateOf(
      {
        dihedrals: [
          [
            ['T', 'T', 'T', 'T'],
            [
              [1, 1, 1, 1, 1],
              [0, 0, 0, 0, 0],
            ],
          ],
        ],
      },
      one,
    );
    expect(energy('dihedral')).toBeCloseTo(5.512306711981, 11);
  });

  test('a backbone bends at every angle, and has a dipole on each', async () => {
    const dihedrals = ['HTTT', 'TTTT'].map((names) => [[...names], [[0], C, D], [1]]);
    const { energy, system } = await stateOf({ dihedrals, angle_bonds: undefined, dielectric_const: 2 });
    const bend = (bead, phi) => (series(C, D, phi) * (angleAt(bead) - 1.85 + 0.227 * Math.cos(phi - 0.785)) ** 2) / 2;
    const expected = overChains((head) => {
      const [first, second] = [torsionAt(head), torsionAt(head + 1)];
      return coil(first) + coil(second) + bend(head + 1, first) + bend(head + 2, second) + bend(head + 3, second);
    });
    expect(energy('dihedral')).toBeCloseTo(expected, 9);
    expect([...system.angles.members.subarray(0, 10), system.angles.count]).toEqual([1, 2, 3, 2, 3, 4, 3, 4, 5, 6, 36]);
    expect([energy('angle'), energy('kspace') !== 0]).toEqual([0, true]);
    expect((await startingState({ disabled: ['dipoles'] })).energy('kspace')).toBe(0);
    await expect(stateOf({ dihedrals })).rejects.toThrow(
      /no permittivity .*\nGive dielectric_const, or run with --disable-dipole/,
    );
  });
});

test('two charges have the energy of the filtered law, in kJ/mol', async () => {
  const pair = { ...beads({ chains: 0, waters: 2 }), charge: { data: Float32Array.of(1, -1) } };
  pair.coordinates.data.set([5, 5, 5, 5, 5, 6]);
  const config = { box_size: [12, 12, 12], mesh_size: 96, coulombtype: 'PIC_Spectral', dielectric_const: 80 };
  // erf(sqrt(2)), and the lattice of dipoles. The window takes 0.3% from the self energies.
  const expected = (-138.935458 / 80) * (0.9544997 + (2 * Math.PI) / 3 / 12 ** 3);
  expect((await stateOf(config, pair)).energy('kspace') / expected).toBeCloseTo(1, 1);
});

describe('a topology file', () => {
  const DIHEDRAL = [[-1], [1, 2, 3, 4, 5], [0, 1, 0, 1, 0]];
  const CHAIN = {
    atomnum: 5,
    bonds: [1, 2, 3, 4].map((i) => [i, i + 1, 1, ...CONFIG.bonds[Number(i > 1)].slice(2)]),
    angles: [1, 2, 3].map((i) => [i, i + 1, i + 2, 1, ...CONFIG.angle_bonds[Number(i > 1)].slice(3)]),
    dihedrals: [[2, 3, 4, 5, 1, DIHEDRAL]],
  };
  const withTopology = async (
    chain = {},
    molecules = [
      ['CHAIN', 12],
      ['W', 200],
    ],
  ) => {
    mkdirSync('top', { recursive: true });
    writeFileSync('top/chain.toml', `[CHAIN]\n${tomlOf({ ...CHAIN, ...chain })}`);
    writeFileSync('top/topol.toml', `[system]\n${tomlOf({ include: ['chain.toml'], molecules })}[W]\natomnum = 1\n`);
    await writeCase({ bonds: undefined, angle_bonds: undefined, dielectric_const: 2 }, { bonds: undefined });
    return startingState({ topology: 'top/topol.toml' });
  };

  test('gives the forces that rows give', async () => {
    const byNames = await stateOf({ dihedrals: [[[...'TTTT'], DIHEDRAL, [1]]], dielectric_const: 2 });
    const { forces, warnings } = await withTopology();
    expect([[...forces], warnings]).toEqual([[...byNames.forces].map((force) => expect.closeTo(force, 9)), []]);
  });

  test.each([
    [
      [
        {
          bonds: [
            [1, 2, 1, 0.4, 9],
            [5, 6, 1, 0.4, 9],
          ],
        },
      ],
      /chain.toml:5: item 2 of row 2 of bonds is 6\n.*\n.*from 1 to 5/,
    ],
    [[{ angels: [] }], /\[CHAIN\] has no key "angels"\n.*\nDid you mean "angles"/],
    [[{ atomnum: 6 }], /chain.toml:2: atomnum is 6\n.*\n.* has 5 beads/],
    [
      [
        {},
        [
          ['CHAIN', 13],
          ['W', 199],
        ],
      ],
      /topol.toml:4: the molecule at index 60 has 1 beads, and the first CHAIN has 5/,
    ],
    [[{}, [['CHAIN', 11]]], /11 molecules are listed, and "input.h5" has 212/],
    [[{}, [['CHIAN', 12]]], /there is no table \[CHIAN\]\n.*\nDid you mean "CHAIN"/],
  ])('%j is refused', (changes, message) => expect(withTopology(...changes)).rejects.toThrow(message));
});

test.each([
  [{ sigam: 1 }, /config.toml:24: there is no key "sigam"\n {4}sigam = 1\nDid you mean "sigma"/],
  [
    { kappa: undefined, sigma: '0.5', mass: -1 },
    /lacks kappa[\s\S]*mass is -1[\s\S]*:8: sigma is "0.5"\n.*\nGive a number, without quotes/,
  ],
  [{ coulombtype: 'PIC_Spectral_GPE' }, /variable permittivity, is not supported/],
  [{ coulombtype: 'PIC_Spectral' }, /Give dielectric_const/],
  [{ chi: [...CONFIG.chi, ['T', 'H', 11]] }, /:15: an earlier row gives T H another chi/],
  [
    { bonds: [CONFIG.bonds[0], ['T', 'T', 0.4]] },
    /:18: row 2 of bonds is \["T","T",0.4\]\n.*\nWrite it as \["A", "B", length, k\]/,
  ],
  [{ dihedrals: [[[...'TTTT'], [120, 5], [2]]] }, /Give phi0 in radians/],
  [{ dihedrals: [[[...'TTTT'], [1.5]]] }, /lambda from -1/],
  [{ hamiltonian: 'Flory' }, /Use one of: "DefaultWithChi"/],
  [{ mesh_size: 2000 }, /The limit is 134217728 nodes/],
  [{ sigma: 0.05 }, /narrower/],
  [{ box_size: undefined }, /Give box_size/],
  [{ m: [1, 1] }, /a weight for each of H, T, W/],
  [{ barostat: 'isotropic' }, /has a barostat and no "a"/],
  [{ barostat: 'semiisotropic', a: 9, target_pressure: [1] }, /takes \[lateral, normal\]/],
  [{ barostat: 'isotropic', a: 9, barostat_type: 'scr' }, /Give target_temperature/],
  [{ target_temperature: 300, thermostat_coupling_groups: [['H'], ['W']] }, /no group of the thermostat holds T/],
  [
    {
      target_temperature: 300,
      thermostat_coupling_groups: [
        ['H', 'T'],
        ['T', 'W'],
      ],
    },
    /"T" is in the groups twice/,
  ],
  [`${tomlOf(CONFIG)}[field]\nsigma = 1\n`, /config.toml:25: sigma has another value on line 8/],
  [`${tomlOf(CONFIG)}pressure = True\n`, /config.toml:24: this is not valid TOML/],
])('the configuration %j is refused', (config, message) => expect(stateOf(config)).rejects.toThrow(message));

test.each([
  [
    { chi: [...CONFIG.chi, ['T', 'w', 1]] },
    {},
    /config.toml:15: row 4 of chi has no effect, since "input.h5" has no bead "w". Did you mean "W"/,
  ],
  [{ chi: CONFIG.chi.slice(1) }, {}, /chi has no row, and is 0, for H T/],
  [{ bonds: CONFIG.bonds.slice(1) }, {}, /bonds has no row for H T/],
  [{ bonds: [...CONFIG.bonds, ['T', 'H', 0.5, 1]] }, {}, /row 3 of bonds repeats row 1 of bonds, and both act/],
  [{ rho0: 8.33 }, {}, /without a barostat, rho0 is taken as 3.51732/],
  [{ integrator: 'velocity-verlet' }, {}, /respa_inner is taken as 1/],
  [{}, { charge: chargesOf(beads()) }, /exert no force, since "config.toml" has no coulombtype/],
  [{}, { charges: chargesOf(beads()) }, /has no use for: charges/],
])('case %# gets one warning', async (config, datasets, message) =>
  expect((await stateOf(config, datasets)).warnings).toEqual([expect.stringMatching(message)]),
);

const changed = (name, at, value) => ({ [name]: { ...beads()[name], data: beads()[name].data.with(at, value) } });

test.each([
  [{ names: undefined }, /"input.h5" has no dataset "names"/],
  [{ types: { data: new Int32Array(7) } }, /"types" in "input.h5" has the shape \[7\]\nIt must be \[260\]/],
  [changed('coordinates', 16, Number.NaN), /"coordinates" in "input.h5" is NaN for the bead of index 5/],
  [changed('indices', 0, 1), /has 1 in place 0\nCount the beads from 0/],
  [changed('types', 7, 0), /gives 0 to "T" at index 7, and an earlier "H" has that too/],
  [changed('bonds', 4, 260), /"bonds" in "input.h5" is 260 for the bead of index 2/],
  [changed('bonds', 8, 5), /joins the bead of index 4 to that of index 5, in another molecule/],
  [{ molecules: undefined }, /comes without "molecules"/],
  [{ box: { data: Float32Array.of(4, 4.2, 4.5) } }, /box_size differs from the box of "input.h5"/],
])('input %# is refused', (datasets, message) => expect(stateOf({}, datasets)).rejects.toThrow(message));

test('an input file that is cut short is refused', async () => {
  await writeCase();
  writeFileSync('input.h5', readFileSync('input.h5').subarray(0, 5000));
  await expect(startingState()).rejects.toThrow(/not an HDF5 file, or is cut short/);
});
