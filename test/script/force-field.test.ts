import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runScript } from '../../src/index.js';
import { findCommand } from '../../src/script/commands/table.js';
import { restoreForceField } from '../../src/script/forces/restore.js';
import { Interpreter } from '../../src/script/interpreter.js';
import { splitWords } from '../../src/script/lexer.js';
import { equip } from '../../src/script/running.js';
import { Words } from '../../src/script/words.js';
import { CASES } from '../../tools/reference/suites/forces.js';
import { largestDifference } from '../support/models.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder } from '../support/scripts.js';

const CHAINS = `atom_style molecular\nread_data ${JSON.stringify(inRepository('test/reference/upright.data'))}`;
const inDouble = { precision: 'double' };

const newSession = () => new Interpreter('test', inDouble).session;

async function carryOut(session, lines) {
  for (const line of lines.split('\n')) await session.execute(line);
  return session;
}

const sessionWith = (lines) => carryOut(newSession(), `${CHAINS}\n${lines}`);

async function stateOf(session) {
  const simulation = equip(session);
  return [(await simulation.thermo()).potentialEnergy, ...(await simulation.snapshot()).forces];
}

async function expectSame(session, lines, tolerance = 1e-12) {
  const [measured, expected] = [await stateOf(session), await stateOf(await sessionWith(lines))];
  expect(expected[0]).not.toBe(0);
  expect(largestDifference(measured, expected)).toBeLessThan(tolerance * Math.max(...expected.map(Math.abs)));
}

function enterFolderWithTables() {
  enterScratchFolder();
  for (const [name, text] of Object.entries(CASES[0].inputs)) writeFileSync(name, text);
}

const ONLY_HERE = {
  spica: 'pair_style lj/sdk 2\npair_coeff * * lj9_6 1 0.8\npair_coeff 1 2 LJ12_4 0.5 0.9 1.7',
  'dpd/fdt': 'pair_style dpd/fdt 1.2 1.5 4\npair_coeff * * 25 3',
  mdpd: 'pair_style hybrid/overlay mdpd 1 1.5 0 mdpd/rhosum\npair_coeff * * mdpd -9 8 4 1.5 1.3\npair_coeff * * mdpd/rhosum 1.4',
  lepton: `pair_style lepton 2\npair_coeff * * "a / r; a = 2"\npair_coeff 1 2 "exp(-r)" 1.5
    bond_style lepton no_offset\nbond_coeff * 0.1 "r^2 + 1"\nangle_style lepton\nangle_coeff * 100 "theta^2"`,
};
const MODELS = [
  ...CASES.filter(({ inputs }) => inputs).map(({ name, script }) => [
    name,
    script.split('fix move all nve')[1].split('thermo_style')[0],
  ]),
  ...Object.entries(ONLY_HERE),
];

describe.each(MODELS)('the force field of "%s"', (_, lines) => {
  test('is restored to the bit, without its files', async () => {
    enterFolderWithTables();
    const original = await sessionWith(lines);
    const saved = structuredClone(original.forceField.save(original.system));
    for (const name of Object.keys(CASES[0].inputs)) rmSync(name);
    const restored = await sessionWith(
      'group first id 1:20\ngroup second id 15:40\npair_style lj/cut 1\npair_coeff 1 2 9 0.9',
    );
    await restoreForceField(saved, restored);
    expect(restored.forceField.save(restored.system)).toEqual(saved);
    expect(await stateOf(restored)).toEqual(await stateOf(original));
  });

  if (/table|lepton|exclude|pair_style hybrid/.test(lines)) return;
  test('comes back from a data file', async () => {
    enterScratchFolder();
    const original = await sessionWith(`${lines}\nwrite_data out.data pair ij`);
    const kept = (pattern) =>
      lines
        .split('\n')
        .filter((line) => pattern.test(line))
        .join('\n');
    const script = `atom_style molecular\n${kept(/_style|special/)}\nread_data out.data\n${kept(/pair_modify/)}`;
    const [measured, expected] = [await stateOf(await carryOut(newSession(), script)), await stateOf(original)];
    expect(largestDifference(measured, expected)).toBeLessThan(1e-10);
  });
});

