import { extname } from 'node:path';
import { InputError } from '../../support/input-error.js';
import type { NameAmong } from '../../support/names.js';
import { unknownName } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import { takeOptions } from '../../support/options.js';
import { checkWritable } from '../output-file.js';
import { type Derived, namedSet } from '../output-set.js';
import { writeOutputs } from '../outputs.js';
import { pathOf } from '../paths.js';
import { AVIF, GIF, JPEG, PNG, TIFF, WEBP } from './compressed.js';
import { EXR } from './exr/write.js';
import {
  channelsOf,
  checkIsImage,
  type Image,
  type ImageFormat,
  type ImageFormatName,
  type WriteOptions,
} from './image.js';
import { PFM } from './pfm.js';

type Size = Pick<Image, 'width' | 'height'>;

const FORMATS = new Map([
  ['.png', PNG],
  ['.jpg', JPEG],
  ['.jpeg', JPEG],
  ['.webp', WEBP],
  ['.tif', TIFF],
  ['.tiff', TIFF],
  ['.avif', AVIF],
  ['.gif', GIF],
  ['.exr', EXR],
  ['.pfm', PFM],
]);

const VIDEO = /^\.(mp4|m4v|mov|mkv|webm|avi)$/i;

/** `file` is blamed for any fault. */
function formatFor(extension: string, { width, height }: Size, { depth }: WriteOptions, file?: string): ImageFormat {
  const format = FORMATS.get(extension.toLowerCase());
  if (VIDEO.test(extension))
    throw new InputError(
      `Surflet writes no video. Render numbered frames with ${optionName('frames')} and the output frame.png, and join them, as in: ffmpeg -framerate 24 -i frame-%04d.png -pix_fmt yuv420p out${extension}`,
      { file },
    );
  if (!format) throw unknownName('image extension', extension, FORMATS.keys(), { file });
  if (Math.max(width, height) > (format.longestSide ?? Infinity)) {
    throw new InputError(`${format.name} holds at most ${format.longestSide} pixels on a side. Write a .png.`, {
      file,
    });
  }
  if (depth !== undefined && !format.depths.includes(depth)) {
    const remedy = 'Leave out the depth, or write a .png or .tif for 8 or 16 bits and an .exr for floats.';
    throw new InputError(`${format.name} is written with ${format.depths.join(' or ')} bits, not ${depth}. ${remedy}`, {
      file,
    });
  }
  return format;
}

/** @internal Refuses now an output that `writeImage` would refuse after the render. */
export async function checkImageOutput(file: string, size: Size, options: WriteOptions = {}): Promise<ImageFormat> {
  const format = formatFor(extname(file), size, options, file);
  await checkWritable(file);
  return format;
}

function checkImage(image: Image): void {
  checkIsImage(image);
  if (image.pixels.length !== channelsOf(image) * image.width * image.height) {
    throw new InputError(
      `an image of ${image.width} × ${image.height} needs three numbers for each pixel, but has ${image.pixels.length}.`,
    );
  }
  if (image.alpha && image.alpha.length !== image.width * image.height)
    throw new InputError('an image needs one alpha for each pixel.');
}

/**
 * Writes an image, whole or not at all. The extension picks the format: `.png`, `.tif`, `.jpg`, `.webp`, `.avif` and `.gif`
 * are sRGB, and `.exr` and `.pfm` hold the linear floats as they are.
 * @throws InputError for an unknown extension, a path that cannot be written, or a file that the image was made from.
 */
export async function writeImage(image: Image, file: string | URL, given: WriteOptions = {}): Promise<void> {
  const options = takeOptions('writeImage', given, ['depth', 'signal']);
  checkImage(image);
  const path = pathOf(file);
  const format = formatFor(extname(path), image, options, path);
  await writeOutputs(
    namedSet(path),
    (image as Derived).inputs ?? [],
    () => format.encode(image, options),
    options.signal,
  );
}

/**
 * The bytes that `writeImage` would write to a file whose extension is `format`.
 * @throws InputError for an unknown format.
 */
export async function encodeImage<Name extends string>(
  image: Image,
  format: NameAmong<`${'' | '.' | 'image/'}${ImageFormatName}`, Name>,
  given: WriteOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const options = takeOptions('encodeImage', given, ['depth', 'signal']);
  checkImage(image);
  if (typeof format !== 'string') throw new InputError('encodeImage needs a format after the image, such as "png".');
  const extension = `.${format.trim().replace(/^(\.|image\/)/, '')}`;
  const parts = [...(await formatFor(extension, image, options).encode(image, options))];
  return new Uint8Array(Buffer.concat(parts));
}
