/** Free energies and edge tensions, as tables. */
import { profileOf } from '../analysis/frame-blocks.js';
import { quantityLines } from '../formats/quantities.js';
import type { EdgeTension, FreeEnergyProfile, WindowSet } from '../library.js';
import type { NamedColumn } from './columns.js';
import { tableLines, withErrors } from './table.js';

export const freeEnergyColumns = ({ position, freeEnergy, against }: FreeEnergyProfile): NamedColumn[] => [
  ['value', position],
  ...withErrors('free_energy', freeEnergy),
  ...(against ? [...withErrors('against', against.freeEnergy), ...withErrors('difference', against.difference)] : []),
];

const WINDOW_COLUMNS = ['centre', 'stiffness', 'samples', 'mean', 'spread', 'inefficiency', 'overlap'] as const;

const windowLines = (title: string, { windows }: WindowSet): string[] => [
  title,
  ...tableLines(WINDOW_COLUMNS.map((key) => [key, windows.map((window) => window[key])])),
  '',
];

export const freeEnergyText = (profile: FreeEnergyProfile): string[] => [
  ...windowLines('Windows, each with its overlap with the next:', profile),
  ...(profile.against ? windowLines('The second set:', profile.against) : []),
  'Free energy in kT, above its lowest point:',
  ...tableLines(freeEnergyColumns(profile)),
  '',
  ...quantityLines(profile.quantities),
];

export const edgeColumns = ({ stages }: EdgeTension): NamedColumn[] => [
  ['area', stages.map(({ area }) => area)],
  ['frames', stages.map(({ frames }) => frames)],
  ...(['tension', 'radius', 'product'] as const).flatMap((key) =>
    withErrors(key, profileOf(stages.map((stage) => stage[key]))),
  ),
  ...withErrors('free_energy', profileOf(stages.map(({ freeEnergy }) => freeEnergy))),
];

export function edgeText(result: EdgeTension): string[] {
  const states = ['state', ...result.stages.map(({ state }) => state)];
  return [
    ...[...tableLines(edgeColumns(result))].map((line, row) => `${line}  ${states[row]}`),
    '',
    ...quantityLines(result.quantities),
  ];
}
