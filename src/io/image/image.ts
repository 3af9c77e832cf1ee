import { InputError } from '../../support/input-error.js';

export interface Image {
  readonly width: number;
  readonly height: number;
  /** Linear red, green and blue for each pixel, row by row from the top left. */
  readonly pixels: Float32Array;
  /** How much of each pixel is covered, if the background is transparent. `pixels` are already multiplied by it. */
  readonly alpha?: Float32Array;
  /** In stops. It and the tone map are applied when writing an sRGB format, and never to floats. */
  readonly exposure?: number;
  readonly tonemap?: 'none' | 'soft' | 'neutral' | 'filmic';
  /** Dithers 8-bit colour. `x` and `y` are the image's place in a larger one, whose pattern it then shares. */
  readonly dither?: boolean | { readonly x: number; readonly y: number };
  /** @internal Set if `pixels` has one number for each pixel. */
  readonly isGrey?: boolean;
  /** @internal Set for data that is not light: the values that become black and white, with no sRGB curve between. */
  readonly range?: readonly [number, number];
  /** @internal Set for data that is too wide for a linear `range`: a value v is then written as v / (v + midpoint). */
  readonly midpoint?: number;
  /** @internal Set if black is kept for 0, which marks a miss. */
  readonly reservesBlack?: boolean;
  /** @internal Set if its values are whole numbers that stand for things. In levels, each gets a colour. */
  readonly isNumbered?: boolean;
}

/** @internal Catches what is no image at all, such as a promise that was not awaited, or the bytes of a file. */
export function checkIsImage(image: Image): void {
  if (typeof image?.pixels?.length === 'number') return;
  const remedy =
    image instanceof Promise ? 'Await the promise first.' : 'Give an object with width, height and pixels.';
  throw new InputError(`this is not an image. ${remedy}`);
}

export const channelsOf = (image: Image): 1 | 3 => (image.isGrey ? 1 : 3);

export type ImageFormatName = 'png' | 'jpg' | 'jpeg' | 'webp' | 'tif' | 'tiff' | 'avif' | 'gif' | 'exr' | 'pfm';

export interface WriteOptions {
  /** Bits for each channel of a `.png` or `.tif`, where the default is 8, or of an `.exr`, where it is 32. */
  readonly depth?: 8 | 16 | 32;
  readonly signal?: AbortSignal;
}

export interface ImageFormat {
  readonly name: string;
  /** The most pixels on a side that the format can hold. */
  readonly longestSide?: number;
  readonly hasAlpha?: boolean;
  readonly isFloat?: boolean;
  /** The depths that can be asked for. */
  readonly depths: readonly number[];
  /** Starts loading what `encode` needs, so that it can happen during a render. */
  prepare?(): void;
  encode(image: Image, options: WriteOptions): Promise<Iterable<Uint8Array>>;
}
