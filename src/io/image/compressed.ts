/** The formats that sharp encodes. */
import type { Channels, Sharp } from 'sharp';
import { unlessAborted } from '../../support/abort.js';
import { lazy } from '../../support/lazy.js';
import { perform } from '../../support/work.js';
import { usableCores } from '../cpu-quota.js';
import type { ImageFormat } from './image.js';
import { toLevels } from './levels.js';

const LOSSY_QUALITY = 92;
const AVIF_QUALITY = 80;

type Compress = (pipeline: Sharp) => Sharp;

/** Past this level of compression, rendered images hardly shrink. */
const toPng: Compress = (pipeline) => pipeline.png({ adaptiveFiltering: true, compressionLevel: 3 });

export const loadSharp = lazy(async () => {
  const { default: sharp } = await import('sharp');
  // libvips counts the machine's cores, even in a container with a quota.
  sharp.concurrency(Math.min(sharp.concurrency(), usableCores()));
  return sharp;
});

/** `levels` has from one to four channels for each pixel: grey or colour, and then any alpha. */
export async function encodeLevels(
  levels: Uint8Array | Uint16Array,
  width: number,
  height: number,
  signal?: AbortSignal,
  compress: Compress = toPng,
): Promise<Uint8Array[]> {
  const sharp = await loadSharp();
  const channels = (levels.length / (width * height)) as Channels;
  const [grey, color] = levels instanceof Uint8Array ? ['b-w', 'srgb'] : ['grey16', 'rgb16'];
  const space = channels < 3 ? grey : color;
  const pipeline = sharp(levels, { raw: { width, height, channels }, limitInputPixels: false }).toColourspace(space);
  return [await unlessAborted(compress(pipeline).toBuffer(), signal)];
}

function sharpFormat(traits: Omit<ImageFormat, 'prepare' | 'encode'>, compress: Compress): ImageFormat {
  return {
    ...traits,
    // A failure to load is reported by the encoding, which awaits the same promise.
    prepare: () => void loadSharp().catch(() => {}),
    async encode(image, { depth = 8, signal }) {
      const levels = await perform(toLevels(image, depth, traits.hasAlpha === true), signal);
      return encodeLevels(levels, image.width, image.height, signal, compress);
    },
  };
}

export const PNG = sharpFormat({ name: 'PNG', depths: [8, 16], hasAlpha: true }, toPng);
export const TIFF = sharpFormat({ name: 'TIFF', depths: [8, 16], hasAlpha: true }, (pipeline) =>
  pipeline.tiff({ compression: 'deflate' }),
);
export const JPEG = sharpFormat({ name: 'JPEG', depths: [8], longestSide: 65500 }, (pipeline) =>
  pipeline.jpeg({ quality: LOSSY_QUALITY, chromaSubsampling: '4:4:4' }),
);
export const WEBP = sharpFormat({ name: 'WebP', depths: [8], hasAlpha: true, longestSide: 16383 }, (pipeline) =>
  pipeline.webp({ quality: LOSSY_QUALITY, smartSubsample: true }),
);
export const GIF = sharpFormat({ name: 'GIF', depths: [8], hasAlpha: true, longestSide: 65_535 }, (pipeline) =>
  pipeline.gif({ effort: 4 }),
);
export const AVIF = sharpFormat({ name: 'AVIF', depths: [8], hasAlpha: true, longestSide: 16384 }, (pipeline) =>
  pipeline.avif({ quality: AVIF_QUALITY, effort: 2 }),
);
