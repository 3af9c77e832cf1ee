/** What every decoder gives: a header at once, and then one row at a time, so that no caller need hold them all. */
import { InputError } from '../../support/input-error.js';

export interface ImageHeader {
  readonly width: number;
  readonly height: number;
  /** Grey or red, green and blue, and then any alpha. */
  readonly channels: number;
  /** False for whole-number levels, which are scaled so that white is 1. */
  readonly isFloat: boolean;
  /** Set if the levels are known to have 8 bits. */
  readonly isBytes?: boolean;
  /** Set if colours are multiplied by alpha. They may then glow where it is 0. */
  readonly isPremultiplied?: boolean;
  /** Set if the file says that it holds the six faces of a cube, one above another. */
  readonly isCubeMap?: boolean;
}

/** `y` counts from the top. `row` is overwritten after the call. */
export type OnRow = (y: number, row: Float32Array) => void;

export interface ImageReader extends ImageHeader {
  /** Gives each row at most once, in any order. A row that is not given is all 0. */
  read(onRow: OnRow): Promise<void>;
}

/** About this many values are decoded between chances for a signal's handler to run. */
const VALUES_PER_PAUSE = 1 << 18;
export const rowsPerPause = (rowLength: number): number => Math.ceil(VALUES_PER_PAUSE / rowLength);

const MOST_PIXELS = 2 ** 28;

export class TooManyPixels extends InputError {}

export function checkPixelCount(width: number, height: number): void {
  if (width * height > MOST_PIXELS)
    throw new TooManyPixels(`${width} × ${height} is past the limit of ${MOST_PIXELS} pixels. Use a smaller image.`);
}

/** For a file that may well be valid. */
export const unsupported = (feature: string, remedy: string): InputError =>
  new InputError(`unsupported image: ${feature} is not supported. ${remedy}`);

/** For a file that breaks its format's rules. */
export const damaged = (detail: string): InputError =>
  new InputError(`the file is damaged: ${detail}. Export or download it again.`);

export const blockTooShort = (): InputError => damaged('a block of pixels is too short');
