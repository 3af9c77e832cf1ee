/** From an image file to texels. */

import { Picture } from '../../field/picture/picture.js';
import { Texels } from '../../field/picture/texels.js';
import { type ImageReader, TooManyPixels } from '../../io/image/image-reader.js';
import { perform } from '../../support/work.js';
import { type ImageData, LIMITS } from '../schema.js';
import type { NamedImage } from './named.js';

/** Reads the header alone. Floats take four times the memory of bytes. */
export async function openTexture(file: Uint8Array, isAlwaysBytes: boolean): Promise<ImageReader> {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const image = await (await import('../../io/image/read-image.js')).openImage(bytes);
  const { width, height, isBytes } = image;
  const most = isAlwaysBytes || isBytes ? LIMITS.texels : LIMITS.texels / 4;
  if (width * height > most)
    throw new TooManyPixels(`${width} × ${height} is past the limit of ${most} pixels. Use a smaller image.`);
  return image;
}

/** A value that is not finite becomes 0. */
function tidy(row: Float32Array, { channels, isPremultiplied }: ImageReader, isBytes: boolean): void {
  for (let i = 0; i < row.length; i++) {
    const alpha =
      isPremultiplied && channels % 2 === 0 && (i + 1) % channels > 0 ? row[i - (i % channels) + channels - 1] : 1;
    const value = alpha > 0 ? row[i] / alpha : row[i];
    row[i] = !Number.isFinite(value) ? 0 : isBytes ? Math.min(1, Math.max(0, value)) : value;
  }
}

export async function decodeInto(texels: Texels, image: ImageReader): Promise<void> {
  await image.read((y, row) => {
    if (image.isFloat) tidy(row, image, texels.format.isBytes);
    texels.setRow(y, row, image.channels);
  });
  await perform(texels.reduce());
}

export const fileOfImage = (data: ImageData): string => (typeof data === 'string' ? data : data.file);

export async function readNamedImage(bytes: Buffer, data: ImageData): Promise<NamedImage> {
  const { linear = false, wrap = false } = typeof data === 'string' ? {} : data;
  const image = await openTexture(bytes, false);
  const { width, height, channels, isFloat, isBytes = false } = image;
  const texels = new Texels({ width, height, isBytes, isSrgb: !linear && !isFloat, hasCoverage: channels % 2 === 0 });
  await decodeInto(texels, image);
  const mode = wrap === true ? 'repeat' : wrap || 'clamp';
  return { picture: new Picture(texels, { wraps: [mode, mode] }, true), isDecal: wrap === false };
}
