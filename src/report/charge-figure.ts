import type { ChargeProfile } from '../library.js';
import { linePanel, renderFigure, seriesByType } from './figure.js';

export function chargeFigure({ position, density, byType, potential }: ChargeProfile, axis: string): string {
  const whole = { colour: 'black', bold: true };
  return renderFigure([
    linePanel(
      position,
      [{ label: 'all', ...whole, ...density }, ...seriesByType(byType)],
      { y: 'Charge density' },
      220,
    ),
    linePanel(
      position,
      [{ label: 'potential', ...whole, ...potential }],
      { x: axis, y: 'Electrostatic potential' },
      220,
    ),
  ]);
}
