import type { ChargeProfile } from '../library.js';
import { linePanel, PALETTE, renderFigure } from './figure.js';

export function chargeFigure({ position, density, byType, potential }: ChargeProfile, axis: string): string {
  const parts = Object.entries(byType).map(([type, own], place) => ({
    label: `type ${type}`,
    colour: PALETTE[place % PALETTE.length],
    ...own,
  }));
  const whole = { colour: 'black', bold: true };
  return renderFigure([
    linePanel(position, [{ label: 'all', ...whole, ...density }, ...parts], { y: 'Charge density' }, 220),
    linePanel(
      position,
      [{ label: 'potential', ...whole, ...potential }],
      { x: axis, y: 'Electrostatic potential' },
      220,
    ),
  ]);
}
