/** Runs the renderer's own kernels on one pixel, and reads each path's state between them. */
import { instantiate } from '../../field/backend/wasm/instance.js';
import type { Triple } from '../../field/vector.js';
import { seedWord } from '../../noise/random.js';
import { type RAY_KINDS, RAYS, WAVE_SIZE } from '../../render/wave.js';
import { type Compilation, compileModel } from '../../scene/compile.js';
import { type FrameOptions, frameFor } from '../../scene/frame.js';
import { checkScene, type Scene } from '../../scene/scene.js';
import { InputError } from '../../support/input-error.js';
import { takeOptions } from '../../support/options.js';
import { triple } from '../../support/schemas.js';
import { perform } from '../../support/work.js';
import { atFrame, type RenderOptions } from '../jobs/render-image.js';

export type TraceOptions = Pick<FrameOptions, 'width' | 'height' | 'samples' | 'seed'> &
  Pick<RenderOptions, 'frames' | 'frame'>;
/** @internal */
export const TRACE_OPTIONS = ['width', 'height', 'samples', 'seed', 'frames', 'frame'] as const;

type Three = readonly [number, number, number];

export interface TracedHit {
  /** The object's place in the scene's `objects`. */
  readonly object: number;
  readonly distance: number;
  readonly position: Three;
  /** The shading normal and the material's colour. They are absent if the path ends here with no need of them. */
  readonly normal?: Three;
  readonly albedo?: Three;
}

/** Where a ray was stopped inside a volume or the fog. */
export interface TracedCollision {
  /** The place in the scene's `objects` of the volume's object. It is absent for the fog. */
  readonly object?: number;
  readonly distance: number;
  readonly position: Three;
  readonly albedo: Three;
}

/** One ray of a path, in world space. */
export interface TracedRay {
  readonly origin: Three;
  readonly direction: Three;
  /** The share of the radiance along this ray that reaches the camera. */
  readonly throughput: Three;
  /** The pdf with which the BSDF sampled the direction. A camera ray has none. */
  readonly pdf?: number;
  /** What the ray hit, if anything. */
  readonly hit?: TracedHit;
  readonly collision?: TracedCollision;
  /** What this ray added to its sample: emission, the sky, and the lights that were sampled at its hit. */
  readonly radiance: Three;
}

export interface TracedSample {
  /** The camera's ray, and then each bounce. */
  readonly rays: readonly TracedRay[];
  /** The pixel is the mean of this over the samples in which it is finite. */
  readonly radiance: Three;
}

type Column = keyof typeof RAY_KINDS;
/** Marks a row that has not been shaded at this bounce, because its path has ended. */
const UNSHADED = -1;

/** The rows of a wave, as JavaScript sees them. */
class Wave {
  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly address: number,
  ) {}

  integers(name: Column): Int32Array {
    return new Int32Array(this.memory.buffer, this.address + RAYS.offsetOf(name), WAVE_SIZE);
  }

  floats(name: Column, part = 0): Float32Array {
    return new Float32Array(this.memory.buffer, this.address + RAYS.offsetOf(name, part), WAVE_SIZE);
  }

  vector(name: Column, row: number): Triple {
    return triple((axis) => this.floats(name, axis)[row]);
  }
}

type Departure = Omit<TracedRay, 'hit' | 'collision' | 'radiance'>;

/** A ray as it is before shading, which overwrites it with the next. */
function departureOf(wave: Wave, row: number, bounce: number, pivot: Triple): Departure {
  const origin = wave.vector('origin', row);
  return {
    origin: triple((axis) => origin[axis] + pivot[axis]),
    direction: wave.vector('direction', row),
    throughput: bounce === 0 ? [1, 1, 1] : wave.vector('throughput', row),
    ...(bounce > 0 && { pdf: wave.floats('pdf')[row] }),
  };
}

/** A `number` past those of the objects stands for a collision. */
function endOf(
  wave: Wave,
  row: number,
  { origin, direction }: Departure,
  number: number,
  compilation: Compilation,
): Pick<TracedRay, 'hit' | 'collision'> {
  const distance = wave.floats('distance')[row];
  const place = { distance, position: triple((axis) => origin[axis] + distance * direction[axis]) };
  const albedo = wave.vector('albedo', row);
  const object = compilation.objectIndexOf(number);
  if (object === undefined) {
    const volume = compilation.volumeIndexOf(wave.integers('volume')[row]);
    return { collision: { ...(volume !== undefined && { object: volume }), ...place, albedo } };
  }
  const isShaded = wave.floats('coverage')[row] === 1;
  return { hit: { object, ...place, ...(isShaded && { normal: wave.vector('normal', row), albedo }) } };
}

/** Shades the `count` camera rays that the wave holds, and follows their paths to the end. */
function followPaths(
  wave: Wave,
  count: number,
  compilation: Compilation,
  step: (bounce: number) => boolean,
): TracedSample[] {
  const samples = Array.from({ length: count }, () => ({
    rays: [] as TracedRay[],
    radiance: triple(() => 0) as Three,
  }));
  for (let bounce = 0, continues = true; continues; bounce++) {
    const departures = samples.map((_, row) => departureOf(wave, row, bounce, compilation.pivot));
    wave.integers('object').fill(UNSHADED);
    wave.floats('coverage').fill(0);
    continues = step(bounce);
    for (const [row, sample] of samples.entries()) {
      const number = wave.integers('object')[row];
      if (number === UNSHADED) continue;
      const total = wave.vector('radiance', row);
      sample.rays.push({
        ...departures[row],
        ...(number > 0 && endOf(wave, row, departures[row], number, compilation)),
        radiance: triple((channel) => total[channel] - sample.radiance[channel]),
      });
      sample.radiance = total;
    }
  }
  return samples;
}

/**
 * Every bounce of every sample of one pixel, counted from the top left. They are the paths that a render traces.
 * @throws InputError for a pixel that is outside the image.
 */
export async function tracePixel(
  scene: Scene,
  x: number,
  y: number,
  given: TraceOptions = {},
): Promise<TracedSample[]> {
  const options = takeOptions('tracePixel', given, TRACE_OPTIONS);
  const { model } = atFrame(checkScene(scene), options);
  const { frame } = frameFor(model.image, options);
  const isWithin = (place: number, size: number): boolean => Number.isInteger(place) && place >= 0 && place < size;
  if (!isWithin(x, frame.width) || !isWithin(y, frame.height)) {
    throw new InputError(
      `the pixel ${x},${y} is not in the ${frame.width} × ${frame.height} image. Count whole pixels from 0, at the top left.`,
    );
  }
  const compilation = await perform(
    compileModel(model, frame, ['coverage', 'albedo', 'normal'], { recordsEveryHit: true }),
  );
  const { module, memory } = compilation.scene;
  const scratch = compilation.allocateScratch();
  const { generate, intersect, shade, extend } = instantiate(module, memory, scratch);
  const wave = new Wave(memory, scratch + compilation.waveOffset);
  const step = (bounce: number): boolean => {
    if (bounce > 0) extend(bounce);
    return shade(bounce) !== 0;
  };
  const samples: TracedSample[] = [];
  for (let first = 0; first < frame.samples; first += WAVE_SIZE) {
    const count = Math.min(WAVE_SIZE, frame.samples - first);
    generate(seedWord(frame.seed, 'samples'), x, y, 1, 0, first, count, count);
    intersect(count);
    samples.push(...followPaths(wave, count, compilation, step));
  }
  return samples;
}
