/** How far apart two images are. */

import type { Image } from '../../io/image/image.js';
import { straighten } from '../../io/image/levels.js';
import { channelOf, hasAlpha, luminanceOf, type StoredImage } from '../../io/image/stored-image.js';
import { clipping } from '../../io/image/tone.js';
import { toSrgb } from '../../support/srgb.js';
import { momentsOf } from './samples.js';

export interface Difference {
  /** Over all channels, with white as 1. */
  readonly rmse: number;
  /** In decibels, with white as the peak. It is infinite for equal images. */
  readonly psnr: number;
  /** 1 for images that look the same. */
  readonly ssim: number;
  readonly maxDifference: number;
  readonly differentPixels: number;
}

const WINDOW_REACH = 5;
const WINDOW_DEVIATION = 1.5;
const BRIGHTNESS_FLOOR = 0.01 ** 2;
const CONTRAST_FLOOR = 0.03 ** 2;

/** Means under a Gaussian, wherever its window fits. In a small image the window shrinks. */
function blurred(values: Float64Array, width: number, height: number): Float64Array {
  const pass = (source: Float64Array, length: number, lines: number): Float64Array => {
    const reach = Math.min(WINDOW_REACH, Math.floor((length - 1) / 2));
    const bell = new Float64Array(2 * reach + 1).map((_, i) =>
      Math.exp(-((i - reach) ** 2) / (2 * WINDOW_DEVIATION ** 2)),
    );
    const total = bell.reduce((sum, weight) => sum + weight);
    const kept = length - 2 * reach;
    // The result is transposed, so that the same pass serves the other axis.
    const result = new Float64Array(kept * lines);
    for (let line = 0; line < lines; line++) {
      for (let i = 0; i < kept; i++) {
        let sum = 0;
        for (let tap = 0; tap < bell.length; tap++) sum += bell[tap] * source[line * length + i + tap];
        result[i * lines + line] = sum / total;
      }
    }
    return result;
  };
  const across = pass(values, width, height);
  return pass(across, height, across.length / height);
}

/** "Image Quality Assessment: From Error Visibility to Structural Similarity", Wang, Bovik, Sheikh and Simoncelli. */
function similarity(a: Float32Array, b: Float32Array, width: number, height: number): number {
  const meanOf = (value: (i: number) => number): Float64Array =>
    blurred(
      new Float64Array(a.length).map((_, i) => value(i)),
      width,
      height,
    );
  const meanA = meanOf((i) => a[i]);
  const meanB = meanOf((i) => b[i]);
  const squares = meanOf((i) => a[i] * a[i] + b[i] * b[i]);
  const products = meanOf((i) => a[i] * b[i]);
  const scores = meanA.map((_, i) => {
    const squaredMeans = meanA[i] ** 2 + meanB[i] ** 2;
    const meanProduct = meanA[i] * meanB[i];
    const brightness = (2 * meanProduct + BRIGHTNESS_FLOOR) / (squaredMeans + BRIGHTNESS_FLOOR);
    return (
      (brightness * (2 * (products[i] - meanProduct) + CONTRAST_FLOOR)) / (squares[i] - squaredMeans + CONTRAST_FLOOR)
    );
  });
  return momentsOf(scores).mean;
}

/** Colour under no alpha cannot be seen, so it is multiplied by alpha. With `asShown`, floats are as a 16-bit PNG has them. */
function planesOf(image: StoredImage, asShown: boolean): Float32Array[] {
  const planes = [0, 1, 2, 3].map((channel) => channelOf(image, channel));
  const alpha = planes[3];
  const color = new Float64Array(3);
  for (let pixel = 0; pixel < alpha.length; pixel++) {
    const weight = image.isPremultiplied ? 1 : alpha[pixel];
    for (let channel = 0; channel < 3; channel++) color[channel] = planes[channel][pixel] * weight;
    if (asShown && image.isFloat) {
      alpha[pixel] = straighten(color, alpha[pixel], clipping, 2 ** 16 - 1);
      for (let channel = 0; channel < 3; channel++) color[channel] = toSrgb(color[channel]) * alpha[pixel];
    }
    for (let channel = 0; channel < 3; channel++) planes[channel][pixel] = color[channel];
  }
  return planes;
}

/** The images must be of one size. In `map`, each pixel is its largest difference in any channel. */
export function differenceOf(a: StoredImage, b: StoredImage): { difference: Difference; map: Image } {
  const { width, height } = a;
  // Two float images are compared as they are. Beside whole-number levels, floats are what they would be saved as.
  const areFloats = a.isFloat && b.isFloat;
  const [first, second] = [a, b].map((image) => planesOf(image, !areFloats));
  const isOpaque = [a, b].every((image) => !hasAlpha(image) || channelOf(image, 3).every((alpha) => alpha === 1));
  const channels = isOpaque ? 3 : 4;
  const gaps = new Float32Array(width * height);
  let squares = 0;
  for (let channel = 0; channel < channels; channel++) {
    for (let i = 0; i < gaps.length; i++) {
      const gap = Math.abs(first[channel][i] - second[channel][i]);
      squares += gap * gap;
      gaps[i] = Math.max(gaps[i], gap);
    }
  }
  const [lookA, lookB] = (areFloats ? [planesOf(a, true), planesOf(b, true)] : [first, second]).map(luminanceOf);
  const rmse = Math.sqrt(squares / (channels * gaps.length));
  const { max } = momentsOf(gaps);
  return {
    difference: {
      rmse,
      psnr: -20 * Math.log10(rmse),
      ssim: similarity(lookA, lookB, width, height),
      maxDifference: max,
      differentPixels: gaps.reduce((count, gap) => count + Number(gap > 0), 0),
    },
    map: { width, height, pixels: gaps, isGrey: true, range: [0, max || 1] },
  };
}
