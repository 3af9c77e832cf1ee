/** From an image file to the light of a sky, one row at a time. */
import { unsupported } from '../../io/image/image-reader.js';
import { openImage } from '../../io/image/read-image.js';
import { type SkyPixels, skyPixelsFor } from '../../render/lighting/sky/pixels.js';
import { fromSrgb } from '../../support/srgb.js';

/** What an infinite pixel, such as a sun too bright for half floats, counts as. */
const BRIGHTEST_HALF = 65_504;
const LEVELS = 2 ** 16 - 1;

const fromFloat = (value: number): number => (value < Infinity ? value : BRIGHTEST_HALF);

/** The sRGB curve's power is slow, so it is remembered for each level of up to 16 bits. */
function srgbDecoder(): (value: number) => number {
  const encoded = new Float32Array(LEVELS + 1);
  const linear = new Float32Array(LEVELS + 1);
  return (value) => {
    const level = (value * LEVELS + 0.5) & LEVELS;
    if (encoded[level] !== value) {
      encoded[level] = value;
      linear[level] = fromSrgb(value);
    }
    return linear[level];
  };
}

/** Negative values and NaN become 0. */
export async function readSky(bytes: Buffer): Promise<SkyPixels> {
  const { width, height, channels, isFloat, isCubeMap, read } = await openImage(bytes);
  if (isCubeMap)
    throw unsupported('a cube map as a sky', 'Convert it to latitude and longitude, as "exrenvmap -l" does.');
  const pixels = skyPixelsFor(width, height);
  const lightOf = isFloat ? fromFloat : srgbDecoder();
  const colorStep = channels < 3 ? 0 : 1;
  const colors = new Float32Array(3 * width);
  await read((y, row) => {
    for (let x = 0; x < width; x++) {
      for (let color = 0; color < 3; color++) {
        const value = row[x * channels + color * colorStep];
        colors[3 * x + color] = value > 0 ? lightOf(value) : 0;
      }
    }
    pixels.setRow(y, colors);
  });
  return pixels;
}
