/** The kernels that a wave of rays goes through: generate and intersect, then shade and extend until every path ends. */
import { type Field, float, type Integer, integer } from '../field/algebra.js';
import { count } from '../field/kernel/counters.js';
import { EACH_LANE, LANES, laneNumbers, laneOf, type Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import { Signature } from '../field/kernel/signature.js';
import { forRange, scratch, when } from '../field/kernel/statements.js';
import type { Procedure } from '../field/kernel/syntax.js';
import { HORIZON } from '../geometry/world.js';
import type { SamplePoint } from '../material/sample-point.js';
import { cameraRay } from './camera.js';
import type { RenderContext } from './context.js';
import { FILTERS } from './filters.js';
import { freshGuides } from './guides.js';
import type { Integrator } from './integrators/integrator.js';
import { leaving } from './lighting/passage.js';
import { collisionNumber, fly } from './media/flight.js';
import { hasMedia, mayCollide } from './media/media.js';
import { Packet } from './packet.js';
import { HitQueues, RayQueue } from './queues.js';
import { RayRows } from './ray-rows.js';
import { pixelKey, pointInDimension, pointInPixel } from './sampler.js';
import { freshPath, RAYS } from './wave.js';

/** Makes `samples` rays from `firstSample` on, for each pixel from `firstPixel` on in a tile's reading order, or each listed one. */
const GENERATE = new Signature(
  {
    seed: 'uniform',
    left: 'uniform',
    top: 'uniform',
    width: 'uniform',
    firstPixel: 'uniform',
    firstSample: 'uniform',
    samples: 'uniform',
    count: 'uniform',
  },
  {},
);
const INTERSECT_WAVE = new Signature({ count: 'uniform' }, {});
const EXTEND_WAVE = new Signature({ bounce: 'uniform' }, {});
const SHADE_WAVE = new Signature({ bounce: 'uniform' }, { continues: 'uniform' });
const SHADE_PACKET = new Signature(
  { object: 'uniform', bounce: 'uniform', first: 'uniform', second: 'uniform', third: 'uniform', fourth: 'uniform' },
  {},
);

/** The bounces' sampler dimensions count up from 0, so this one is apart from them. */
const LENS_DIMENSION = -2;

/** What the kernels share: the scene, and one thread's working memory. */
interface Wavefront {
  readonly context: RenderContext;
  readonly integrator: Integrator;
  /** The address of the wave's first row. */
  readonly rays: Uniform;
  readonly hits: HitQueues;
  readonly queue: RayQueue;
}

/** SIMD has no integer division. Floats are exact at these sizes. */
function divide(value: Integer, divisor: Uniform): [quotient: Integer, remainder: Integer] {
  const quotient = value.toFloat().plus(0.5).over(divisor.splat().toFloat()).toInteger();
  return [quotient, value.minus(quotient.times(divisor.splat()))];
}

function defineGenerate({
  context: { program, frame, camera, hasClearGlass, tolerance, layers, media, world },
  integrator,
  rays,
}: Wavefront): Procedure {
  return GENERATE.define('generate', (wave) => {
    forRange(wave.count, LANES, (first) => {
      // Lanes past the end repeat the last ray, and the tile renderer leaves them out.
      const slot = first.splat().plus(laneNumbers());
      const last = wave.count.minus(1).splat();
      const [inWave, sampleInWave] = divide(slot.lessThan(last).choose(slot, last), wave.samples);
      const rowsOfPixels = EACH_LANE.map((lane) => rays.plus(laneOf(inWave, lane).times(WORD_BYTES)));
      const pixel = tolerance ? RAYS.gather(rowsOfPixels).listedPixel : inWave;
      const [row, column] = divide(pixel.plus(wave.firstPixel.splat()), wave.width);
      const x = column.plus(wave.left.splat());
      const y = row.plus(wave.top.splat());
      const sample = sampleInWave.plus(wave.firstSample.splat());
      const key = pixelKey(wave.seed.splat(), x, y);
      const within = frame.samples === 1 ? [0.5, 0.5] : FILTERS[frame.filter](pointInPixel(key, sample));
      const fromCenter = (place: Integer, size: number, axis: number): Field =>
        place
          .toFloat()
          .minus(size / 2)
          .plus(within[axis]);
      const onLens = (): SamplePoint => pointInDimension(key, sample, integer(LENS_DIMENSION));
      const ray = cameraRay(
        program,
        camera,
        frame,
        fromCenter(x, frame.width, 0),
        fromCenter(y, frame.height, 1),
        onLens,
      );
      const address = rays.plus(first.times(WORD_BYTES));
      RAYS.store(address, { ...ray, pixelKey: key, sample });
      if (layers.includes('glow')) RAYS.store(address, freshGuides());
      if (media.interiors) RAYS.store(address, media.interiors.around(world, ray.origin));
      if (integrator.scattersRays) RAYS.store(address, freshPath());
      if (integrator.scattersRays && hasClearGlass) RAYS.store(address, leaving(ray.direction, float(0), 0));
    });
    return {};
  });
}

function defineIntersect({ context, integrator, rays, hits }: Wavefront): Procedure {
  const trace = (row: Uniform): Integer => {
    const { origin, direction } = RAYS.at(row);
    const { object, ...hit } = context.world.trace({ origin, direction, far: float(HORIZON), anyHit: uniform(0) });
    RAYS.store(row, hit);
    return object;
  };
  return INTERSECT_WAVE.define('intersect', (wave) => {
    forRange(wave.count, LANES, (first) => {
      const row = rays.plus(first.times(WORD_BYTES));
      const addresses = EACH_LANE.map((lane) => row.plus(lane * WORD_BYTES));
      hits.add(
        addresses,
        hasMedia(context.media)
          ? fly(context, new RayRows(addresses), uniform(0), integrator.scattersRays)
          : trace(row),
      );
    });
    return {};
  });
}

function defineShade({ context, integrator, hits, queue }: Wavefront): Procedure {
  const shadePacket = SHADE_PACKET.define('shadePacket', ({ object, bounce, first, second, third, fourth }) => {
    const rows = new RayRows([first, second, third, fourth]);
    const packet = new Packet(context, { rows, bounce, queue, hasHistory: integrator.scattersRays });
    const shadeHit = (): void =>
      when(
        mayCollide(context.media) ? object.equals(collisionNumber(context)) : uniform(0),
        () => integrator.shadeCollision(packet),
        () => context.world.objectCount > 0 && integrator.shadeHit(packet, context.world.recordOf(object)),
      );
    if (context.media.halos) integrator.shadeHalos(packet);
    when(object, shadeHit, () => integrator.shadeMiss(packet));
    packet.save();
    if (context.recordsEveryHit) rows.write({ object: object.splat() });
    return {};
  });
  return SHADE_WAVE.define('shade', ({ bounce }) => {
    hits.drain((object, [first, second, third, fourth]) =>
      SHADE_PACKET.call(shadePacket, { object, bounce, first, second, third, fourth }),
    );
    return { continues: queue.any() };
  });
}

function defineExtend({ context, integrator, hits, queue }: Wavefront): Procedure {
  return EXTEND_WAVE.define('extend', ({ bounce }) => {
    const anyHit = (!context.recordsEveryHit && integrator.acceptsAnyHit?.(context, bounce)) || uniform(0);
    const trace = (rows: RayRows): Integer => {
      const { origin, direction } = rows.read('origin', 'direction');
      const { object, ...hit } = context.world.trace({ origin, direction, far: float(HORIZON), anyHit });
      rows.write(hit);
      return object;
    };
    if (context.world.hasLongSearches) queue.sortByDirection();
    queue.drain((addresses) => {
      const rows = new RayRows(addresses);
      const object = hasMedia(context.media) ? fly(context, rows, bounce, true) : trace(rows);
      count(context.program, 'scatteredRays', rows.distinctLanes());
      hits.add(addresses, object);
    });
    return {};
  });
}

export interface Kernels {
  /** The procedures that `TileRenderer` calls. */
  readonly entries: readonly Procedure[];
  /** Where the wave is in a thread's scratch memory. */
  readonly waveOffset: number;
}

export function defineKernels(context: RenderContext, integrator: Integrator): Kernels {
  const { program } = context;
  const waveOffset = program.reserveScratch(RAYS.bytes);
  const wavefront = {
    context,
    integrator,
    rays: scratch(waveOffset),
    hits: new HitQueues(program, collisionNumber(context)),
    queue: new RayQueue(program),
  };
  const entries = [defineGenerate, defineIntersect, defineShade, defineExtend].map((define) => define(wavefront));
  return { entries, waveOffset };
}
