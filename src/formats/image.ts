export interface Image {
  readonly width: number;
  readonly height: number;
  /** Linear red, green and blue for each pixel, row by row from the top left. */
  readonly pixels: Float32Array;
  /** In stops. It is applied when writing an sRGB format, and never to floats. */
  readonly exposure?: number;
  /** @internal Set if `pixels` has one number for each pixel. */
  readonly isGrey?: boolean;
  /** @internal Set for data that is not light: the values that become black and white, with no sRGB curve between. */
  readonly range?: readonly [number, number];
}

export const channelsOf = (image: Image): 1 | 3 => (image.isGrey ? 1 : 3);

export interface WriteOptions {
  /** Bits for each channel of a `.png` or `.tif`. Default 8. */
  readonly depth?: 8 | 16;
  readonly signal?: AbortSignal;
}

export interface ImageFormat {
  readonly name: string;
  /** The most pixels on a side that the format can hold. */
  readonly longestSide?: number;
  /** The depths that can be asked for. */
  readonly depths: readonly number[];
  /** Starts loading what `encode` needs, so that it can happen during a render. */
  prepare?(): void;
  encode(image: Image, options: WriteOptions): Promise<Iterable<Uint8Array | string>>;
}
