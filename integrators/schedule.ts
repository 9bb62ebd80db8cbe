import type { SetUp } from '../src/engine/contracts.js';
import type { Operation } from '../src/engine/operations.js';

/** Operations for the steps that are multiples of an interval. */
export const everyNth = ({ clock }: SetUp, interval: number, operations: readonly Operation[]): readonly Operation[] =>
  interval === 1 ? operations : [{ when: () => clock.step % interval === 0, operations }];
