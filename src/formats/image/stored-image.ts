import { InputError } from '../../support/input-error.js';

/** An image as its file has it, row by row from the top left. */
export interface StoredImage {
  readonly width: number;
  readonly height: number;
  /** Grey or red, green and blue, and then any alpha. */
  readonly channels: number;
  /** Whole-number levels are scaled to run from 0 to 1. */
  readonly values: Float32Array;
  readonly isFloat: boolean;
}

const MOST_PIXELS = 2 ** 28;
const LUMINANCE = [0.2126, 0.7152, 0.0722];

export function checkPixelCount(width: number, height: number): void {
  if (width * height > MOST_PIXELS) {
    throw new InputError(`${width} × ${height} is past the limit of ${MOST_PIXELS} pixels. Crop the image.`);
  }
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

export const luminanceOf = ([red, green, blue]: readonly Float32Array[]): Float32Array =>
  red.map((_, i) => LUMINANCE[0] * red[i] + LUMINANCE[1] * green[i] + LUMINANCE[2] * blue[i]);
