/** The size and sampling of one render: the scene's own, with the caller's changes. */
import type { Frame } from '../render/camera.js';
import type { Rectangle } from '../render/tile-renderer.js';
import { InputError } from '../support/input-error.js';
import { validate } from '../support/validate.js';
import { imageSchema, LIMITS, type SceneData } from './schema.js';

const DEFAULT_SIZE = { width: 960, height: 540 };

export interface FrameOptions {
  /** In pixels. One of `width` and `height` alone keeps the scene's aspect. */
  readonly width?: number;
  readonly height?: number;
  /** Rays per pixel. */
  readonly samples?: number;
  /** Changes the sample positions, and not the noises. */
  readonly seed?: number | string;
  /** Renders only this part, in pixels from the top left. Its floats are those of the whole image. */
  readonly crop?: Rectangle;
  /** @internal */
  readonly footprint?: number;
}

/** @internal */
export const FRAME_OPTIONS = ['width', 'height', 'samples', 'seed', 'crop'] as const;

type Size = Pick<Frame, 'width' | 'height'>;

function resized(base: Size, { width, height }: Partial<Size>): Size {
  const scaled = (side: number, ratio: number): number => Math.max(1, Math.round(side * ratio));
  if (width === undefined)
    return height === undefined ? base : { width: scaled(base.width, height / base.height), height };
  return { width, height: height ?? scaled(base.height, width / base.width) };
}

function checkCrop(crop: Rectangle, { width, height }: Size): Rectangle {
  const parts = [crop.x, crop.y, crop.width, crop.height];
  const isWellFormed = parts.every(Number.isInteger) && Math.min(crop.x, crop.y, crop.width - 1, crop.height - 1) >= 0;
  if (isWellFormed && crop.x + crop.width <= width && crop.y + crop.height <= height) {
    return { x: crop.x, y: crop.y, width: crop.width, height: crop.height };
  }
  throw new InputError(
    `the crop ${parts} is not within the ${width} × ${height} image. Give x, y, width and height in whole pixels from the top left.`,
  );
}

/** @internal */
export function frameFor(image: SceneData['image'], options: FrameOptions = {}): { frame: Frame; region: Rectangle } {
  const { width, height, samples = image.samples, seed = image.seed } = options;
  const changes = validate(imageSchema, { width, height, samples, seed });
  const size = resized(resized(DEFAULT_SIZE, image), changes);
  if (size.width * size.height > LIMITS.pixels || Math.max(size.width, size.height) > LIMITS.side) {
    const limit = `${LIMITS.pixels} pixels, and ${LIMITS.side} on a side`;
    throw new InputError(
      `a width and height of ${size.width} × ${size.height} are past the limit of ${limit}. Make the image smaller.`,
    );
  }
  const frame = {
    ...size,
    samples: changes.samples,
    seed: changes.seed,
    filter: image.filter,
    footprint: options.footprint,
  };
  return { frame, region: options.crop ? checkCrop(options.crop, size) : { x: 0, y: 0, ...size } };
}
