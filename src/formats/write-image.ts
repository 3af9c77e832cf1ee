import { extname } from 'node:path';
import { InputError } from '../support/input-error.js';
import { unknownName } from '../support/names.js';
import type { Image, ImageFormat } from './image.js';
import { checkWritable, writeWhole } from './output-file.js';
import { PFM } from './pfm.js';
import { JPEG, PNG, WEBP } from './srgb.js';

const FORMATS = new Map([
  ['.png', PNG],
  ['.jpg', JPEG],
  ['.jpeg', JPEG],
  ['.webp', WEBP],
  ['.pfm', PFM],
]);

function formatFor(file: string, { width, height }: Pick<Image, 'width' | 'height'>): ImageFormat {
  const format = FORMATS.get(extname(file).toLowerCase());
  if (!format) throw unknownName('image extension', extname(file), FORMATS.keys(), { file });
  if (Math.max(width, height) > (format.longestSide ?? Infinity)) {
    throw new InputError(`${format.name} holds at most ${format.longestSide} pixels on a side. Write a .png.`, {
      file,
    });
  }
  return format;
}

/** Refuses now an output that `writeImage` would refuse after the render. */
export async function checkImageOutput(file: string, size: Pick<Image, 'width' | 'height'>): Promise<ImageFormat> {
  const format = formatFor(file, size);
  await checkWritable(file);
  return format;
}

/**
 * Writes an image, whole or not at all. The extension picks the format: `.png`, `.jpg` and `.webp` are 8-bit sRGB, and
 * `.pfm` holds the linear floats as they are.
 * @throws InputError for an unknown extension or a path that cannot be written.
 */
export async function writeImage(image: Image, file: string, { signal }: { signal?: AbortSignal } = {}): Promise<void> {
  if (image.pixels.length !== 3 * image.width * image.height) {
    throw new InputError(
      `an image of ${image.width} × ${image.height} needs three numbers for each pixel, but has ${image.pixels.length}.`,
    );
  }
  await writeWhole(file, await formatFor(file, image).encode(image, signal), signal);
}
