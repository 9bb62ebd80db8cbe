import { describe, expect, test } from 'vitest';
import {
  analyseMembrane,
  Box,
  buildBilayer,
  buildMicelles,
  buildPhospholipids,
  buildVesicle,
} from '../../../src/index.js';
import { cube, frameOf, idealGas, latticeWhere } from '../../support/beads.js';
import { flatRods, lipidFrame, named, slab, spheroid, valuesOf, vesicleRods } from '../../support/membranes.js';

const measure = (frame, options) => valuesOf(analyseMembrane([frame], options));
const near = (values, digits) =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, Number.isNaN(value) ? value : expect.closeTo(value, digits)]),
  );
const legendre = (cosine) => 1.5 * cosine ** 2 - 0.5;
const frameOfSystem = ({ box, particles: { count, ids, types, molecules, positions } }) => ({
  box,
  count,
  ids,
  types,
  molecules,
  positions,
  step: 0,
});

describe('a flat bilayer', () => {
  const plain = lipidFrame(slab(), flatRods({ lean: 0.4 }));

  test('has the area, thickness and order that it was laid with', () => {
    const bonds = [...new Array(200).keys()].flatMap((lipid) => [1, 2, 2, 3].map((bead) => 3 * lipid + bead));
    const order = legendre(Math.cos(0.4));
    expect(measure(plain, { bonds })).toMatchObject(
      near(
        {
          'Area per lipid': 1.21,
          Thickness: 5 * Math.cos(0.4),
          'Order parameter': order,
          'Order of tail bonds': order,
          'Lipids in the upper leaflet': 100,
        },
        9,
      ),
    );
  });

  test('is measured along its local normal', () => {
    const values = measure(lipidFrame(slab(33), flatRods({ rows: 30, edge: 33, wave: 1.5 })));
    expect(values).toMatchObject(near({ Thickness: 5, 'Order parameter': 1 }, 2));
    expect(values['Order about the mean normal']).toBeLessThan(0.95);
  });

  test.each([0, 1, 2])('is the same across the periodic face normal to axis %d of a leaning box', (normal) => {
    const turn = (vector) => [0, 1, 2].map((axis) => vector[(axis + 5 - normal) % 3]);
    const box = new Box({ hi: turn([11, 11, 20]), tilt: normal === 2 ? [2.2, 3, -4] : undefined });
    const results = analyseMembrane([
      lipidFrame(
        box,
        flatRods({ lean: 0.4, middle: 0.7 }).map((rod) => rod.map(turn)),
      ),
    ]);
    expect(results.normal).toBe('xyz'[normal]);
    expect(valuesOf(results)).toEqual(near(measure(plain), 9));
  });

  test('is found by bonds, by the repeat of types, or by a count, and whichever type is the head', () => {
    const bare = { ...plain, molecules: undefined };
    const bonds = [...new Array(200).keys()].flatMap((lipid) => [2, 3, 1, 2].map((bead) => 3 * lipid + bead));
    for (const [options, source] of [
      [{ bonds }, 'bonds'],
      [{}, 'the repeat of types'],
      [{ beadsPerLipid: 3 }, 'the order of ids'],
    ]) {
      const results = analyseMembrane([bare], options);
      expect(results.selection).toContain(`200 lipids by ${source}`);
      expect(valuesOf(results)).toMatchObject(near(measure(plain), 9));
    }
    const swapped = { ...plain, types: plain.types.map((type) => 3 - type) };
    expect(analyseMembrane([swapped]).selection).toMatch(/heads of types 2 \(guessed\); tails of types 1 \(guessed\)/);
    expect(analyseMembrane([swapped], { heads: [2] }).selection).toMatch(
      /heads of types 2; tails of types 1 \(guessed\)/,
    );
  });

  test('is found among water, with or without molecule ids', () => {
    const frame = frameOfSystem(buildBilayer({ lipids: 128 }));
    for (const molecules of [frame.molecules, undefined])
      expect(measure({ ...frame, molecules })['Area per lipid']).toBeCloseTo(1.26, 9);
    const { heads, tails } = analyseMembrane([frameOfSystem(buildPhospholipids({ lipid: 'DOPC', lipids: 128 }))]);
    expect([heads.slice(0, 2), tails.slice(-2)]).toEqual([
      [1, 2],
      [4, 6],
    ]);
  });

  test('counts a crossing once, and neither a dip to the middle nor a trip round the box', () => {
    const [up, down, flat] = [
      [0, 0, 1],
      [0, 0, -1],
      [1, 0, 0],
    ];
    const paths = [
      [
        [10, up],
        [10, flat],
        [10, down],
        [10, down],
      ],
      [
        [10, up],
        [9.8, flat],
        [10, up],
        [10, up],
      ],
      [
        [10, up],
        [19, flat],
        [10, down],
        [10, down],
      ],
    ];
    const frames = [0, 1, 2, 3].map((time) => {
      const rods = flatRods();
      for (const [lipid, path] of paths.entries())
        rods[33 * lipid] = [rods[33 * lipid][0].with(2, path[time][0]), path[time][1]];
      return lipidFrame(slab(), rods, { step: 50 * time });
    });
    const results = analyseMembrane(frames, { timestep: 0.1 });
    expect(results.flipFlops).toBe(1);
    // The one that left is not watched for two intervals.
    expect(named(results, 'Flip-flop rate per lipid').value).toBeCloseTo(1 / (5 * (3 * 200 - 2)), 12);
    expect(results.history.series['Lipids in the lower leaflet'].at(-1)).toBe(102);
  });

  test('warns of a drift', () => {
    const frames = [...new Array(20).keys()].map((step) =>
      lipidFrame(slab(), flatRods({ lean: 0.02 * step }), { step }),
    );
    expect(analyseMembrane(frames).warnings.join()).toMatch(
      /has not settled, so errors are too small for: thickness, order/,
    );
  });
});

