/** Image files as the numbers that they store. No colour profile or curve is applied, only an EXR's chromaticities. */
import { open, stat } from 'node:fs/promises';
import { InputError } from '../../support/input-error.js';
import { inFile, readBytes } from '../binary-file.js';
import { isExr } from './exr/header.js';
import { openExr } from './exr/read.js';
import { type ImageReader, TooManyPixels } from './image-reader.js';
import { isPfm, openPfm } from './pfm.js';
import { isRadiance, openRadiance } from './radiance.js';
import { openCompressed } from './read-compressed.js';
import type { StoredImage } from './stored-image.js';
import { isTiff } from './tiff/directory.js';
import { openTiff } from './tiff/read.js';

export const IMAGE_EXTENSION = /\.(png|tiff?|pfm|exr|hdr|jpe?g|webp|avif|gif)$/i;

const HEADER_BYTES = 2 ** 20;
/** A smaller file is read whole in a moment. */
const LARGE_FILE_BYTES = 2 ** 26;

/** Reads the header of an image in any format. Its bytes decide which, and not its name. */
export async function openImage(bytes: Buffer): Promise<ImageReader> {
  if (isPfm(bytes)) return openPfm(bytes);
  if (isExr(bytes)) return openExr(bytes);
  if (isRadiance(bytes)) return openRadiance(bytes);
  return (isTiff(bytes) && openTiff(bytes)) || openCompressed(bytes);
}

/** Refuses a large file with too many pixels from its start alone. Any other fault is left for reading it to find. */
export async function checkImageSize(file: string): Promise<void> {
  try {
    if ((await stat(file)).size < LARGE_FILE_BYTES) return;
    const handle = await open(file);
    const { buffer } = await handle.read({ buffer: Buffer.alloc(HEADER_BYTES) }).finally(() => handle.close());
    await openImage(buffer);
  } catch (error) {
    if (error instanceof TooManyPixels) throw error;
  }
}

export async function decodeImage(bytes: Buffer): Promise<StoredImage> {
  const { read, ...header } = await openImage(bytes);
  const { width, height, channels } = header;
  const values = new Float32Array(width * height * channels);
  await read((y, row) => values.set(row, y * row.length));
  return { ...header, values };
}

/** Reads an image file, and refuses it if any value is not finite. */
export const readImage = (file: string): Promise<StoredImage> =>
  inFile(file, async () => {
    await checkImageSize(file);
    const image = await decodeImage(await readBytes(file));
    const fault = image.values.findIndex((value) => !Number.isFinite(value));
    if (fault < 0) return image;
    const pixel = Math.floor(fault / image.channels);
    const place = `${pixel % image.width}, ${Math.floor(pixel / image.width)}`;
    throw new InputError(`the pixel at ${place} is ${image.values[fault]}. Only finite values can be measured.`);
  });
