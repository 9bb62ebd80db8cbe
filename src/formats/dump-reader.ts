/** LAMMPS's text dump, and XYZ. */
import { checkInteger, LamellaError } from '../errors.js';
import { AXIS_NAMES, triple } from '../kernel/vector.js';
import type { Box, Point } from '../system/box.js';
import { CutShort } from './gzip.js';
import { parseInteger, parseReal } from './numbers.js';
import { boxOfEdges, FIELDS, type Field, type FrameRequest, type RawFrame, withFaces } from './raw-frame.js';
import { locationOfLine, Rows } from './rows.js';
import { readWholeTable, xyzTitles } from './whole-table.js';

/** Endings of the names of position columns, best first. */
const POSITION_KINDS = ['', 'u', 's', 'su'];
const WHOLE_FIELDS: readonly Field[] = ['id', 'type', 'ix', 'iy', 'iz'];

export function* readTextFrames(layout: 'lammps' | 'xyz', request: FrameRequest): Generator<RawFrame> {
  const [rows, own] = [new Rows(request.path, request.warn, request.excerpt), request.system.box];
  try {
    for (let place = request.place ?? 0; rows.next(); place++) {
      checkWhole(rows, true);
      yield layout === 'xyz' ? readXyzFrame(rows, request, own, place) : readDumpFrame(rows, request, own);
    }
  } catch (error) {
    throw error instanceof LamellaError && !(error instanceof CutShort) && rows.line > 0
      ? error.at(rows.location)
      : error;
  } finally {
    rows.close();
  }
}

/** A last line without its end may have lost digits. */
function checkWhole(rows: Rows, found: boolean): Rows {
  if (!found || rows.unfinished) throw new CutShort(rows.file);
  return rows;
}

const advance = (rows: Rows): Rows => checkWhole(rows, rows.next());

/** The rest of the line "ITEM: NAME ...". */
function item(rows: Rows, name: string): string[] {
  const [words, expected] = [rows.words(), ['ITEM:', ...name.split(' ')]];
  if (expected.every((word, place) => words[place] === word)) return words.slice(expected.length);
  throw new LamellaError(
    `"ITEM: ${name}" should come here`,
    'Check that this is a text dump in the atom or custom style.',
  );
}

function readCount(rows: Rows, { checkCount }: FrameRequest): number {
  const count = rows.whole(0, 'the number of atoms');
  checkCount(count);
  return count;
}

function readDumpFrame(rows: Rows, request: FrameRequest, own: Box): RawFrame {
  while (['UNITS', 'TIME'].includes(rows.word(1))) advance(advance(rows));
  item(rows, 'TIMESTEP');
  const step = checkInteger('the step', advance(rows).whole(0, 'the step'), 0);
  item(advance(rows), 'NUMBER OF ATOMS');
  const count = readCount(advance(rows), request);
  const box = readBox(rows, own, request);
  const titles = item(advance(rows), 'ATOMS');
  const matches = (suffix: string): number =>
    box.axes.filter((axis) => titles.includes(AXIS_NAMES[axis] + suffix)).length;
  const kind = POSITION_KINDS.reduce((best, suffix) => (matches(suffix) > matches(best) ? suffix : best));
  const usual: FrameRequest['titles'] = { x: `x${kind}`, y: `y${kind}`, z: `z${kind}` };
  const places = FIELDS.map(
    (field) => [field, titles.indexOf(request.titles?.[field] ?? usual[field] ?? field)] as const,
  );
  if (request.everyColumn) {
    const whole = readWholeTable(count, titles, request.everyColumn, () => advance(rows), true);
    const columns = Object.fromEntries(
      places.map(([field, place]) => [field, whole.titled.get(titles[place] ?? field)]),
    );
    return { step, count, box, ...whole, columns, scaled: kind.includes('s'), wrapped: !kind.includes('u') };
  }
  if (places[0][1] < 0) throw new LamellaError('the dump lacks ids', 'Use one with the columns id x y z.');
  const table = readTable(
    rows,
    count,
    places.filter(([, place]) => place >= 0),
    request,
    () => rows.expectColumns(titles),
  );
  const retitled = AXIS_NAMES.some((name) => request.titles?.[name]);
  return { step, count, box, ...table, ...(!retitled && { scaled: kind.includes('s'), wrapped: !kind.includes('u') }) };
}

