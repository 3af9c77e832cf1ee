import { InputError } from '../../support/input-error.js';
import { LUMINANCE } from '../../support/srgb.js';
import type { Image } from './image.js';
import type { ImageHeader } from './image-reader.js';

/** An image as its file has it, row by row from the top left. */
export interface StoredImage extends ImageHeader {
  readonly values: Float32Array;
}

/** An image in memory, as a float file would store it. */
export function storedFrom({ width, height, pixels, alpha }: Image): StoredImage {
  const channels = pixels.length / (width * height);
  if (![width, height].every(Number.isInteger) || ![1, 3, 4].includes(channels)) {
    throw new InputError(
      `an image of ${width} × ${height} needs 1, 3 or 4 numbers for each pixel, but has ${pixels.length} in all.`,
    );
  }
  const hasOwnAlpha = alpha !== undefined && channels === 3;
  const withAlpha = (_: number, i: number): number =>
    i % 4 === 3 ? (alpha as Float32Array)[i >> 2] : pixels[3 * (i >> 2) + (i % 4)];
  const values = hasOwnAlpha ? new Float32Array(4 * width * height).map(withAlpha) : new Float32Array(pixels);
  if (!values.every(Number.isFinite))
    throw new InputError('the image has a value that is not finite, which cannot be measured.');
  return { width, height, channels: hasOwnAlpha ? 4 : channels, values, isFloat: true, isPremultiplied: hasOwnAlpha };
}

export const hasAlpha = ({ channels }: StoredImage): boolean => channels % 2 === 0;

/** Red, green, blue or alpha, by its number. A grey image has three equal colours, and no alpha means opaque. */
export function channelOf(image: StoredImage, channel: number): Float32Array {
  const { width, height, channels, values } = image;
  const plane = new Float32Array(width * height);
  if (channel === 3 && !hasAlpha(image)) return plane.fill(1);
  const stored = channel === 3 ? channels - 1 : channels < 3 ? 0 : channel;
  return plane.map((_, pixel) => values[pixel * channels + stored]);
}

/** The same, with a colour that is not multiplied by alpha. */
export function straightChannelOf(image: StoredImage, channel: number): Float32Array {
  const plane = channelOf(image, channel);
  if (channel === 3 || !image.isPremultiplied || !hasAlpha(image)) return plane;
  return channelOf(image, 3).map((alpha, pixel) => plane[pixel] / (alpha || 1));
}

export const luminanceOf = ([red, green, blue]: readonly Float32Array[]): Float32Array =>
  red.map((_, i) => LUMINANCE[0] * red[i] + LUMINANCE[1] * green[i] + LUMINANCE[2] * blue[i]);