test('a saved force field keeps its shape, and holds force commands alone', async () => {
  const saved = {
    commands: [
      ['pair_style', 'hybrid', 'table', 'linear', '10', 'soft', '1.5'],
      ['pair_modify', 'pair', 'soft', 'mix', 'arithmetic'],
      ...['1 1', '1 2', '1 3'].map((types) => ['pair_coeff', ...types.split(' '), 'table', '0', 'saved', '2']),
      ['pair_coeff', '2', '2', 'soft', '0.30000000000000004'],
      ['pair_coeff', '3', '3', 'soft', '2', '1.2'],
      ['bond_style', 'none'],
      ['special_bonds', 'lj', '0', '1', '1', 'coul', '0', '0', '0.5'],
      ['dielectric', '80'],
      ['neigh_modify', 'exclude', 'none', 'exclude', 'molecule/intra', 'all'],
    ],
    tables: [{ positions: Float64Array.of(0.1, 2), energies: Float64Array.of(1.9, 0), forces: Float64Array.of(1, 1) }],
  };
  const session = await sessionWith('');
  await restoreForceField(saved, session);
  expect(session.forceField.save(session.system)).toEqual(saved);
  for (const damaged of [null, { ...saved, tables: [] }, { ...saved, commands: [['print', 'text']] }]) {
    await expect(restoreForceField(damaged, session)).rejects.toThrow('damaged');
  }
});

describe('an adapted coefficient', () => {
  const wells = (epsilon, other = 0.5) => `pair_coeff 1 1 ${epsilon} 0.9\npair_coeff 2*3 2*3 ${other} 0.8`;
  const target = { kind: 'pair', style: 'lj/cut', parameter: 'epsilon', types: [[1], [1, 2, 3]] };
  const withWells = (...values) => `pair_style lj/cut 2\n${wells(...values)}`;
  const stepped = async (session) => {
    await equip(session).run(1);
    return session;
  };

  test('is set and scaled with the same kernels, and mixed pairs follow it', async () => {
    const session = await sessionWith(withWells(1.5));
    const epsilon = session.forceField.adaptable(target);
    const [force] = equip(await stepped(session)).forces;
    epsilon.set(3);
    await expectSame(await stepped(session), withWells(3));
    epsilon.scale(0.5);
    await expectSame(await stepped(session), withWells(0.75));
    expect(equip(session).forces[0]).toBe(force);
    await carryOut(session, wells(4, 1));
    await expectSame(session, withWells(2, 1));
    epsilon.release(false);
    await expectSame(session, withWells(4, 1));
  });

  test('is saved as it is, and goes on from what the commands gave', async () => {
    const [first, second] = [await sessionWith(withWells(1.5)), await sessionWith('')];
    const before = first.forceField.adaptable(target);
    before.scale(2);
    await restoreForceField(first.forceField.save(first.system), second);
    await expectSame(second, withWells(3));
    const after = second.forceField.adaptable(target);
    after.restore(before.save());
    after.scale(4);
    after.release(true);
    await expectSame(second, withWells(6));
  });

  test.each([
    ['pair', 'dpd', 'a0', 'pair_style dpd 0 1.5 1\npair_coeff * * # 4.5', 7],
    ['pair', 'dpd', 'gamma', 'pair_style dpd 1 1.5 1\npair_coeff * * 25 #', 7],
    [
      'pair',
      'soft:2',
      'a',
      'pair_style hybrid/overlay soft 1 soft 2\npair_coeff * * soft 1 1\npair_coeff * * soft 2 #',
      7,
    ],
    ['pair', 'morse', 'D0', 'pair_style morse 2\npair_coeff * * # 1 1', 7],
    ['bond', 'fene', 'r0', 'bond_style hybrid fene\nbond_coeff * fene 30 # 1 1', 1.7],
    ['angle', 'harmonic', 'theta0', 'angle_style harmonic\nangle_coeff * 5 #', 90, Math.PI / 2],
  ])('may be the %s %s %s', async (kind, style, parameter, lines, value, given = value) => {
    const session = await sessionWith(lines.replace('#', 2));
    const types =
      kind === 'pair'
        ? [
            [1, 2, 3],
            [1, 2, 3],
          ]
        : [[1, 2]];
    session.forceField.adaptable({ kind, style, parameter, types }).set(given);
    await expectSame(session, lines.replace('#', value));
  });

  test.each([
    [{ style: 'soft' }, 'not in force'],
    [{ parameter: 'epsilom' }, 'Choose from: epsilon, sigma'],
    [{ types: [[1], [2]] }, 'no coefficients of their own'],
  ])('is refused for %j', async (change, message) => {
    const session = await sessionWith(withWells(1));
    session.forceField.adaptable({ ...target, ...change });
    expect(() => equip(session)).toThrow(message);
  });
});

