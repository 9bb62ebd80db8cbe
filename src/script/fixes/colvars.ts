/** Fixes that define a collective variable. */
import { LamellaError } from '../../errors.js';
import { type CollectiveVariable, centreDistance, measureVariable, poreCoordinate } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyles, Identity } from '../fix.js';
import type { Session } from '../session.js';
import { byId, type Words } from '../words.js';

type VariableFix = Fix & { readonly variable?: CollectiveVariable };

const variableFix =
  (variable: CollectiveVariable): Action<VariableFix> =>
  () => ({
    variable,
    scalar: { value: async (frame) => measureVariable(variable, frame.system, await frame.snapshot()).value },
  });

export function variableOf({ fixes }: Session, id: string): CollectiveVariable {
  const fix = byId('fix', fixes, id);
  const { variable }: VariableFix = fix;
  if (variable) return variable;
  throw new LamellaError(
    `the fix "${id}" has the style ${fix.style}`,
    'Name one of the style colvar/pore or colvar/distance.',
  );
}

function readPore(words: Words, { group }: Identity): Action<Fix> {
  const [tails, slices] = [words.use('group'), words.integer('the number of slices', 1)];
  const [thickness, radius] = [words.number('the thickness of a slice'), words.number('the radius')];
  const shape: { filling?: number; smoothing?: number; fade?: number } = {};
  words.keywords({
    filling: () => (shape.filling = words.number('the filling')),
    smoothing: () => (shape.smoothing = words.number('the smoothing')),
    fade: () => (shape.fade = words.number('the fade')),
  });
  return variableFix(poreCoordinate({ polar: group, tails, slices, thickness, radius, ...shape }));
}

function readDistance(words: Words, { group }: Identity): Action<Fix> {
  const from = words.use('group');
  const axes = words.done ? 'xyz' : words.choice('the axes', ['xyz', 'xy', 'xz', 'yz', 'x', 'y', 'z'] as const);
  return variableFix(centreDistance({ group, from, axes }));
}

export const COLVAR_FIXES: FixStyles = {
  'colvar/pore': {
    usage: 'TAILS SLICES THICKNESS RADIUS [filling ZETA] [smoothing H] [fade LENGTH]',
    summary: 'Defines [the pore coordinate](pores.md#the-pore-coordinate) of a polar group. Its scalar is the value.',
    read: readPore,
  },
  'colvar/distance': {
    usage: 'FROM [xyz|xy|xz|yz|x|y|z]',
    summary:
      "Defines [the distance](pores.md#collective-variables) of the group's centre of mass from that of another. Its scalar is the value.",
    read: readDistance,
  },
};
