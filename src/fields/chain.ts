/** The statistics of one molecule in given fields: its partition function, and where its monomers are. */
import type { Part, Species } from './mixture.js';
import { type Medium, type Propagator, type Tally, tooLarge } from './space.js';

/** A part in one direction. Those with alike branches behind them are one route, and are solved once. */
interface Route {
  readonly propagator: Propagator;
  readonly sources: readonly Route[];
  readonly end: Float64Array;
  /** The routes that run against it and are solved no later, with how often the pair occurs. */
  readonly opposites: Map<Route, number>;
  /** Kept only if a later route needs them, which halves the memory. */
  slices?: Float64Array[];
}

/** All but the place of a part. */
export const signatureOf = (part: Part): string => String(Object.entries({ ...part, from: 0, to: 0 }).sort());

function allSlices(propagator: Propagator): Float64Array[] {
  const first = propagator.newSlice();
  if (first.byteLength * propagator.slices > 2 ** 32) throw tooLarge();
  return Array.from({ length: propagator.slices }, (_, index) => (index ? propagator.newSlice() : first));
}

export class Chain {
  private readonly routes: Route[] = [];
  private readonly inward: Route[] = [];
  private readonly start: Float64Array;
  private readonly buffers = new Map<Propagator, Float64Array[]>();

  /** `propagatorOf` gives alike parts the same propagator. */
  constructor(
    private readonly medium: Medium,
    { parts }: Species,
    propagatorOf: (part: Part) => Propagator,
    keepInward = false,
  ) {
    this.start = medium.field();
    const byKey = new Map<string, Route>();
    const routeOf = (part: Part, sources: Route[]): Route => {
      const key = `${signatureOf(part)} ${sources.map((source) => this.routes.indexOf(source)).sort()}`;
      const route = byKey.get(key) ?? {
        propagator: propagatorOf(part),
        sources,
        end: medium.field(),
        opposites: new Map(),
      };
      if (!byKey.has(key)) this.routes.push(route);
      byKey.set(key, route);
      return route;
    };
    const startingAt = (vertex: number): number[] => [...parts.keys()].filter((place) => parts[place].from === vertex);
    const [{ inward }, outward] = [this, [] as Route[]];
    // A part comes after the one that it starts from.
    for (let place = parts.length - 1; place >= 0; place--) {
      const children = startingAt(parts[place].to).map((child) => inward[child]);
      inward[place] = routeOf(parts[place], children);
    }
    for (const [place, part] of parts.entries()) {
      const siblings = startingAt(part.from).flatMap((other) => (other === place ? [] : [inward[other]]));
      const parent = outward[parts.findIndex(({ to }) => to === part.from)];
      outward[place] = routeOf(part, parent ? [parent, ...siblings] : siblings);
      const [first, second] = [inward[place], outward[place]].sort(
        (a, b) => this.routes.indexOf(a) - this.routes.indexOf(b),
      );
      second.opposites.set(first, (second.opposites.get(first) ?? 0) + 1);
      for (const kept of keepInward ? [first, inward[place]] : [first]) kept.slices ??= allSlices(kept.propagator);
    }
    for (const { propagator, slices } of this.routes) {
      if (!slices && !this.buffers.has(propagator))
        this.buffers.set(propagator, [propagator.newSlice(), propagator.newSlice()]);
    }
  }

  /** The weight of the whole molecule with its first end at each site. Its mean is Q. */
  get whole(): Float64Array {
    return this.inward[0].end;
  }

  /** Of a part, from its far end towards the start of the molecule. */
  inwardSlices(place: number): readonly Float64Array[] {
    return this.inward[place].slices ?? [];
  }

  /** Adds the integrals of q q' to the tally. The propagators have been given their fields. */
  async solve(tally: Tally): Promise<void> {
    for (const route of this.routes) {
      const { propagator, sources, opposites } = route;
      const [slices, last] = [route.slices ?? this.buffers.get(propagator) ?? [], propagator.slices - 1];
      const at = (index: number): Float64Array => slices[index % slices.length];
      this.medium.fillWithOne(this.start);
      for (const { end } of sources) await this.medium.multiply(this.start, this.start, end);
      await propagator.enter(this.start, at(0));
      const earlier = [...opposites].filter(([other]) => other !== route);
      for (let index = 0; index <= last; index++) {
        // Waiting for nothing would take longer than a step on a small mesh.
        const stepping = index > 0 ? propagator.step(at(index - 1), at(index), index) : undefined;
        if (stepping) await stepping;
        for (const [{ slices: others = [] }, copies] of earlier) {
          const collecting = propagator.collect(index, at(index), others[last - index], copies, tally);
          if (collecting) await collecting;
        }
      }
      await propagator.leave(at(last), route.end);
      const ownCopies = opposites.get(route) ?? 0;
      for (let index = 0; ownCopies > 0 && index <= last; index++) {
        const collecting = propagator.collect(index, at(index), at(last - index), ownCopies, tally);
        if (collecting) await collecting;
      }
    }
  }
}
