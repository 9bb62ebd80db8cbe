/**
 * Forces, energy and virial by brute force: every pair through every image, in double precision, with each force
 * written out in full. It shares no code with the engine.
 */

const AXES = [0, 1, 2];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a, b) => AXES.map((axis) => a[axis] - b[axis]);
const at = (values, index) => [...values.subarray(3 * index, 3 * index + 3)];

const lennardJones = (r, { epsilon, sigma }) => {
  const sixth = (sigma / r) ** 6;
  return { energy: 4 * epsilon * (sixth ** 2 - sixth), force: (24 * epsilon * (2 * sixth ** 2 - sixth)) / r };
};

/** The coefficients of the polynomials that the models tabulate. */
export const TABULATED = { pair: [6, 0, -4, 0, 0.5], bond: [2, -12, 20, 3], angle: [9, -8, 1, 0.3] };

export const polynomial = (coefficients, x, order = 0) =>
  order === 0
    ? coefficients.reduce((total, coefficient, power) => total + coefficient * x ** power, 0)
    : polynomial(
        coefficients.slice(1).map((coefficient, at) => coefficient * (at + 1)),
        x,
        order - 1,
      );

const tabulated = (kind, x, { table }) => {
  const [energy, slope] = [0, 1].map((order) => (table + 1) * polynomial(TABULATED[kind], x, order));
  return { energy, slope, force: -slope };
};

const transverseDpd = (r, { a = 0, gamma, gammaT, ws, wsT, cutoff }, speed) => {
  const w = 1 - r / cutoff;
  return {
    energy: (a * cutoff * w * w) / 2,
    force: a * w - gamma * w ** (2 * ws) * speed,
    frictionAcross: gammaT * w ** (2 * wsT),
  };
};

const MIE_FACTORS = {
  '9 6': 27 / 4,
  '12 4': (3 * Math.sqrt(3)) / 2,
  '12 5': (12 / 7) * (12 / 5) ** (5 / 7),
  '12 6': 4,
};

