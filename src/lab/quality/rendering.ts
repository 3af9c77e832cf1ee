/**
 * The error of rendering at one sample a pixel, against a converged reference with no filter. A third render keeps the
 * one sample's filter but converges too, which shows the pattern that the filter removes. The error's projection onto
 * that pattern is lost detail, and the rest is aliasing. Their squares add up to the error's.
 */
import { noiseArgument, OFF_LATTICE } from '../../export/texture/slice.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { CHANNELS } from '../../render/film/accumulator.js';
import { renderOn } from '../../run/jobs/render-image.js';
import type { Scheduler } from '../../run/schedule/scheduler.js';
import type { SceneDescription } from '../../scene/description.js';
import { load } from '../../scene/load.js';
import { momentsOf } from './samples.js';

/** RMS errors, as fractions of the reference's standard deviation. */
interface RenderingError {
  readonly error: number;
  readonly aliasing: number;
  readonly lostDetail: number;
  /** The error of one sample with anti-aliasing off. */
  readonly unfiltered: number;
}

export type RenderingErrors = Readonly<Record<keyof typeof VIEWS, RenderingError>>;

const SIDE = 64;
const OCTAVES = 3;
export const CONVERGED_SAMPLES = 256;
const FILTERED_SAMPLES = 32;

/** `frequency` is the first octave's median, in cycles per unit, so that all noises have features of one size. */
const VIEWS = {
  // Along the line of sight, the first octave runs from 0.1 to 1.1 cycles a pixel.
  plane: {
    camera: { position: [0, 1, 0], target: [0, 0, -3.08], fov: 20 },
    object: { shape: 'plane' },
    frequency: 4,
    isMeasured: (): boolean => true,
  },
  // Its octaves are at 0.15, 0.3 and 0.6 cycles a pixel in the middle, and finer towards the rim.
  sphere: {
    camera: { type: 'orthographic', position: [1, 2, 3], height: 2 },
    object: { shape: 'sphere' },
    frequency: 4.8,
    isMeasured: (x: number, y: number): boolean => Math.hypot(x, y) < SIDE / 2 - 1,
  },
} as const;

interface RenderingOptions {
  readonly medianFrequency: number;
  readonly signal?: AbortSignal;
  readonly convergedSamples?: number;
}

async function measureView(
  pool: Scheduler,
  recipe: FullRecipe,
  { camera, object, frequency, isMeasured }: (typeof VIEWS)[keyof typeof VIEWS],
  { medianFrequency, signal, convergedSamples = CONVERGED_SAMPLES }: RenderingOptions,
): Promise<RenderingError> {
  const place = `${frequency / medianFrequency} * p + vec3(${OFF_LATTICE.slice(0, 3)})`;
  const emission = `fbm(${noiseArgument(recipe.dimensions, place)}, ${OCTAVES})`;
  const data: SceneDescription = {
    image: { width: SIDE, height: SIDE, integrator: 'direct' },
    camera,
    background: 0,
    objects: [{ ...object, material: { emission } }],
  };
  const render = async (antialias: boolean, samples: number): Promise<Float32Array> => {
    const scene = await load(data, { recipe: { ...recipe, antialias } });
    const { pixels } = await renderOn(pool, scene, {
      samples,
      footprint: 1,
      signal,
    });
    const fromMiddle = (step: number): number => step + 0.5 - SIDE / 2;
    return pixels.filter(
      (_, i) =>
        i % CHANNELS === 0 &&
        isMeasured(fromMiddle((i / CHANNELS) % SIDE), fromMiddle(Math.floor(i / CHANNELS / SIDE))),
    );
  };
  const reference = await render(false, convergedSamples);
  const filtered = recipe.antialias ? await render(true, FILTERED_SAMPLES) : reference;
  const single = await render(recipe.antialias, 1);
  const unfiltered = await render(false, 1);
  const [error, loss, plainError] = [single, filtered, unfiltered].map((values) =>
    values.map((value, i) => value - reference[i]),
  );
  const scale = momentsOf(reference).deviation ** 2 * reference.length;
  const innerProduct = (a: Float32Array, b: Float32Array): number =>
    a.reduce((total, value, i) => total + value * b[i], 0) / scale;
  const lostDetail = Math.max(0, innerProduct(error, loss) / Math.sqrt(innerProduct(loss, loss)) || 0);
  return {
    error: Math.sqrt(innerProduct(error, error)),
    aliasing: Math.sqrt(Math.max(0, innerProduct(error, error) - lostDetail ** 2)),
    lostDetail,
    unfiltered: Math.sqrt(innerProduct(plainError, plainError)),
  };
}

/** @internal */
export async function measureRendering(
  pool: Scheduler,
  recipe: FullRecipe,
  options: RenderingOptions,
): Promise<RenderingErrors> {
  return {
    plane: await measureView(pool, recipe, VIEWS.plane, options),
    sphere: await measureView(pool, recipe, VIEWS.sphere, options),
  };
}
