export interface MembraneOptions {
  /** The beads to look among. All, by default. */
  readonly types?: readonly number[];
  /** The types of each. Those that are not given are guessed. */
  readonly heads?: readonly number[];
  readonly tails?: readonly number[];
  /** That the membrane is one bead thick, and has no molecules. */
  readonly sheet?: boolean;
  /** Takes runs of so many beads, in order of id, for the lipids. */
  readonly beadsPerLipid?: number;
  /** Pairs of ids. They give the order of tail bonds, and the molecules if those have no ids. */
  readonly bonds?: ArrayLike<number>;
  /** In kT / length^2. It is fitted to the spectrum unless it is given. */
  readonly tension?: number;
  /** The greatest wave number to fit. By default, that of twice the thickness, or of six spacings of a sheet. */
  readonly qMax?: number;
  /** Turns steps into time, for the rate of flip-flop. */
  readonly timestep?: number;
}