describe('a vesicle', () => {
  test('in the corner of the box has the areas of its spheres', () => {
    const values = measure(lipidFrame(cube(30), vesicleRods(1100, 560, 9)));
    expect(values).toMatchObject({ 'Lipids in the outer leaflet': 1100, 'Lipids in the inner leaflet': 560 });
    const exact = {
      'Area per outer lipid': (4 * Math.PI * 10.75 ** 2) / 1100,
      'Area per inner lipid': (4 * Math.PI * 7.25 ** 2) / 560,
      ...{ Thickness: 5, Radius: 9, 'Reduced volume': 1, 'Order parameter': 1 },
    };
    for (const [name, value] of Object.entries(exact))
      expect(Math.abs(values[name] / value - 1), name).toBeLessThan(0.01);
  });

  test('twice as long as wide has the area and volume of its spheroid', () => {
    const values = measure(lipidFrame(cube(45), vesicleRods(1500, 900, 8, 16)));
    const area = 2 * Math.PI * 64 * (1 + (2 * Math.asin(Math.sqrt(0.75))) / Math.sqrt(0.75));
    const radius = Math.sqrt(area / 4 / Math.PI);
    const exact = { Radius: radius, 'Reduced volume': (64 * 16) / radius ** 3, Thickness: 5, 'Order parameter': 1 };
    for (const [name, value] of Object.entries(exact))
      expect(Math.abs(values[name] / value - 1), name).toBeLessThan(0.01);
  });

  test('counts a lipid that turns inwards', () => {
    const [before, after] = [vesicleRods(600, 250, 6.5), vesicleRods(600, 250, 6.5)];
    after[77][1] = after[77][1].map((part) => -part);
    const frames = [before, after].map((rods, step) => lipidFrame(cube(30), rods, { step }));
    expect(analyseMembrane(frames).flipFlops).toBe(1);
  });

  test('of Cooke-Deserno lipids is built with the leaflets that its area gives', () => {
    const values = measure(frameOfSystem(buildVesicle({ model: 'cooke-deserno', radius: 7 })));
    expect([values['Lipids in the outer leaflet'], values['Lipids in the inner leaflet']]).toEqual(
      [8.45, 5.55].map((radius) => Math.round((4 * Math.PI * radius ** 2) / 1.21)),
    );
    expect(() => buildVesicle({ model: 'cooke-deserno', density: 3 })).toThrow(/no water/);
  });

  test('one bead thick has its radius', () => {
    expect(
      measure(
        frameOf(
          cube(30),
          spheroid(800, 8).map(([point]) => point),
        ),
      ).Radius,
    ).toBeCloseTo(8, 1);
  });
});

