import { endLabels } from './colour-bar.js';
import { type ColourScale, cssColour } from './colours.js';
import { element } from './dom.js';

/** What colours mean: a scale for a quantity, or a colour for each kind. */
export type Key =
  | { readonly name: string; readonly scale: ColourScale }
  | readonly { readonly name: string; readonly colour: number }[];

const [KEY_HEIGHT, RAMP_WIDTH, GAP] = [110, 420, 18];

/** Hands the browser a PNG file of the picture, with the key under it. */
export function savePicture(picture: HTMLCanvasElement, key: Key | undefined, name: string): void {
  const sheet = element('canvas', { width: picture.width, height: picture.height + (key ? KEY_HEIGHT : 0) });
  const pen = sheet.getContext('2d');
  if (!pen) return;
  pen.fillStyle = 'white';
  pen.fillRect(0, 0, sheet.width, sheet.height);
  pen.drawImage(picture, 0, 0);
  if (key) drawKey(pen, key, sheet.width, picture.height + KEY_HEIGHT / 2);
  sheet.toBlob((blob) => {
    if (!blob) return;
    const href = URL.createObjectURL(blob);
    element('a', { href, download: `${name}.png` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

/** One centred line, which is shrunk if it would not fit. */
function drawKey(pen: CanvasRenderingContext2D, key: Key, room: number, middle: number): void {
  Object.assign(pen, { font: '36px system-ui, sans-serif', textBaseline: 'middle' });
  type Part = { width: number; draw(left: number): void };
  const text = (words: string): Part => ({
    width: pen.measureText(words).width,
    draw(left) {
      pen.fillStyle = 'black';
      pen.fillText(words, left, 0);
    },
  });
  const bar = (width: number, colours: readonly number[]): Part => ({
    width,
    draw(left) {
      const ramp = pen.createLinearGradient(left, 0, left + width, 0);
      for (const [place, colour] of colours.entries())
        ramp.addColorStop(place / Math.max(1, colours.length - 1), cssColour(colour));
      pen.fillStyle = ramp;
      pen.fillRect(left, -16, width, 32);
    },
  });
  const parts =
    'scale' in key
      ? [
          text(`${key.name}   ${endLabels(key.scale)[0]}`),
          bar(RAMP_WIDTH, key.scale.stops),
          text(endLabels(key.scale)[1]),
        ]
      : key.flatMap(({ name, colour }) => [bar(32, [colour]), text(`${name}  `)]);
  const width = parts.reduce((sum, part) => sum + part.width + GAP, GAP);
  const scale = Math.min(1, room / width);
  pen.setTransform(scale, 0, 0, scale, room / 2, middle);
  let left = GAP - width / 2;
  for (const part of parts) {
    part.draw(left);
    left += part.width + GAP;
  }
}
