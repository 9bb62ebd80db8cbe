import { adjustEvery, dynamicGroup, type IntegratorStage } from '../library.js';
import { Inputs } from './fixes/inputs.js';
import type { DynamicGroup } from './layout.js';
import type { Session } from './session.js';

interface Made {
  readonly stage: IntegratorStage;
  readonly inputs: Inputs;
  /** What it was made from. */
  readonly source: unknown;
}

/** Stands for the formulas among the names of groups. */
const FORMULAS = '';

/** The stages that no fix stands for: they choose dynamic groups, and give force formulas their variables. */
export class Adjustments {
  private made = new Map<string, Made>();
  /** The groups whose members came with a checkpoint, and hold until their next turn. */
  inherited: readonly string[] = [];

  constructor(private readonly session: Session) {}

  stages(): IntegratorStage[] {
    const [{ layout, forceField }, earlier] = [this.session, this.made];
    const made = new Map<string, Made>();
    const keep = (name: string, source: unknown, make: (inputs: Inputs) => IntegratorStage): void => {
      const [old, inputs] = [earlier.get(name), new Inputs(this.session)];
      made.set(
        name,
        old && old.source === source && !old.inputs.isStale ? old : { stage: make(inputs), inputs, source },
      );
    };
    for (const [name, group] of layout.dynamicGroups) keep(name, group, (inputs) => this.choosing(name, group, inputs));
    const { variables } = forceField;
    if (variables.length > 0) keep(FORMULAS, variables.join(), (inputs) => this.feeding(variables, inputs));
    this.made = made;
    return [...made.values()].map(({ stage }) => stage);
  }

  /** Those that a checkpoint of this step need not choose again. */
  get settledGroups(): string[] {
    return [...this.made].flatMap(([name, { stage }]) => (name !== FORMULAS && stage.save?.() ? name : []));
  }

  /** As in LAMMPS, each run starts by choosing anew. */
  afterRun(): void {
    this.inherited = [];
    for (const { stage } of this.made.values()) stage.restore?.(false);
  }

  private choosing(name: string, { parent, region, variable, every }: DynamicGroup, inputs: Inputs): IntegratorStage {
    const { references, system } = this.session;
    const inside = inputs.within(region);
    const reads = inputs.readsOf(variable ? [variable] : []);
    const stage = dynamicGroup(name, every, {
      reads: { particles: true, energies: reads.energies || inside?.reads?.energies },
      async value(frame) {
        const [isIn, values] = [
          await inside?.value(frame),
          variable ? await references.perAtom(`v_${variable}`).value(frame) : undefined,
        ];
        const inParent = system.groups.test(parent);
        return (index) => inParent(index) && isIn?.[index] !== 0 && values?.[index] !== 0;
      },
    });
    stage.restore?.(this.inherited.includes(name));
    return stage;
  }

  private feeding(variables: readonly string[], inputs: Inputs): IntegratorStage {
    const { reads, value } = inputs.numbers(variables.map((variable) => ({ variable })));
    return adjustEvery(1, {
      reads,
      value: async (frame) => {
        for (const [place, each] of (await value(frame)).entries())
          this.session.forceField.setVariable(variables[place], each);
      },
    });
  }
}
