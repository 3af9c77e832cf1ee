/** The steps that a wave of rays goes through: generate and intersect, then shade and extend until every path ends. */
import { type Field, float, type Integer, integer } from '../field/algebra.js';
import { compileWasm } from '../field/backend/wasm/module.js';
import { EACH_LANE, LANES, laneNumbers, type Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import { Signature } from '../field/kernel/signature.js';
import { forRange, type Procedure, scratch } from '../field/kernel/statements.js';
import { HORIZON } from '../geometry/world.js';
import { cameraRay } from './camera.js';
import { FILTERS } from './filters.js';
import { RayRows } from './ray-rows.js';
import { pixelKey, pointInDimension, pointInPixel } from './sampler.js';
import { defineShadePacket, SHADE_PACKET } from './shade.js';
import { LAYER_SIZES, type Stage } from './stage.js';
import type { CompiledScene } from './tile-renderer.js';
import { freshPath, Groups, type RAY_KINDS, RAYS, Survivors, WAVE_SIZE } from './wave.js';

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
const EXTEND_WAVE = new Signature({ bounce: 'uniform' }, {});
const SHADE_WAVE = new Signature({ bounce: 'uniform' }, { goesOn: 'uniform' });

/** Apart from those of the bounces, which count up from 0. */
const LENS_DIMENSION = -2;

/** SIMD has no integer division. Floats are exact at these sizes. */
function divide(value: Integer, divisor: Uniform): [quotient: Integer, remainder: Integer] {
  const quotient = value.toFloat().plus(0.5).over(divisor.splat().toFloat()).toInteger();
  return [quotient, value.minus(quotient.times(divisor.splat()))];
}

function defineGenerate({ frame, camera, bounces }: Stage, rays: Uniform): Procedure {
  return GENERATE.define('generate', (wave) => {
    forRange(wave.count, LANES, (first) => {
      // Lanes past the end repeat the last ray, and the film leaves them out.
      const slot = first.splat().plus(laneNumbers());
      const last = wave.count.minus(1).splat();
      const [pixel, sampleInWave] = divide(slot.lessThan(last).choose(slot, last), wave.samples);
      const [row, column] = divide(pixel.plus(wave.firstPixel.splat()), wave.width);
      const x = column.plus(wave.left.splat());
      const y = row.plus(wave.top.splat());
      const sample = sampleInWave.plus(wave.firstSample.splat());
      const key = pixelKey(frame.seed, x, y);
      const within = frame.samples === 1 ? [0.5, 0.5] : FILTERS[frame.filter](pointInPixel(key, sample));
      const fromCenter = (place: Integer, size: number, axis: number): Field =>
        place
          .toFloat()
          .minus(size / 2)
          .plus(within[axis]);
      const onLens = () => pointInDimension(key, sample, integer(LENS_DIMENSION));
      const ray = cameraRay(camera, frame, fromCenter(x, frame.width, 0), fromCenter(y, frame.height, 1), onLens);
      const address = rays.plus(first.times(WORD_BYTES));
      RAYS.store(address, { ...ray, pixelKey: key, sample });
      if (bounces !== undefined) RAYS.store(address, freshPath());
    });
    return {};
  });
}

function defineIntersect({ world }: Stage, rays: Uniform, groups: Groups): Procedure {
  return INTERSECT_WAVE.define('intersect', ({ count }) => {
    forRange(count, LANES, (first) => {
      const row = rays.plus(first.times(WORD_BYTES));
      const { origin, direction } = RAYS.at(row);
      const { distance, primitiveId, faults, object } = world.trace({
        origin,
        direction,
        far: float(HORIZON),
        anyHit: uniform(0),
      });
      RAYS.store(row, { distance, primitiveId, faults });
      groups.add(
        EACH_LANE.map((lane) => row.plus(lane * WORD_BYTES)),
        object,
      );
    });
    return {};
  });
}

function defineExtend({ world, bounces = 0, glows, lighting }: Stage, survivors: Survivors, groups: Groups): Procedure {
  return EXTEND_WAVE.define('extend', ({ bounce }) => {
    // If only the sky can add to a path after its last bounce, any hit ends it.
    const anyHit = glows || lighting.lamps.hasBall ? uniform(0) : uniform(bounces).lessThan(bounce);
    survivors.drain((addresses) => {
      const rows = new RayRows(addresses);
      const { origin, direction } = rows.read('origin', 'direction');
      const { distance, primitiveId, faults, object } = world.trace({ origin, direction, far: float(HORIZON), anyHit });
      rows.write({ distance, primitiveId, faults });
      groups.add(addresses, object);
    });
    return {};
  });
}

export function compileStage(program: Program, stage: Stage): CompiledScene {
  const offset = program.reserveScratch(RAYS.bytes);
  const groups = new Groups(program, stage.world.objectCount);
  const survivors = new Survivors(program);
  const shadePacket = defineShadePacket(program, stage, survivors);
  const shade = SHADE_WAVE.define('shade', ({ bounce }) => {
    groups.drain((object, [first, second, third, fourth]) =>
      SHADE_PACKET.call(shadePacket, { object, bounce, first, second, third, fourth }),
    );
    return { goesOn: survivors.any() };
  });
  const entries = [
    defineGenerate(stage, scratch(offset)),
    defineIntersect(stage, scratch(offset), groups),
    shade,
    defineExtend(stage, survivors, groups),
  ];
  const columnsOf = (name: keyof typeof RAY_KINDS, length: number): number[] =>
    Array.from({ length }, (_, part) => offset + RAYS.offsetOf(name, part));
  return {
    module: compileWasm(program, entries),
    memory: program.arena.memory,
    samples: stage.frame.samples,
    waveSize: WAVE_SIZE,
    mayFault: stage.world.mayFault,
    columns: {
      layers: [columnsOf('radiance', 3), ...stage.layers.map((name) => columnsOf(name, LAYER_SIZES[name]))],
      unresolvedRays: offset + RAYS.offsetOf('unresolvedRays'),
      metUndefined: offset + RAYS.offsetOf('metUndefined'),
    },
  };
}