/** Each gives the energy and the repulsion, from the distance, the parameters, the speed of separation and the density. */
export const PAIR_LAWS = {
  dpd: (r, { a, gamma, cutoff }, speed) => {
    const w = 1 - r / cutoff;
    return { energy: (a * cutoff * w * w) / 2, force: a * w - gamma * w * w * speed };
  },
  'dpd/tstat': (r, { gamma, cutoff }, speed) => ({ energy: 0, force: -gamma * (1 - r / cutoff) ** 2 * speed }),
  'lj/cut': lennardJones,
  soft: (r, { a, cutoff }) => ({
    energy: a * (1 + Math.cos((Math.PI * r) / cutoff)),
    force: ((a * Math.PI) / cutoff) * Math.sin((Math.PI * r) / cutoff),
  }),
  gauss: (r, { a, b }) => ({ energy: -a * Math.exp(-b * r * r), force: -2 * a * b * r * Math.exp(-b * r * r) }),
  'gauss/cut': (r, { h, rmh, sigma }) => {
    const energy = (h * Math.exp(-((r - rmh) ** 2) / (2 * sigma ** 2))) / (sigma * Math.sqrt(2 * Math.PI));
    return { energy, force: (energy * (r - rmh)) / sigma ** 2 };
  },
  gcm: (r, { strength, sigma }) => {
    const energy = strength * (3 / (2 * Math.PI * sigma ** 2)) ** 1.5 * Math.exp((-1.5 * r * r) / sigma ** 2);
    return { energy, force: (3 * r * energy) / sigma ** 2 };
  },
  'lj/expand': (r, parameters) => lennardJones(r - parameters.delta, parameters),
  // The force gains a t^2 + b t^3, which cancels it and its slope at the cutoff.
  'lj/gromacs': (r, parameters) => {
    const { epsilon, sigma, inner, cutoff } = parameters;
    const [plain, end, width, t] = [
      lennardJones(r, parameters),
      lennardJones(cutoff, parameters),
      cutoff - inner,
      Math.max(0, r - inner),
    ];
    const slope = (24 * epsilon * (7 * (sigma / cutoff) ** 6 - 26 * (sigma / cutoff) ** 12)) / cutoff ** 2;
    const [a, b] = [(slope * width - 3 * end.force) / width ** 2, (2 * end.force - slope * width) / width ** 3];
    return {
      energy: plain.energy - end.energy + (a * (width ** 3 - t ** 3)) / 3 + (b * (width ** 4 - t ** 4)) / 4,
      force: plain.force + a * t ** 2 + b * t ** 3,
    };
  },
  'lj/smooth/linear': (r, parameters) => {
    const [plain, end] = [lennardJones(r, parameters), lennardJones(parameters.cutoff, parameters)];
    return { energy: plain.energy - end.energy + (r - parameters.cutoff) * end.force, force: plain.force - end.force };
  },
  'lj/spica': (r, { n, m, epsilon, sigma }) => {
    const [strength, x] = [MIE_FACTORS[`${n} ${m}`] * epsilon, sigma / r];
    return { energy: strength * (x ** n - x ** m), force: (strength * (n * x ** n - m * x ** m)) / r };
  },
  'cosine/squared': (r, { epsilon, sigma, wca, cutoff }) => {
    if (r < sigma)
      return wca ? lennardJones(r, { epsilon, sigma: sigma / 2 ** (1 / 6) }) : { energy: -epsilon, force: 0 };
    const k = Math.PI / (2 * (cutoff - sigma));
    return { energy: -epsilon * Math.cos(k * (r - sigma)) ** 2, force: -epsilon * k * Math.sin(2 * k * (r - sigma)) };
  },
  morse: (r, { d0, alpha, r0 }) => {
    const [once, twice] = [1, 2].map((times) => Math.exp(-times * alpha * (r - r0)));
    return { energy: d0 * (twice - 2 * once), force: 2 * alpha * d0 * (twice - once) };
  },
  yukawa: (r, { a, kappa }) => ({
    energy: (a * Math.exp(-kappa * r)) / r,
    force: (a * Math.exp(-kappa * r) * (1 + kappa * r)) / r ** 2,
  }),
  table: (r, parameters) => tabulated('pair', r, parameters),
  'dpd/ext': transverseDpd,
  'dpd/ext/tstat': transverseDpd,
  mdpd: (r, parameters, speed, density) => {
    const [{ energy, force }, { b, rd }] = [PAIR_LAWS.dpd(r, parameters, speed), parameters];
    const w = Math.max(0, 1 - r / rd);
    return { energy: energy + (b * rd * density * w * w) / 2, force: force + b * density * w };
  },
};

export const BOND_LAWS = {
  harmonic: (r, { k, r0 }) => ({ energy: k * (r - r0) ** 2, force: -2 * k * (r - r0) }),
  fene: (r, { k, r0, epsilon, sigma }) => {
    const slack = 1 - (r / r0) ** 2;
    const inCore = r < 2 ** (1 / 6) * sigma;
    const core = inCore ? lennardJones(r, { epsilon, sigma }) : { energy: -epsilon, force: 0 };
    return {
      energy: -0.5 * k * r0 ** 2 * Math.log(slack) + core.energy + epsilon,
      force: (-k * r) / slack + core.force,
    };
  },
  'fene/expand': (r, parameters) => BOND_LAWS.fene(r - parameters.delta, parameters),
  morse: (r, parameters) => {
    const { energy, force } = PAIR_LAWS.morse(r, parameters);
    return { energy: energy + parameters.d0, force };
  },
  gromos: (r, { k, r0 }) => ({ energy: k * (r * r - r0 * r0) ** 2, force: -4 * k * r * (r * r - r0 * r0) }),
  'harmonic/shift': (r, { umin, r0, rc }) => {
    const k = umin / (rc - r0) ** 2;
    return { energy: k * (r - r0) ** 2 - umin, force: -2 * k * (r - r0) };
  },
  'harmonic/shift/cut': (r, parameters) =>
    r > parameters.rc ? { energy: 0, force: 0 } : BOND_LAWS['harmonic/shift'](r, parameters),
  table: (r, parameters) => tabulated('bond', r, parameters),
};