describe('what is no membrane', () => {
  const bilayer = (rods, box = slab()) => lipidFrame(box, rods);
  const large = (keep) =>
    bilayer(
      flatRods({ rows: 20, edge: 22 }).filter(([foot]) => keep(...foot)),
      slab(22),
    );
  const stack = () =>
    bilayer(
      [10, 30].flatMap((middle) => flatRods({ middle })),
      slab(11, 40),
    );
  test.each([
    ['a gas', () => idealGas(cube(10), 1000, 1)[0], /fill the box in all three/],
    [
      'a drop',
      () =>
        frameOf(
          cube(20),
          latticeWhere(1, 4, (...point) => Math.hypot(...point) < 4),
        ),
      /neither spans the box nor is closed/,
    ],
    [
      'a film',
      () =>
        frameOf(
          cube(9),
          latticeWhere(1, 4.5, (x, y, z) => Math.max(Math.abs(x), Math.abs(y), 2 * Math.abs(z)) < 4.5),
        ),
      /more than one bead thick/,
    ],
    ['a monolayer', () => bilayer(flatRods().slice(0, 100)), /do not form two leaflets/],
    ['two bilayers', stack, /holds only 200 of the 400 lipids/],
    ['a ribbon', () => large((x) => x < 10), /ribbon or a tube along y/],
    ['a disc', () => large((x, y) => Math.hypot(x - 11, y - 11) < 7), /neither spans the box nor is closed/],
    ['a pore', () => large((x, y) => Math.hypot(x - 11, y - 11) > 5), /has a hole/],
    [
      'a cup',
      () =>
        bilayer(
          vesicleRods(600, 250, 6.5).filter(([foot]) => foot[2] < 4),
          cube(30),
        ),
      /neither spans/,
    ],
    ['a micelle', () => frameOfSystem(buildMicelles({ chains: 60 })), /no frame holds a membrane/],
    ['nothing', () => frameOf(cube(5), []), /only 0 beads/],
  ])('%s is refused', (_, make, reason) => {
    expect(() => analyseMembrane([make()])).toThrow(reason);
  });

  test.each([
    [{ heads: [2], tails: [1] }, /largest aggregate|right way round/],
    [{ heads: [7] }, /no bead has the type 7/],
    [{ heads: [1], tails: [1] }, /both a head and a tail/],
    [{ sheet: true, heads: [1] }, /a sheet has no lipids/],
    [{ beadsPerLipid: 7 }, /do not make whole lipids/],
    [{ qMax: 0 }, /greatest wave number is 0/],
  ])('%j is refused', (options, reason) => {
    expect(() => analyseMembrane([bilayer(flatRods())], options)).toThrow(reason);
  });

  test('frames before a membrane forms are left out, and said to be', () => {
    const formed = bilayer(flatRods());
    const scattered = { ...formed, positions: idealGas(slab(), 600, 1)[0].positions };
    const results = analyseMembrane([scattered, formed, formed]);
    expect([results.frames, named(results, 'Thickness').value]).toEqual([2, expect.closeTo(5, 9)]);
    expect(results.warnings[0]).toMatch(/^1 of 3 frames hold no intact membrane/);
    expect(() => analyseMembrane([formed, { ...formed, types: formed.types.with(4, 3) }])).toThrow(
      /bead 5 of a lipid has changed/,
    );
  });
});
