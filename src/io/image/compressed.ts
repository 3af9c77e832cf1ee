/** The formats that sharp encodes. */
import type { Channels, Sharp } from 'sharp';
import { lazy } from '../../support/lazy.js';
import { perform } from '../../support/work.js';
import { usableCores } from '../cpu-quota.js';
import type { ImageFormat } from './image.js';
import { toLevels } from './levels.js';

const LOSSY_QUALITY = 92;
const AVIF_QUALITY = 80;

export const loadSharp = lazy(async () => {
  const { default: sharp } = await import('sharp');
  // libvips counts the machine's cores, even in a container with a quota.
  sharp.concurrency(Math.min(sharp.concurrency(), usableCores()));
  return sharp;
});

function format(
  traits: Pick<ImageFormat, 'name' | 'longestSide' | 'depths' | 'hasAlpha'>,
  compress: (pipeline: Sharp) => Sharp,
): ImageFormat {
  return {
    ...traits,
    // A failure to load is reported by `encode`, which awaits the same promise.
    prepare: () => void loadSharp().catch(() => {}),
    async encode(image, { depth = 8, signal }) {
      const sharp = await loadSharp();
      const levels = await perform(toLevels(image, depth, traits.hasAlpha === true), signal);
      const raw = {
        width: image.width,
        height: image.height,
        channels: (levels.length / (image.width * image.height)) as Channels,
      };
      const [grey, color] = depth === 8 ? ['b-w', 'srgb'] : ['grey16', 'rgb16'];
      const pipeline = sharp(levels, { raw, limitInputPixels: false }).toColourspace(image.isGrey ? grey : color);
      return [await compress(pipeline).toBuffer()];
    },
  };
}

export const TIFF = format({ name: 'TIFF', depths: [8, 16], hasAlpha: true }, (pipeline) =>
  pipeline.tiff({ compression: 'deflate' }),
);
export const JPEG = format({ name: 'JPEG', depths: [8], longestSide: 65500 }, (pipeline) =>
  pipeline.jpeg({ quality: LOSSY_QUALITY, chromaSubsampling: '4:4:4' }),
);
export const WEBP = format({ name: 'WebP', depths: [8], hasAlpha: true, longestSide: 16383 }, (pipeline) =>
  pipeline.webp({ quality: LOSSY_QUALITY, smartSubsample: true }),
);
export const GIF = format({ name: 'GIF', depths: [8], hasAlpha: true, longestSide: 65_535 }, (pipeline) =>
  pipeline.gif({ effort: 4 }),
);
export const AVIF = format({ name: 'AVIF', depths: [8], hasAlpha: true, longestSide: 16384 }, (pipeline) =>
  pipeline.avif({ quality: AVIF_QUALITY, effort: 2 }),
);