function readBox(rows: Rows, stated: Box, { takesFaces }: FrameRequest): Box {
  const words = item(advance(rows), 'BOX BOUNDS');
  const [tilted, faces] = [words[0] === 'xy', words.filter((word) => /^[pfsm]{2}$/.test(word))];
  if (words[0] === 'abc')
    throw new LamellaError('the box is a general triclinic one', 'Write the dump without triclinic/general.');
  const own =
    takesFaces && faces.length === 3
      ? withFaces(
          stated,
          faces.map((face) => face === 'pp'),
        )
      : stated;
  const differing = own.axes.find((axis) => faces[axis] && (faces[axis] === 'pp') !== own.isPeriodic(axis));
  if (differing !== undefined) {
    throw new LamellaError(
      `the ${AXIS_NAMES[differing]} boundary is "${faces[differing]}" here, and not in the system`,
      'State the boundaries that the run had.',
    );
  }
  const lines = triple(() => {
    advance(rows);
    return triple((place) => (place < 2 || tilted ? rows.real(place, 'a bound of the box') : 0));
  });
  const [xy, xz, yz] = lines.map((line) => line[2]);
  // The bounds are those of an upright box around the tilted one.
  const overhangs = (pick: (...values: number[]) => number): Point => [pick(0, xy, xz, xy + xz), pick(0, yz), 0];
  const [lo, hi] = [Math.min, Math.max].map((pick, end) => triple((axis) => lines[axis][end] - overhangs(pick)[axis]));
  return own.resized({ lo, hi, tilt: tilted ? [xy, xz, yz] : undefined });
}

/** The title may give the step, as LAMMPS's does, and the box, as that of extended XYZ does. */
function readXyzFrame(rows: Rows, request: FrameRequest, own: Box, place: number): RawFrame {
  const count = readCount(rows, request);
  const { text } = checkWhole(rows, rows.nextTitle());
  const step = parseInteger('the step', /Timestep[:=]\s*(\d+)/i.exec(text)?.[1] ?? String(place));
  const [edges, origin] = [/Lattice="([^"]*)"/, /Origin="([^"]*)"/].map((pattern) =>
    pattern
      .exec(text)?.[1]
      .match(/\S+/g)
      ?.map((word) => parseReal('a number of the box', word)),
  );
  if (/Properties=(?!"?\w+:[SI]:1:pos:R:3)/.test(text))
    throw new LamellaError('the columns are in another order', 'Put the species first, and the positions next.');
  const box = edges && boxOfEdges(own, edges, origin && triple((axis) => origin[axis] ?? 0));
  if (request.everyColumn) {
    const whole = readWholeTable(count, xyzTitles(text), request.everyColumn, () => advance(rows), false);
    return { step, count, box, cornerless: !origin, ...whole, columns: Object.fromEntries(whole.titled) };
  }
  const places = AXIS_NAMES.map((name, axis) => [name, 1 + axis] as const);
  const types = new Float64Array(count);
  let numbered = true;
  const table = readTable(rows, count, places, request, (row) => {
    if (rows.count < 4) rows.expectColumns(['element', 'x', 'y', 'z']);
    numbered &&= rows.isNumeric(0);
    if (numbered) types[row] = rows.whole(0, 'the type');
  });
  return { step, count, box, ...table, columns: { ...table.columns, type: numbered ? types : undefined } };
}

function readTable(
  rows: Rows,
  count: number,
  places: readonly (readonly [Field, number])[],
  { system }: FrameRequest,
  startRow: (row: number) => void,
): Pick<RawFrame, 'columns' | 'locate'> {
  const [lines, titleLine] = [new Uint32Array(count), rows.line];
  const fields = places.map(([name, place]) => ({
    name,
    place,
    whole: WHOLE_FIELDS.includes(name),
    values: new Float64Array(count),
  }));
  for (let row = 0; row < count; row++) {
    lines[row] = advance(rows).line;
    startRow(row);
    for (const { name, place, whole, values } of fields) {
      const labelled =
        name === 'type' && !rows.isNumeric(place) ? system.labels.atom.typeOf(rows.word(place)) : undefined;
      values[row] = labelled ?? (whole ? rows.whole(place, name) : rows.real(place, name));
    }
  }
  return {
    columns: Object.fromEntries(fields.map(({ name, values }) => [name, values])),
    locate: (row) => locationOfLine(rows.file, row === undefined ? titleLine : lines[row]),
  };
}
