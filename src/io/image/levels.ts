/** Quantisation: from floats to the integer levels of an image file. */

import { ditherAt } from '../../support/r2.js';
import { BYTE_LEVELS, fromSrgb, srgbByte, toSrgb } from '../../support/srgb.js';
import type { Work } from '../../support/work.js';
import { channelsOf, type Image } from './image.js';
import type { Tone } from './tone.js';
import { clipped, toneOf } from './tone.js';

const PIXELS_PER_PAUSE = 1 << 18;

/** Makes an encoder that rounds up if a value is more than `threshold` of the way to the next level, in linear light. */
function ditheredByte(): (value: number, threshold: number) => number {
  const nearest = srgbByte();
  // Float32, so that a colour that was given as a level stays exactly that level.
  const lights = Float32Array.from({ length: BYTE_LEVELS + 2 }, (_, level) => fromSrgb(level / BYTE_LEVELS));
  return (value, threshold) => {
    const level = nearest(value);
    const below = value < lights[level] ? level - 1 : level;
    return value - lights[below] > threshold * (lights[below + 1] - lights[below]) ? below + 1 : below;
  };
}

/** It keeps clear of 0 and 1, which rounding errors reach. */
const thresholdAt = (x: number, y: number): number => 0.005 + 0.99 * ditherAt(x, y);

function levelFunction(isData: boolean, depth: number): (value: number) => number {
  const white = 2 ** depth - 1;
  if (isData) return (value) => Math.round(value * white);
  return depth === 8 ? srgbByte() : (value) => Math.round(toSrgb(value) * white);
}

/**
 * Takes a premultiplied `color` to the straight one that a file shows, in place, and returns its alpha. No straight colour
 * is brighter than white, so glow with too little coverage to carry it gets more alpha, which is a whole number of `steps`.
 */
export function straighten(color: Float64Array, alpha: number, tone: Tone, steps: number): number {
  const needed = clipped(Math.max(color[0], color[1], color[2]));
  if (needed <= alpha || needed === 0) {
    for (let channel = 0; channel < 3; channel++) color[channel] = alpha > 0 ? color[channel] / alpha : 0;
    tone(color);
    return clipped(alpha);
  }
  // A tone curve applies to a surface's own colour, and to a glow as it is seen over black.
  const covered = clipped(alpha / needed) ** 2;
  const own = color.map((part) => part / needed);
  tone(own);
  tone(color);
  for (let channel = 0; channel < 3; channel++)
    color[channel] = covered * needed * own[channel] + (1 - covered) * color[channel];
  const raised = Math.min(1, Math.ceil(Math.max(alpha, color[0], color[1], color[2]) * steps) / steps);
  for (let channel = 0; channel < 3; channel++) color[channel] = clipped(color[channel] / raised);
  return raised;
}

/**
 * Applies exposure, tone mapping and sRGB encoding, or the linear `range` of data. With `keepsAlpha`, each pixel's
 * colour is straight (not premultiplied), and its alpha follows it.
 */
export function* toLevels(image: Image, depth: number, keepsAlpha: boolean): Work<Uint8Array | Uint16Array> {
  const { pixels, exposure = 0, range } = image;
  const alpha = keepsAlpha ? image.alpha : undefined;
  const tone = toneOf(image, depth);
  const color = new Float64Array(3);
  const isDithered = Boolean(image.dither) && depth === 8 && !range;
  const corner = typeof image.dither === 'object' ? image.dither : { x: 0, y: 0 };
  const levelOf = isDithered ? ditheredByte() : levelFunction(range !== undefined, depth);
  const alphaLevelOf = levelFunction(true, depth);
  const black = range ? range[0] : 0;
  const gain = range ? 1 / (range[1] - range[0]) : 2 ** exposure;
  const count = image.width * image.height;
  const colors = channelsOf(image);
  const stride = colors + Number(alpha !== undefined);
  const levels = depth === 8 ? new Uint8Array(count * stride) : new Uint16Array(count * stride);
  const convert = (start: number, end: number): void => {
    for (let pixel = start; pixel < end; pixel++) {
      const threshold = isDithered
        ? thresholdAt(corner.x + (pixel % image.width), corner.y + Math.floor(pixel / image.width))
        : 0;
      for (let channel = 0; channel < 3; channel++)
        color[channel] = (pixels[pixel * colors + (colors > 1 ? channel : 0)] - black) * gain;
      if (alpha) levels[pixel * stride + colors] = alphaLevelOf(straighten(color, alpha[pixel], tone, 2 ** depth - 1));
      else tone(color);
      for (let channel = 0; channel < colors; channel++)
        levels[pixel * stride + channel] = levelOf(color[channel], threshold);
    }
  };
  for (let start = 0; start < count; start += PIXELS_PER_PAUSE)
    yield convert(start, Math.min(count, start + PIXELS_PER_PAUSE));
  return levels;
}
