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

/** Each gives the energy and the repulsion, from the distance, the parameters and the speed of separation. */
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
};

/** Each gives the energy and its slope in theta. */
export const ANGLE_LAWS = {
  harmonic: (theta, { k, theta0 }) => {
    const bend = theta - (theta0 * Math.PI) / 180;
    return { energy: k * bend ** 2, slope: 2 * k * bend };
  },
  cosine: (theta, { k }) => ({ energy: k * (1 + Math.cos(theta)), slope: -k * Math.sin(theta) }),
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
 * `model` is { pairs: [{ name, parametersOf(i, j) }], bond: { name, byType }, angle: { name, byType } }.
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
  for (const { name, parametersOf } of model.pairs ?? []) {
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        const parameters = parametersOf(types[i], types[j]);
        for (const [rank, apart] of copiesWithin(box, direct(i, j), 1.01 * parameters.cutoff).entries()) {
          const r = Math.hypot(...apart);
          result.closestToCutoff = Math.min(result.closestToCutoff, Math.abs(r - parameters.cutoff));
          if (r === 0 || r >= parameters.cutoff) continue;
          const special =
            rank === 0 && i !== j ? system.specialWeights[apartAlongChain(ids[i], ids[j]) - 1] : undefined;
          const speed = dot(apart, minus(at(state.velocities, i), at(state.velocities, j))) / r;
          addCentral(i, j, apart, PAIR_LAWS[name](r, parameters, speed), i === j ? 0.5 : (special ?? 1));
        }
      }
    }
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
