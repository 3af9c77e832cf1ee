/** The images that a render can give besides its light. */
import * as z from 'zod';
import type { Image } from '../../io/image/image.js';
import type { LayerName } from '../../render/layers.js';
import { validate } from '../../support/validate.js';

const aovsSchema = z.strictObject({ aov: z.array(z.enum(['albedo', 'normal', 'depth', 'samples', 'id'])).default([]) });

/** The material's colour, the world normal after bump, and the distance along the camera's axis. A miss gives 0.
 * `samples` is how many a pixel took, and `id` is a number for each object and part. */
export type AovName = 'albedo' | 'normal' | 'depth' | 'samples' | 'id';

export const checkAovs = (aov: unknown): AovName[] => [...new Set(validate(aovsSchema, { aov }).aov)];

/** @internal */
export const layersFor = (aovs: readonly AovName[], isTransparent: boolean): LayerName[] =>
  isTransparent || aovs.includes('depth') ? ['coverage', ...aovs] : [...aovs];

/** A linear scale to a farthest hit beyond this many medians would leave too few levels for the subject. */
const MOST_MEDIANS = 8;
const MEDIAN_SAMPLES = 1 << 16;

function depthScale(depths: Float32Array): Pick<Image, 'range' | 'midpoint' | 'reservesBlack'> {
  const hits = depths.filter((depth, i) => i % 3 === 0 && depth > 0);
  const farthest = hits.reduce((most, depth) => Math.max(most, depth), 0) || 1;
  const stride = Math.ceil(hits.length / MEDIAN_SAMPLES);
  const sample = hits.filter((_, i) => i % stride === 0).sort();
  const median = sample[sample.length >> 1];
  return { range: [0, farthest], midpoint: farthest > MOST_MEDIANS * median ? median : undefined, reservesBlack: true };
}

/** @internal */
export function aovImages(
  aovs: readonly AovName[],
  layers: ReadonlyMap<LayerName, Float32Array>,
  { width, height }: Pick<Image, 'width' | 'height'>,
  samples: number,
): Partial<Record<AovName, Image>> {
  const imageOf = (name: AovName, pixels: Float32Array): Image => {
    if (name === 'samples' || name === 'id') {
      const counts = new Float32Array(3 * pixels.length).map((_, i) => pixels[Math.floor(i / 3)]);
      return {
        width,
        height,
        pixels: counts,
        ...(name === 'id' ? { range: [0, 1], isNumbered: true } : { range: [0, samples] }),
      };
    }
    if (name !== 'depth') return { width, height, pixels, range: name === 'normal' ? [-1, 1] : undefined };
    // Only the rays that hit something have a depth.
    const coverage = layers.get('coverage') as Float32Array;
    const depths = new Float32Array(3 * pixels.length).map(
      (_, i) => pixels[Math.floor(i / 3)] / coverage[Math.floor(i / 3)] || 0,
    );
    return { width, height, pixels: depths, ...depthScale(depths) };
  };
  return Object.fromEntries(aovs.map((name) => [name, imageOf(name, layers.get(name) as Float32Array)]));
}
