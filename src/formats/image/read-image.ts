/** Image files as the numbers that they store: no colour profile or curve is applied. */

import { inFile, readBytes } from '../../files/binary-file.js';
import { InputError } from '../../support/input-error.js';
import { loadSharp } from './compressed.js';
import { decodeExr, isExr } from './exr.js';
import { decodePfm, isPfm } from './pfm.js';
import { decodeRadiance, isRadiance } from './radiance.js';
import { checkPixelCount, type StoredImage } from './stored-image.js';

export const IMAGE_EXTENSION = /\.(png|tiff?|pfm|exr|hdr|jpe?g|webp|avif|gif)$/i;

const SAMPLE_TYPES = {
  uchar: { Values: Uint8Array, white: 255 },
  ushort: { Values: Uint16Array, white: 65_535 },
  float: { Values: Float32Array, white: 1 },
} as const;

async function decodeCompressed(bytes: Buffer): Promise<StoredImage> {
  const pipeline = (await loadSharp())(bytes, { ignoreIcc: true, limitInputPixels: false });
  const { width, height, depth: stored, space: storedSpace } = await pipeline.metadata();
  checkPixelCount(width, height);
  const depth = stored === 'uchar' || stored === 'ushort' ? stored : 'float';
  // Asking for the colour space that the image is already in keeps sharp from converting it.
  const space = storedSpace === 'cmyk' ? 'srgb' : storedSpace;
  const { data, info } = await pipeline
    .pipelineColourspace(space)
    .toColourspace(space)
    .raw({ depth })
    .toBuffer({ resolveWithObject: true });
  const { Values, white } = SAMPLE_TYPES[depth];
  const samples = new Values(new Uint8Array(data).buffer);
  const values = new Float32Array(samples).map((sample) => sample / white);
  return { width, height, channels: info.channels, values, isFloat: depth === 'float' };
}

/** Decodes an image in any format. Its bytes decide which, and not its name. */
export async function decodeImage(bytes: Buffer): Promise<StoredImage> {
  if (isPfm(bytes)) return decodePfm(bytes);
  if (isExr(bytes)) return decodeExr(bytes);
  if (isRadiance(bytes)) return decodeRadiance(bytes);
  try {
    return await decodeCompressed(bytes);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = (error as Error).message.split('\n')[0].replace(/^Input buffer/i, 'it');
    throw new InputError(
      `cannot be read as an image: ${cause}. Give a whole PNG, TIFF, JPEG, WebP, EXR, HDR or PFM file.`,
    );
  }
}

/** Reads an image file, and refuses it if any value is not finite. */
export const readImage = (file: string): Promise<StoredImage> =>
  inFile(file, async () => {
    const image = await decodeImage(await readBytes(file));
    const fault = image.values.findIndex((value) => !Number.isFinite(value));
    if (fault < 0) return image;
    const pixel = Math.floor(fault / image.channels);
    const place = `${pixel % image.width}, ${Math.floor(pixel / image.width)}`;
    throw new InputError(`the pixel at ${place} is ${image.values[fault]}. Only finite values can be measured.`);
  });
