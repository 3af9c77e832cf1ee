/** The stages that a wave of rays goes through: generate, intersect, and shade grouped by object. */
import { type Field, float, type Integer, integer, select } from '../field/algebra.js';
import { compileWasm } from '../field/backend/wasm.js';
import { LANES, laneNumbers, type Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import { Signature } from '../field/kernel/signature.js';
import { forRange, type Procedure, scratch, variable, when } from '../field/kernel/statements.js';
import type { Vector } from '../field/vector.js';
import { FAULT } from '../geometry/geometry.js';
import { HORIZON, type World } from '../geometry/world.js';
import { triple } from '../support/schemas.js';
import { perpendiculars } from './basis.js';
import { type Camera, cameraRay, type Frame } from './camera.js';
import { directRadiance } from './direct.js';
import type { CompiledScene } from './film.js';
import type { Lights } from './lights.js';
import { bindSurface, type SurfaceInputs } from './material.js';
import { pixelKey, pointInDimension, pointInPixel } from './sampler.js';
import { surfaceAt } from './surface.js';
import { Groups, RAYS, WAVE_SIZE } from './wave.js';

export interface Stage {
  readonly frame: Frame;
  readonly camera: Camera;
  readonly world: World;
  readonly lights: Lights;
  /** A field of `inputs`, whose position and normal are both the ray's direction. */
  readonly background: Vector;
  readonly inputs: SurfaceInputs;
}

/** Rays for `samples` samples from `firstSample` on, for each pixel from `firstPixel` on in a tile's reading order. */
const GENERATE = new Signature(
  {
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
const SHADE_WAVE = new Signature({}, {});
const SHADE_PACKET = new Signature(
  { object: 'uniform', first: 'uniform', second: 'uniform', third: 'uniform', fourth: 'uniform' },
  {},
);

/** SIMD has no integer division. Floats are exact at these sizes. */
function divide(value: Integer, divisor: Uniform): [quotient: Integer, remainder: Integer] {
  const quotient = value.toFloat().plus(0.5).over(divisor.splat().toFloat()).toInteger();
  return [quotient, value.minus(quotient.times(divisor.splat()))];
}

function defineGenerate({ frame, camera }: Stage, rays: Uniform): Procedure {
  return GENERATE.define('generate', (wave) => {
    forRange(wave.count, LANES, (first) => {
      // Lanes past the end repeat the last ray, and the film leaves them out.
      const [slot, last] = [first.splat().plus(laneNumbers()), wave.count.minus(1).splat()];
      const [pixel, sampleInWave] = divide(slot.lessThan(last).choose(slot, last), wave.samples);
      const [row, column] = divide(pixel.plus(wave.firstPixel.splat()), wave.width);
      const [x, y] = [column.plus(wave.left.splat()), row.plus(wave.top.splat())];
      const sample = sampleInWave.plus(wave.firstSample.splat());
      const key = pixelKey(frame.seed, x, y);
      const within = frame.samples === 1 ? [0.5, 0.5] : pointInPixel(key, sample);
      const fromCenter = (place: Integer, size: number, axis: number): Field =>
        place
          .toFloat()
          .minus(size / 2)
          .plus(within[axis]);
      const ray = cameraRay(camera, frame, fromCenter(x, frame.width, 0), fromCenter(y, frame.height, 1));
      RAYS.store(rays.plus(first.times(WORD_BYTES)), { ...ray, pixelKey: key, sample });
    });
    return {};
  });
}

function defineIntersect({ world }: Stage, rays: Uniform, groups: Groups): Procedure {
  return INTERSECT_WAVE.define('intersect', ({ count }) => {
    forRange(count, LANES, (first) => {
      const row = rays.plus(first.times(WORD_BYTES));
      const { origin, direction } = RAYS.at(row);
      const { distance, part, faults, object } = world.trace({
        origin,
        direction,
        far: float(HORIZON),
        anyHit: uniform(0),
      });
      RAYS.store(row, { distance, part, faults });
      groups.add(row, object);
    });
    return {};
  });
}

function defineShadePacket({ world, lights, background, inputs }: Stage): Procedure {
  return SHADE_PACKET.define('shadePacket', ({ object, first, second, third, fourth }) => {
    const rows = [first, second, third, fourth];
    const ray = RAYS.gather(rows);
    const [unresolvedRays, allFaults] = [variable(integer(0)), variable(integer(0))];
    const report = (faults: Integer): void => {
      unresolvedRays.set(unresolvedRays.get().plus(faults.and(FAULT.unresolved)));
      allFaults.set(allFaults.get().or(faults));
    };
    report(ray.faults);

    const shadeSurface = (): void => {
      const { origin, direction, width, spread } = ray;
      const surface = surfaceAt(world.recordOf(object), { origin, direction, width, spread }, ray.distance, ray.part);
      const pointFor = (dimension: Uniform) => pointInDimension(ray.pixelKey, ray.sample, dimension.splat());
      const radiance = directRadiance(surface, { world, lights, pointFor, report });
      RAYS.scatter(rows, { radiance: radiance.map((part) => select(surface.isFinite, part, NaN)) });
    };
    const shadeBackground = (): void => {
      const { direction } = ray;
      bindSurface(inputs, background.parts, direction, direction, () =>
        perpendiculars(direction).map((side) => side.times(ray.spread)),
      );
      RAYS.scatter(rows, { radiance: background });
    };
    when(object, shadeSurface, shadeBackground);
    RAYS.scatter(rows, {
      unresolvedRays: unresolvedRays.get(),
      metUndefined: allFaults.get().and(FAULT.undefinedField),
    });
    return {};
  });
}

export function compileStage(program: Program, stage: Stage): CompiledScene {
  const offset = program.reserveScratch(RAYS.bytes);
  const groups = new Groups(program, stage.world.objectCount);
  const shadePacket = defineShadePacket(stage);
  const shade = SHADE_WAVE.define('shade', () => {
    groups.drain((object, [first, second, third, fourth]) =>
      SHADE_PACKET.call(shadePacket, { object, first, second, third, fourth }),
    );
    return {};
  });
  const entries = [defineGenerate(stage, scratch(offset)), defineIntersect(stage, scratch(offset), groups), shade];
  return {
    module: compileWasm(program, entries),
    memory: program.arena.memory,
    samples: stage.frame.samples,
    waveSize: WAVE_SIZE,
    columns: {
      radiance: triple((channel) => offset + RAYS.offsetOf('radiance', channel)),
      unresolvedRays: offset + RAYS.offsetOf('unresolvedRays'),
      metUndefined: offset + RAYS.offsetOf('metUndefined'),
    },
  };
}