/** Each gives the energy and its slope in theta. */
export const ANGLE_LAWS = {
  harmonic: (theta, { k, theta0 }) => {
    const bend = theta - (theta0 * Math.PI) / 180;
    return { energy: k * bend ** 2, slope: 2 * k * bend };
  },
  cosine: (theta, { k }) => ({ energy: k * (1 + Math.cos(theta)), slope: -k * Math.sin(theta) }),
  'cosine/squared': (theta, { k, theta0 }) => {
    const bend = Math.cos(theta) - Math.cos((theta0 * Math.PI) / 180);
    return { energy: k * bend ** 2, slope: -2 * k * bend * Math.sin(theta) };
  },
  'cosine/delta': (theta, { k, theta0 }) => {
    const bend = theta - (theta0 * Math.PI) / 180;
    return { energy: k * (1 - Math.cos(bend)), slope: k * Math.sin(bend) };
  },
  'cosine/periodic': (theta, { c, b, n }) => ({
    energy: (2 * c * (1 - b * (-1) ** n * Math.cos(n * theta))) / n ** 2,
    slope: (2 * c * b * (-1) ** n * Math.sin(n * theta)) / n,
  }),
  quartic: (theta, { theta0, k2, k3, k4 }) => {
    const [energy, slope] = [0, 1].map((order) =>
      polynomial([0, 0, k2, k3, k4], theta - (theta0 * Math.PI) / 180, order),
    );
    return { energy, slope };
  },
  fourier: (theta, { k, c0, c1, c2 }) => ({
    energy: k * (c0 + c1 * Math.cos(theta) + c2 * Math.cos(2 * theta)),
    slope: -k * (c1 * Math.sin(theta) + 2 * c2 * Math.sin(2 * theta)),
  }),
  table: (theta, parameters) => tabulated('angle', theta, parameters),
};

/** Every periodic copy of a separation that is shorter than `range`, with the cell that it comes from. */
function copiesWithin(box, direct, range) {
  const [[lx, ly, lz], [xy, xz, yz]] = [box.lengths, box.tilt];
  const cells = (axis, offset, length) => {
    if (axis >= box.dimension || !box.isPeriodic(axis)) return [0];
    const [first, last] = [Math.ceil((-range - offset) / length), Math.floor((range - offset) / length)];
    return Array.from({ length: Math.max(0, last - first + 1) }, (_, place) => first + place);
  };
  const copies = [];
  for (const k of cells(2, direct[2], lz)) {
    for (const j of cells(1, direct[1] + k * yz, ly)) {
      for (const i of cells(0, direct[0] + j * xy + k * xz, lx)) {
        const copy = [direct[0] + i * lx + j * xy + k * xz, direct[1] + j * ly + k * yz, direct[2] + k * lz];
        if (dot(copy, copy) < range ** 2) copies.push(copy);
      }
    }
  }
  return copies.sort((a, b) => dot(a, a) - dot(b, b));
}

function bondsBetween(system) {
  const { members } = system.bonds;
  const partners = new Map([...system.particles.ids].map((id) => [id, []]));
  for (let end = 0; end < members.length; end++) partners.get(members[end]).push(members[end ^ 1]);
  return (from, to) => {
    let shell = [from];
    for (let apart = 1; apart <= 3; apart++) {
      shell = shell.flatMap((id) => partners.get(id));
      if (shell.includes(to)) return apart;
    }
    return undefined;
  };
}

/**
 * `model` is { pairs: [{ name, parametersOf(i, j), densityCutoff }], bond: { name, byType }, angle: { name, byType } }.
 * `sizes` sums the magnitudes that went into each result, which is the scale of its rounding error.
 * `closestToCutoff` tells whether rounding could put a pair on the other side of its cutoff.
 */
