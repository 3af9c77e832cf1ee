export interface Image {
  readonly width: number;
  readonly height: number;
  /** Linear red, green and blue for each pixel, row by row from the top left. */
  readonly pixels: Float32Array;
  /** In stops. It is applied when writing an sRGB format, and never to floats. */
  readonly exposure?: number;
}

export interface ImageFormat {
  readonly name: string;
  /** The most pixels on a side that the format can hold. */
  readonly longestSide?: number;
  /** Starts loading what `encode` needs, so that it can happen during a render. */
  prepare?(): void;
  encode(image: Image, signal?: AbortSignal): Promise<Iterable<Uint8Array | string>>;
}
