/** Tone curves: from a colour that has had its exposure to shares of white. */
import type { Image } from './image.js';

/** Works in place. Each channel comes out from 0 to 1. */
export type Tone = (color: Float64Array) => void;

export const clipped = (value: number): number => (value > 0 ? Math.min(value, 1) : 0);

const byChannel =
  (curve: (value: number) => number): Tone =>
  (color) => {
    for (let channel = 0; channel < 3; channel++)
      color[channel] = color[channel] > 0 ? Math.min(curve(color[channel]), 1) : 0;
  };

/** Krzysztof Narkowicz's fit to the ACES curve, scaled to leave middle grey about where it was. */
function filmic(linear: number): number {
  const scaled = 0.72 * Math.min(linear, 100);
  return (scaled * (2.51 * scaled + 0.03)) / (scaled * (2.43 * scaled + 0.59) + 0.14);
}

/** The constants of Khronos's PBR Neutral: the gloss that it takes off, where it starts to compress, and how fast it pales. */
const NEUTRAL = { gloss: 0.04, knee: 0.76, desaturation: 0.15 };

const rolledOff =
  (gloss: number): Tone =>
  (color) => {
    const { knee, desaturation } = NEUTRAL;
    for (let channel = 0; channel < 3; channel++)
      color[channel] = color[channel] > 0 ? Math.min(color[channel], 1e30) : 0;
    const least = Math.min(color[0], color[1], color[2]);
    const offset = least < 2 * gloss ? least - least ** 2 / (4 * gloss) : gloss;
    const peak = Math.max(color[0], color[1], color[2]) - offset;
    const shown = peak > knee ? 1 - (1 - knee) ** 2 / (peak + 1 - 2 * knee) : peak;
    const kept = 1 / (desaturation * (peak - shown) + 1);
    const scale = peak > knee ? (kept * shown) / peak : 1;
    for (let channel = 0; channel < 3; channel++)
      color[channel] = clipped((color[channel] - offset) * scale + shown * (1 - kept));
  };

export const clipping: Tone = byChannel((value) => value);

const TONES = { none: clipping, soft: rolledOff(0), neutral: rolledOff(NEUTRAL.gloss), filmic: byChannel(filmic) };

/** Each number has a colour of its own, far from those of the next few. 0 is black. */
const numbered: Tone = (color) => {
  const bits = Math.imul(color[0], 0x9e3779);
  for (let channel = 0; channel < 3; channel++) color[channel] = ((bits >> (8 * channel)) & 255) / 255;
};

export function toneOf({ tonemap = 'none', range, midpoint, reservesBlack, isNumbered }: Image, depth: number): Tone {
  if (isNumbered) return numbered;
  if (!range) return TONES[tonemap];
  const least = reservesBlack ? 1 / (2 ** depth - 1) : 0;
  if (midpoint === undefined) return byChannel((value) => Math.max(least, value));
  const scaled = midpoint / (range[1] - range[0]);
  return byChannel((value) => Math.max(least, value / (value + scaled)));
}