export function oracle(system, model, state = system.particles, box = system.box) {
  const { count, types, ids } = system.particles;
  const result = {
    energy: 0,
    virial: new Array(6).fill(0),
    forces: new Float64Array(3 * count),
    closestToCutoff: Infinity,
  };
  const sizes = { energy: 0, virial: 0, forces: new Float64Array(count) };
  const addEnergy = (energy) => {
    result.energy += energy;
    sizes.energy += Math.abs(energy);
  };
  const push = (i, j, apart, force) => {
    for (const axis of AXES) {
      result.forces[3 * i + axis] += force[axis];
      result.forces[3 * j + axis] -= force[axis];
    }
    for (const [part, name] of ['00', '11', '22', '01', '02', '12'].entries())
      result.virial[part] += apart[name[0]] * force[name[1]];
    for (const index of [i, j]) sizes.forces[index] += Math.hypot(...force);
    sizes.virial += Math.hypot(...force) * Math.hypot(...apart);
  };
  const addCentral = (i, j, apart, { energy, force }, weight) => {
    addEnergy(weight * energy);
    push(
      i,
      j,
      apart,
      apart.map((part) => (weight * force * part) / Math.hypot(...apart)),
    );
  };
  const direct = (i, j) => minus(at(state.positions, i), at(state.positions, j));
  const nearest = (i, j) => copiesWithin(box, direct(i, j), 3)[0];

  const apartAlongChain = bondsBetween(system);
  // A particle meets each of its own images twice.
  const forPairs = (rangeOf, visit) => {
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        const range = rangeOf(i, j);
        for (const [rank, apart] of copiesWithin(box, direct(i, j), 1.01 * range).entries()) {
          const r = Math.hypot(...apart);
          result.closestToCutoff = Math.min(result.closestToCutoff, Math.abs(r - range));
          if (r === 0 || r >= range) continue;
          const special =
            rank === 0 && i !== j ? system.specialWeights[apartAlongChain(ids[i], ids[j]) - 1] : undefined;
          if (special !== 0) visit(i, j, apart, r, i === j ? 0.5 : (special ?? 1));
        }
      }
    }
  };
  for (const { name, parametersOf, densityCutoff: h } of model.pairs ?? []) {
    const densities = new Float64Array(count);
    const addDensity = (i, j, _, r) => {
      const norm = 105 / (16 * Math.PI * h ** 7);
      const weight = norm * (h + 3 * r) * (h - r) ** 3;
      densities[i] += weight * system.massOf(types[j]);
      if (i !== j) densities[j] += weight * system.massOf(types[i]);
    };
    if (h) forPairs(() => h, addDensity);
    const rangeOf = (i, j) => parametersOf(types[i], types[j]).cutoff + (parametersOf(types[i], types[j]).delta ?? 0);
    forPairs(rangeOf, (i, j, apart, r, weight) => {
      const velocity = minus(at(state.velocities, i), at(state.velocities, j));
      const speed = dot(apart, velocity) / r;
      const law = PAIR_LAWS[name](r, parametersOf(types[i], types[j]), speed, densities[i] + densities[j]);
      addCentral(i, j, apart, law, weight);
      const across = AXES.map((axis) => velocity[axis] - (speed * apart[axis]) / r);
      if (law.frictionAcross)
        push(
          i,
          j,
          apart,
          across.map((part) => -weight * law.frictionAcross * part),
        );
    });
  }

  const forTerms = (terms, arity, style, visit) => {
    for (const [term, type] of style ? terms.types.entries() : []) {
      const members = [...terms.members.subarray(arity * term, arity * (term + 1))];
      visit(style.byType[type - 1], ...members.map((id) => ids.indexOf(id)));
    }
  };
  forTerms(system.bonds, 2, model.bond, (parameters, i, j) =>
    addCentral(i, j, nearest(i, j), BOND_LAWS[model.bond.name](Math.hypot(...nearest(i, j)), parameters), 1),
  );
  forTerms(system.angles, 3, model.angle, (parameters, i, vertex, k) => {
    const arms = [nearest(i, vertex), nearest(k, vertex)];
    const theta = Math.acos(dot(...arms) / Math.hypot(...arms[0]) / Math.hypot(...arms[1]));
    const { energy, slope } = ANGLE_LAWS[model.angle.name](theta, parameters);
    addEnergy(energy);
    // Moving an end towards the other arm, at right angles to its own, closes the angle by distance / arm.
    for (const [end, own, other] of [
      [i, ...arms],
      [k, ...arms.toReversed()],
    ]) {
      const towards = AXES.map((axis) => other[axis] - (own[axis] * dot(own, other)) / dot(own, own));
      push(
        end,
        vertex,
        own,
        towards.map((part) => (slope * part) / Math.hypot(...towards) / Math.hypot(...own)),
      );
    }
  });
  return { ...result, sizes };
}
