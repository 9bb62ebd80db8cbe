/** The stability and the scattering of a converged phase (Shi, Noolandi and Desai 1996; Ranjan, Qin and Morse 2008). */
import { LamellaError } from '../../errors.js';
import { triple } from '../../kernel/vector.js';
import { dotProduct, type Point } from '../../system/box.js';
import type { Equations } from '../equations.js';
import { sum } from '../mixture.js';
import type { Plan } from '../model/plan.js';
import type { ResponseRequest } from '../model/read-response.js';
import { combination } from '../numerics/dense.js';
import { dot, largestSize, range, scale } from '../numerics/vectors.js';
import type { PeriodicSpace } from '../periodic/periodic-space.js';
import type { BlochWave } from '../periodic/spectral-medium.js';
import { uniformScattering } from '../rpa.js';
import type { NamedArrays } from '../snapshot.js';
import type { Watch } from '../watch.js';
import { BlochResponse } from './bloch-response.js';
import { type BraggPeak, braggPeaks, isReciprocal, wavesNear } from './reflections.js';
import { type Answer, Subspace } from './subspace.js';

export interface StabilityBands {
  readonly wavevector: Point;
  /** Rising. Each is half an eigenvalue of T^-1 + chi N, and a negative one is an instability. */
  readonly values: readonly number[];
  /** The places of those that only move the whole phase. They would be zero on a perfect mesh. */
  readonly translations: readonly number[];
}

export interface LinearResponse {
  readonly bands: readonly StabilityBands[];
  /** The lowest at these wavevectors, apart from translations. */
  readonly softest?: { readonly wavevector: Point; readonly value: number };
  readonly stable?: boolean;
  /** The diffuse part of the structure factor, over N. */
  readonly scattering: readonly { readonly wavevector: Point; readonly intensity: number }[];
  readonly peaks: readonly BraggPeak[];
}

/** Of a value of the bands, and of the bands above them that are watched so that none is missed. */
const [TOLERANCE, GUARD_TOLERANCE, GUARDS] = [2e-5, 1e-2, 2];
const [MOST_ROUNDS, MOST_FIRST_WAVES] = [60, 48];

class Analysis {
  private readonly responses = new Map<boolean, BlochResponse>();

  constructor(
    private readonly space: PeriodicSpace,
    private readonly equations: Equations,
    private readonly plan: Plan,
    private readonly watch: Watch,
  ) {}

  /** Starts from the plane waves nearest to those that the uniform melt favours. */
  private async subspaceAt(wave: BlochWave, least: number): Promise<{ response: BlochResponse; subspace: Subspace }> {
    const { space, equations, plan, watch } = this;
    const complex = wave.offset.some((component) => component !== 0);
    const response =
      this.responses.get(complex) ?? (await BlochResponse.open(space, equations, plan.solver.step, complex));
    this.responses.set(complex, response);
    response.setWave(wave);
    const subspace = new Subspace(response, plan.mixture, async () => {
      if (!(await watch.pause())) throw new Interrupted();
    });
    const favoured = plan.spinodal.wavenumber;
    const waves = wavesNear(space, wave.offset, 12)
      .map(({ indices, wavenumber }) => ({
        indices,
        miss: Math.abs(Math.sqrt(wavenumber ** 2 + wave.across) - favoured),
      }))
      .sort((a, b) => a.miss - b.miss);
    const count = Math.max(least, Math.min(MOST_FIRST_WAVES, waves.filter(({ miss }) => miss < 0.3 * favoured).length));
    for (const { indices } of [{ indices: [0, 0, 0] as const }, ...waves.slice(0, count)])
      for (const values of response.planeWaves(indices)) await subspace.addToAll(values);
    return { response, subspace };
  }

