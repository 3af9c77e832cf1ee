/** The 8-bit sRGB formats, through sharp. */
import type { Sharp } from 'sharp';
import { lazy } from '../support/lazy.js';
import { perform, type Work } from '../support/work.js';
import type { Image, ImageFormat } from './image.js';

const LEVELS = 255;
/** Fine enough that no level starts and ends within one step, even where the curve is steepest. */
const TABLE_STEPS = 4096;
const VALUES_PER_PAUSE = 1 << 20;
const LOSSY_QUALITY = 92;

const loadSharp = lazy(async () => (await import('sharp')).default);

const toLinear = (encoded: number): number =>
  encoded <= 0.04045 ? encoded / 12.92 : ((encoded + 0.055) / 1.055) ** 2.4;

/** Rounds to the nearest level exactly, by a table and one comparison in place of a power. */
function* toBytes({ pixels, exposure = 0 }: Image): Work<Uint8Array> {
  const levelEnds = Float64Array.from({ length: LEVELS + 1 }, (_, level) => toLinear((level + 0.5) / LEVELS));
  const levels = new Uint8Array(TABLE_STEPS + 1);
  for (let step = 1; step <= TABLE_STEPS; step++)
    levels[step] = levels[step - 1] + Number(step / TABLE_STEPS >= levelEnds[levels[step - 1]]);

  const bytes = new Uint8Array(pixels.length);
  const gain = 2 ** exposure;
  const convert = (start: number, end: number): void => {
    for (let i = start; i < end; i++) {
      const value = pixels[i] > 0 ? Math.min(pixels[i] * gain, 1) : 0;
      const level = levels[(value * TABLE_STEPS) | 0];
      bytes[i] = value < levelEnds[level] ? level : level + 1;
    }
  };
  for (let start = 0; start < pixels.length; start += VALUES_PER_PAUSE) {
    convert(start, Math.min(pixels.length, start + VALUES_PER_PAUSE));
    yield;
  }
  return bytes;
}

function format(name: string, longestSide: number | undefined, compress: (pipeline: Sharp) => Sharp): ImageFormat {
  return {
    name,
    longestSide,
    // A failure to load is reported by `encode`, which awaits the same promise.
    prepare: () => void loadSharp().catch(() => {}),
    async encode(image, signal) {
      const [sharp, bytes] = [await loadSharp(), await perform(toBytes(image), signal)];
      const raw = { width: image.width, height: image.height, channels: 3 } as const;
      return [await compress(sharp(bytes, { raw, limitInputPixels: false })).toBuffer()];
    },
  };
}

export const PNG = format('PNG', undefined, (pipeline) => pipeline.png({ adaptiveFiltering: true }));
export const JPEG = format('JPEG', 65500, (pipeline) =>
  pipeline.jpeg({ quality: LOSSY_QUALITY, chromaSubsampling: '4:4:4' }),
);
export const WEBP = format('WebP', 16383, (pipeline) =>
  pipeline.webp({ quality: LOSSY_QUALITY, smartSubsample: true }),
);