test.each([
  [
    'pair_style lepton 2.2\npair_coeff * * "4*eps*((sig/r)^12 - (sig/r)^6); eps = 2*sig; sig = 0.8"\npair_coeff 1 2 "4*(r^-12-r^-6)" 1.9\npair_modify shift yes',
    'pair_style lj/cut 2.2\npair_coeff * * 1.6 0.8\npair_coeff 1 2 1 1 1.9\npair_modify shift yes',
  ],
  [
    'bond_style lepton\nbond_coeff 1 0.9 "k*r^2 + 5; k=30"\nbond_coeff 2 1.1 "10*square(r)"',
    'bond_style harmonic\nbond_coeff 1 30 0.9\nbond_coeff 2 10 1.1',
  ],
  ['angle_style lepton\nangle_coeff * 110 "-3*cos(theta)"', 'angle_style cosine/delta\nangle_coeff * 3 110'],
  ['pair_style lj/spica 2\npair_coeff * * lj12_6 1.5 0.8', 'pair_style lj/cut 2\npair_coeff * * 1.5 0.8'],
  ['pair_style dpd/fdt 2 1.5 4\npair_coeff * * 25 3', 'pair_style dpd 2 1.5 4\npair_coeff * * 25 2.25'],
  [
    'pair_style lj/gromacs 1 2\npair_coeff * * 1 0.8 1.2 1.8\npair_style lj/gromacs 1.4 2.1',
    'pair_style lj/gromacs 1.4 2.1\npair_coeff * * 1 0.8',
  ],
])('%j is the same as its twin', async (lines, twin) => expectSame(await sessionWith(lines), twin));

test('types may be given by their labels', async () => {
  const session = await sessionWith('');
  session.system.labels.atom.set(2, 'tail');
  session.system.labels.bond.set(1, 'short');
  const lines = (
    atom,
    bond,
  ) => `pair_style soft 2\npair_coeff * * 1\npair_coeff ${atom} 1 5\nneigh_modify exclude type ${atom} 3
    bond_style harmonic\nbond_coeff * 1 1\nbond_coeff ${bond} 3 1`;
  await expectSame(await carryOut(session, lines('tail', 'short')), lines(2, 1));
});

test('pair hybrids are read from a data file', async () => {
  enterScratchFolder();
  const text = readFileSync(inRepository('test/reference/upright.data'), 'utf8');
  writeFileSync('in.data', `${text}\nPair Coeffs # hybrid\n\n1 soft 3\n2 soft 5\n3 gauss 1 2\n`);
  const [style, unlike] = ['pair_style hybrid soft 1.5 gauss 2', 'pair_coeff 1*2 3 none'];
  const session = await carryOut(newSession(), `atom_style molecular\n${style}\nread_data in.data\n${unlike}`);
  await expectSame(
    session,
    `${style}\npair_coeff 1 1 soft 3\npair_coeff 2 2 soft 5\npair_coeff 3 3 gauss 1 2\n${unlike}`,
  );
});