  /** Improves the answers that are not good enough, until all are. */
  private async refined<Found extends Answer>(
    subspace: Subspace,
    find: () => Promise<Found[]>,
    allowed: (found: Found, place: number) => number,
  ): Promise<Found[]> {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const [answers, { size }] = [await find(), subspace];
      for (const [place, answer] of answers.entries())
        if (!(answer.error < allowed(answer, place))) await answer.improve();
      if (subspace.size === size) return answers;
    }
    throw new LamellaError(
      `the linear response has not converged in ${MOST_ROUNDS} rounds`,
      'Use a finer mesh, or ask for fewer bands.',
    );
  }

  /** The share of a change of the densities that is a shift along some axis. */
  private shiftShare(response: BlochResponse, densities: readonly Float64Array[]): number {
    const shifts = response.shiftsOf(this.equations.densities.map((density) => this.space.toNodes(density)));
    const change = Float64Array.from(densities.flatMap((part) => [...part]));
    return sum(shifts.map((shift) => dot(shift, change) ** 2)) / dot(change, change);
  }

  /** Along the reciprocal vectors, and beyond the dimensions of the cell in units of the first reflection. */
  async bandsAt(wavevector: Point, count: number): Promise<StabilityBands & { mode(place: number): NamedArrays }> {
    const [{ space, plan }, { dimension }] = [this, this.space.setup.lattice];
    const first = Math.min(...wavesNear(space, [0, 0, 0], 2).map(({ wavenumber }) => wavenumber || Infinity));
    const offset = triple((axis) => (axis < dimension ? wavevector[axis] : 0));
    const across = sum(wavevector.slice(dimension).map((component) => (component * first) ** 2));
    const wave: BlochWave = { offset: isReciprocal(space, offset) ? [0, 0, 0] : offset, across };
    const { response, subspace } = await this.subspaceAt(wave, 2 * (count + GUARDS));
    const copies = response.complex ? 2 : 1;
    const find = async (): Promise<(Answer & { value: number })[]> => {
      const [projection, found] = [subspace.project(), []] as [
        ReturnType<Subspace['project']>,
        (Answer & { value: number })[],
      ];
      for (const place of range(Math.min(copies * (count + GUARDS), projection.eigenvalues.length)))
        found.push({ ...(await projection.mode(place)), value: projection.eigenvalues[place] / 2 });
      return found;
    };
    const all = await this.refined(subspace, find, (_, place) =>
      place < copies * count ? TOLERANCE : GUARD_TOLERANCE,
    );
    const modes = all.filter((_, place) => place % copies === 0).slice(0, count);
    const atRest = !response.complex && across === 0 && plan.posts.length === 0;
    return {
      wavevector,
      values: modes.map(({ value }) => value),
      translations: range(modes.length).filter(
        (place) => atRest && this.shiftShare(response, modes[place].densities) > 0.5,
      ),
      mode(place) {
        const { densities } = modes[place];
        const size = Math.max(...densities.map(largestSize));
        const named = plan.mixture.types.flatMap((type, at) =>
          response
            .toNodes(densities[at])
            .map((part, imaginary) => [`mode ${type}${imaginary ? ' imaginary' : ''}`, scale(part, 1 / size)]),
        );
        return Object.fromEntries(named);
      },
    };
  }

  /** At a Cartesian wavevector. It is infinite on a Bragg peak. */
  async scatteringAt(wavevector: Point, contrast: Float64Array): Promise<number> {
    const [{ space }, { dimension }] = [this, this.space.setup.lattice];
    const offset = triple((axis) => (axis < dimension ? dotProduct(space.edges[axis], wavevector) / (2 * Math.PI) : 0));
    const across = sum(wavevector.slice(dimension).map((component) => component ** 2));
    if (
      across === 0 &&
      isReciprocal(
        space,
        triple((axis) => Number(offset[axis].toFixed(9))),
      )
    )
      return Infinity;
    const { response, subspace } = await this.subspaceAt({ offset, across }, 4);
    const source = scale(response.planeWaves([0, 0, 0])[0], response.sites ** -0.5);
    const [{ strength }] = await this.refined(
      subspace,
      async () => [await subspace.project().driven(source, contrast)],
      (found) => 1e-5 * Math.abs(found.strength),
    );
    return strength;
  }

  close(): void {
    for (const response of this.responses.values()) response.close();
  }
}

class Interrupted extends Error {}

/** The equations were last evaluated at their solution. If the run is aborted, it returns what it has. */
export async function linearResponse(
  space: PeriodicSpace,
  equations: Equations,
  plan: Plan,
  request: ResponseRequest & { readonly ordered: boolean },
  watch: Watch,
): Promise<{ response: LinearResponse; mode: NamedArrays }> {
  const analysis = new Analysis(space, equations, plan, watch);
  const [bands, scattering] = [[] as StabilityBands[], [] as LinearResponse['scattering'][number][]];
  const fractions = equations.thermodynamics.molecules.map(({ fraction }) => fraction);
  let [softest, mode]: [LinearResponse['softest'], NamedArrays] = [undefined, {}];
  try {
    for (const [place, wavevector] of request.wavevectors.entries()) {
      watch.stage = `wavevector ${place + 1} of ${request.wavevectors.length}`;
      const { mode: modeAt, ...found } = await analysis.bandsAt(wavevector, request.bands);
      bands.push(found);
      const lowest = found.values.findIndex((_, band) => !found.translations.includes(band));
      if (found.values[lowest] < (softest?.value ?? Infinity))
        [softest, mode] = [{ wavevector, value: found.values[lowest] }, modeAt(lowest)];
    }
    for (const [place, wavevector] of request.scattering.entries()) {
      watch.stage = `scattering ${place + 1} of ${request.scattering.length}`;
      const intensity = request.ordered
        ? await analysis.scatteringAt(wavevector, request.contrast)
        : uniformScattering(plan.mixture, fractions, dotProduct(wavevector, wavevector), request.contrast);
      scattering.push({ wavevector, intensity });
    }
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  } finally {
    analysis.close();
  }
  const peaks = request.ordered
    ? braggPeaks(space, space.toNodes(combination(equations.densities, request.contrast)))
    : [];
  const stable =
    softest && !watch.aborted ? softest.value > -Math.max(5 * TOLERANCE, translationError(bands)) : undefined;
  return { response: { bands, softest, stable, scattering, peaks }, mode };
}

/** How far translations are from costing nothing, which gauges the mesh. */
export const translationError = (bands: readonly StabilityBands[]): number =>
  Math.max(0, ...bands.flatMap(({ values, translations }) => translations.map((place) => Math.abs(values[place]))));
