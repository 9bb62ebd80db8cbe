import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { edgesOf, LATTICES } from '../../src/fields/periodic/lattice.js';
import { readPscfGrid, writePscfGrid } from '../../src/index.js';
import { scratchFolder } from '../support/scripts.js';

const GRID = `format 1 0
dim
 2
crystal_system
 hexagonal
N_cell_param
 1
cell_param
 2.0
group_name
 p_6_m_m
N_monomer
 2
mesh
 3 2
1 -1
2 -2
3 -3
4 -4
5 -5
6.0e+00 -6
`;

function read(text) {
  const path = join(scratchFolder(), 'w.rf');
  writeFileSync(path, text);
  return readPscfGrid(path);
}

test('the first index runs fastest, and hexagonal edges are 120 degrees apart', () => {
  const { counts, columns, cell, group } = read(GRID);
  expect([counts, [...columns[1]], group]).toEqual([[3, 2, 1], [-1, -2, -3, -4, -5, -6], 'p_6_m_m']);
  expect(cell[1]).toEqual([-1, Math.sqrt(3), 0].map((value) => expect.closeTo(value, 12)));
});

test("Fortran's spelling and Windows' line ends give the same", () => {
  const fortran = GRID.replace('mesh', 'ngrid')
    .replace(/(hexagonal|p_6_m_m)/g, "'$1'")
    .replace('e+00', 'D+00');
  expect(read(fortran.replaceAll('\n', '\r\n'))).toEqual(read(GRID));
});

test('a triclinic cell gives the direction of c as azimuth and polar angle, in radians', () => {
  const header = `format 1 0 dim 3 crystal_system triclinic N_cell_param 6 cell_param 1 2 4 ${Math.PI / 2} ${Math.PI / 6} ${Math.PI / 3}`;
  const expected = [1, 0, 0, 1, Math.sqrt(3), 0, 0, 2, 2 * Math.sqrt(3)];
  expect(read(`${header} N_monomer 1 mesh 1 1 1 7`).cell.flat()).toEqual(
    expected.map((value) => expect.closeTo(value, 12)),
  );
});

test.each(LATTICES)('a $name cell in $dimension dimensions comes back with every digit of its fields', (lattice) => {
  const cell = edgesOf(
    lattice,
    lattice.parameters.map((name, place) => (name.length > 1 ? 70 + 6 * place : 1.1 + place)),
  );
  const [path, columns] = [
    join(scratchFolder(), 'w.rf'),
    [Float64Array.of(Math.PI, -1e-300), Float64Array.of(0, 1 / 3)],
  ];
  writePscfGrid(path, { dimension: lattice.dimension, cell, counts: [2, 1, 1], columns });
  const grid = readPscfGrid(path);
  expect([grid.lattice, grid.columns, grid.cell.flat()]).toEqual([
    lattice.name,
    columns,
    cell.flat().map((value) => expect.closeTo(value, 12)),
  ]);
});

test.each([
  ['6.0e+00 -6\n', '', /:20: the file ends before a value/],
  ['-6\n', '-6\n7 -7\n', /:22: there is more than 6 rows/],
  ['4 -4', '4 nan', /:19: .*nan/],
  ['mesh', 'N_basis', /:14: this file holds the coefficients of a basis/],
  ['hexagonal', 'cubic', /:5: there is no crystal system "cubic" in 2/],
  [' 3 2', ' 3 99999', /:15: a size of the mesh is 99999/],
  ['format 1 0', 'System{', /:1: "System{" stands where format should/],
])('%j written as %j is refused at its line', (good, bad, message) => {
  expect(() => read(GRID.replace(good, bad))).toThrow(message);
});