describe('a table file', () => {
  const lines = (file) => `pair_style table spline 50\npair_coeff * * ${file} EVEN`;
  const run = (script) => runScript(`${CHAINS}\n${script}\nrun 0`, inDouble);

  test.each([
    ['CRLF and tabs', (text) => text.replaceAll('\n', '\r\n').replaceAll(' ', '\t')],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['comments and typographic minus signs', (text) => text.replaceAll('\n', ' # Å\n').replaceAll('-', '\u2212')],
  ])('may have %s', async (_, change) => {
    enterFolderWithTables();
    writeFileSync('other.table', change(CASES[0].inputs['pair.table']));
    await expectSame(await sessionWith(lines('other.table')), lines('pair.table'));
  });

  test.each([
    ['A\nN 2\n1 1 0 0\n2 2 0 0', 'Its keywords are: A'],
    ['EVEN\nN 9000000000\n1 1 0 0', 'ends after 1 rows'],
    ['EVEN\nN 3\n1 1 0 0\n2 2 0 0\nNEXT', 'bad.table:5: row 3 of the 3'],
    ['EVEN\nN 2\n1 1 0 0\n2 2 nan 0', 'bad.table:4: the energy is "nan"'],
    ['EVEN\nN 2\n1 2 0 0\n2 1 0 0', 'goes from 2 to 1'],
    ['EVEN\nN 2\n1 0 0 0\n2 1 0 0', 'the start of a pair table is 0'],
    ['EVEN\nN 4 BITMAP 1 2', 'BITMAP'],
    ['# UNITS: real\nEVEN', 'in real units'],
  ])('is refused for %j', (text, message) => {
    enterScratchFolder();
    writeFileSync('bad.table', text);
    return expect(run(lines('bad.table'))).rejects.toThrow(message);
  });

  test('stops a run that leaves it, and names the particles', async () => {
    enterScratchFolder();
    writeFileSync('t', 'T\nN 2\n1 0.5 0 0\n2 2 0 0\nSHORT\nN 2\n1 0 0 0\n2 0.5 0 0\nLONG\nN 2\n1 1.6 0 0\n2 2 0 0');
    const pair = 'create_atoms 1 single 0 1 3\ncreate_atoms 1 single 0.01 1 3\nneigh_modify exclude molecule/inter all';
    await expect(run(`${pair}\npair_style table linear 9\npair_coeff * * t T`)).rejects.toThrow(
      'particles 55 and 56 overlap on step 0: at 0.01',
    );
    await expect(run('bond_style table linear 9\nbond_coeff * t SHORT')).rejects.toThrow(
      /between particles \d+ and \d+ .* past the end/,
    );
    await expect(run('bond_style table linear 9\nbond_coeff * t LONG')).rejects.toThrow('below the start');
  });
});

test.each([
  ['pair_style lj/cut 2\npair_coeff * * 1', 'sigma of lj/cut is missing'],
  ['pair_style hybrid soft 1 gauss 1\npair_coeff * * sofft 1', 'the sub-style is "sofft"'],
  ['pair_style hybrid soft 1 soft 2\npair_coeff * * soft 1.5', 'holds soft 2 times'],
  ['pair_style cosine/squared 1\npair_coeff * * 1 1', 'only with wca'],
  ['pair_style lj/gromacs 2 1\npair_coeff * * 1 1', 'the switch starts at 2'],
  ['pair_style table bitmap 12', 'the interpolation is "bitmap"'],
  ['pair_style lepton 2\npair_coeff * * "zbl(1,2,r)"', 'no function "zbl"'],
  ['bond_style hybrid fene\nbond_coeff 1 fene 1 1 1 1 1', '"1" is left over'],
  ['angle_style none\nangle_coeff 1 1', 'there is no angle style'],
  ['special_bonds lj 0 0.5 1 angle yes', '"angle yes" is not supported'],
  ['neigh_modify include all', '"include" is not supported'],
])('reading alone refuses %j', (lines, message) => {
  const styles = {};
  expect(() => {
    for (const [name, ...rest] of lines.split('\n').map(splitWords)) {
      const words = new Words(rest, name);
      findCommand(name).read(words, styles);
      words.end();
    }
  }).toThrow(message);
});

test.each([
  ['pair_style mdpd 1 1 1\npair_coeff * * -40 25 4.5 1 0.75', 'nothing sums it'],
  ['pair_style hybrid/scaled 2 dpd 1 1 1\npair_coeff * * dpd 1 1', 'dpd cannot be scaled'],
  ['pair_style lj/cut 2\npair_coeff * * 1 1\npair_modify shift yes tail yes', 'both shifted and given a tail'],
  ['bond_style hybrid harmonic\nbond_coeff 1 harmonic 1 1', 'bond type 2 has no coefficients'],
  ['pair_style table linear 10', 'table has no coefficients'],
])('a run refuses %j', (lines, message) => expect(runScript(`${CHAINS}\n${lines}\nrun 0`)).rejects.toThrow(message));
