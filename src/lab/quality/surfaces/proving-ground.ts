/**
 * The measures that a flat slice hides. A pattern is laid on ripples, over a box's edges and on a distant floor, and is
 * evaluated there by the renderer's own code, with its mean normals and its filter.
 */

import { noiseArgument } from '../../../export/texture/slice.js';
import type { Triple } from '../../../field/vector.js';
import type { Material } from '../../../material/material.js';
import type { Spread } from '../../../noise/figures/statistics.js';
import type { FullRecipe } from '../../../noise/recipe.js';
import { modelFrom } from '../../../scene/in-memory.js';
import type { Blank } from '../../../scene/objects/blanks.js';
import { wearing } from '../../../scene/objects/read.js';
import { R2_STEPS } from '../../../support/r2.js';
import type { Work } from '../../../support/work.js';
import { CONSTANT } from '../examine.js';
import { momentsOf } from '../samples.js';
import { type Caster, casterFor, type Hits } from './caster.js';

/** Each is a value, or the reason that there is none. */
export type GroundFindings = Readonly<Record<'roughening' | 'edgeJump' | 'brightnessShift', number | string>>;

export const withoutGround = (reason: string): GroundFindings => ({
  roughening: reason,
  edgeJump: reason,
  brightnessShift: reason,
});

/** Picks one number from the colour of each hit. */
export type Channel = (colors: Float32Array) => Float32Array;

// All lengths from here on are in cells. The surfaces are stacked, and each ray starts just above its own.
const LEVELS = { ripples: 0, plane: 2, floor: 4, box: 16 };
const STEEPEST_SLOPE = 0.7;
/** It reaches no further from the origin than the other measures do, since a user's function may end there. */
const BOX = { side: 16, length: 512 };
/** The side of the square that is sampled on each plane. */
const SPAN = 256;
const PLACES = { slopes: 8192, edges: 4096, floor: 32_768 };
/** The step of a finite difference. */
const STEP = 1 / 128;
/** How far from an edge each face is sampled. Float32 can just tell the two faces apart there. */
const INSET = 2 ** -14;
/** At this spacing of samples, every octave that may fade has faded. */
const DISTANT_SPACING = 32;
/** A change of brightness is corrected for this much chance. */
const STANDARD_ERRORS = 2;
const RAYS_PER_PAUSE = 4096;

/** A rotation that lays no face or edge along the lattice, where a noise's contrast is not its usual one. */
const OBLIQUE = 'vec3(dot(p, vec3(2, -3, 6)), dot(p, vec3(6, -2, -3)), dot(p, vec3(3, 6, 2))) / 7';

function surfacesFor(cell: number): object[] {
  const waves = (2 * Math.PI) / cell;
  const at = (level: number): number[] => [0, level * cell, 0];
  return [
    { shape: 'plane', displace: `${STEEPEST_SLOPE / waves} * sin(${waves} * p.x) * sin(${waves} * p.z)` },
    { shape: 'plane', translate: at(LEVELS.plane) },
    { shape: 'box', translate: at(LEVELS.box), size: [BOX.side, BOX.side, BOX.length].map((side) => side * cell) },
    { shape: 'plane', translate: at(LEVELS.floor) },
  ];
}

const meanSquare = (values: Float32Array): number =>
  values.reduce((total, value) => total + value * value, 0) / values.length;

class Ground {
  constructor(
    private readonly caster: Caster,
    private readonly cell: number,
  ) {}

  private *cast(
    count: number,
    rayAt: (index: number) => { origin: Triple; direction: Triple },
    spacing = 0,
  ): Work<Hits> {
    const blank = (rays: number): Float32Array => new Float32Array(3 * rays);
    const hits = { positions: blank(count), normals: blank(count), colors: blank(count) };
    for (let first = 0; first < count; first += RAYS_PER_PAUSE) {
      const origins = blank(RAYS_PER_PAUSE);
      const directions = blank(RAYS_PER_PAUSE);
      for (let ray = 0; ray < RAYS_PER_PAUSE; ray++) {
        const { origin, direction } = rayAt(first + ray);
        for (let axis = 0; axis < 3; axis++) origins[3 * ray + axis] = origin[axis] * this.cell;
        directions.set(direction, 3 * ray);
      }
      const found = this.caster(origins, directions, spacing * this.cell);
      for (const name of ['positions', 'normals', 'colors'] as const) hits[name].set(found[name], 3 * first);
      yield;
    }
    return hits;
  }

  /** Looks straight down at places that are spread evenly over a plane, each moved by `shift` along x and z. */
  private lookDown(level: number, count: number, shift = [0, 0], spacing = 0): Work<Hits> {
    const along = (index: number, axis: number): number => (((index * R2_STEPS[axis]) % 1) - 0.5) * SPAN + shift[axis];
    const originAt = (index: number): Triple => [along(index, 0), level + 1, along(index, 1)];
    return this.cast(count, (index) => ({ origin: originAt(index), direction: [0, -1, 0] }), spacing);
  }

  /** The root mean square of the pattern's gradient within the surface. */
  private *slopeOn(level: number, channel: Channel): Work<number> {
    const here = yield* this.lookDown(level, PLACES.slopes);
    const values = channel(here.colors);
    const alongX = channel((yield* this.lookDown(level, PLACES.slopes, [STEP, 0])).colors);
    const alongZ = channel((yield* this.lookDown(level, PLACES.slopes, [0, STEP])).colors);
    const slopes = values.map((value, i) => {
      const byX = (alongX[i] - value) / STEP;
      const byZ = (alongZ[i] - value) / STEP;
      // A step seen from above is longer on a slope. This term takes that out, by the surface's inverse metric.
      const uphill = byX * here.normals[3 * i] + byZ * here.normals[3 * i + 2];
      return Math.sqrt(byX * byX + byZ * byZ - uphill * uphill);
    });
    return Math.sqrt(meanSquare(slopes));
  }

  *roughening(channel: Channel): Work<number> {
    return (yield* this.slopeOn(LEVELS.ripples, channel)) / (yield* this.slopeOn(LEVELS.plane, channel));
  }

  /** The pattern at the box's four long edges, on the faces across axis 0 or 1. */
  private *atEdges(axis: number, channel: Channel): Work<Float32Array> {
    const { colors } = yield* this.cast(PLACES.edges, (index) => {
      const signs = [1 - 2 * (index & 1), 1 - (index & 2)];
      const [x, y] = signs.map((sign, i) => sign * (BOX.side / 2 + (i === axis ? 1 : -INSET)));
      const z = ((index + 0.5) / PLACES.edges - 0.5) * (BOX.length - BOX.side);
      return { origin: [x, LEVELS.box + y, z], direction: [axis === 0 ? -signs[0] : 0, axis === 1 ? -signs[1] : 0, 0] };
    });
    return channel(colors);
  }

  *edgeJump(channel: Channel): Work<number> {
    const side = yield* this.atEdges(0, channel);
    const top = yield* this.atEdges(1, channel);
    const jump = Math.sqrt(meanSquare(side.map((value, i) => value - top[i]))) / momentsOf(side, top).deviation;
    // Later digits would show only the gap between the two samples.
    return Number(jump.toFixed(2));
  }

  /** The largest share by which the mean of any of `channels` changes, between a floor near by and the same far away. */
  *brightnessShift(channels: readonly Channel[]): Work<number> {
    const near = yield* this.lookDown(LEVELS.floor, PLACES.floor);
    const far = yield* this.lookDown(LEVELS.floor, PLACES.floor, undefined, DISTANT_SPACING);
    const shifts = channels.map((channel) => {
      const [before, after] = [near, far].map(({ colors }) => channel(colors));
      const { mean, deviation } = momentsOf(after.map((value, i) => value - before[i]));
      const chance = (STANDARD_ERRORS * deviation) / Math.sqrt(PLACES.floor);
      return Math.abs(mean) <= chance ? 0 : Math.sqrt(mean ** 2 - chance ** 2) / Math.abs(momentsOf(before).mean);
    });
    return Math.max(...shifts);
  }

  *findings(pattern: Channel, brightnesses: readonly Channel[]): Work<GroundFindings> {
    const orReason = (value: number): number | string =>
      Number.isFinite(value) ? value : 'the pattern is constant or not finite on the surfaces that test this';
    return {
      roughening: orReason(yield* this.roughening(pattern)),
      edgeJump: orReason(yield* this.edgeJump(pattern)),
      brightnessShift:
        brightnesses.length > 0 ? orReason(yield* this.brightnessShift(brightnesses)) : 'a height has no brightness',
    };
  }
}

export const channelAt =
  (index: number): Channel =>
  (colors) =>
    new Float32Array(colors.length / 3).map((_, ray) => colors[3 * ray + index]);

/** `mean` and `deviation` are the noise's own. */
export function* proveNoise(recipe: FullRecipe, { mean, deviation }: Spread): Work<GroundFindings> {
  if (recipe.dimensions < 3) return withoutGround(`a ${recipe.dimensions}D noise lies on no other surface`);
  if (!(deviation > 0)) return withoutGround(CONSTANT);
  const at = (place: string): string => `noise(${noiseArgument(recipe.dimensions, place)})`;
  const standardized = (place: string): string => `(${at(place)} - ${mean}) / ${deviation}`;
  // A floor lies along the lattice, as it does in most scenes. Each use has its own place, and so its own filter.
  const grey = `1 + ${standardized('p')} / 4`;
  const spots = `${standardized('p + vec3(0.5, 0, 0)')} > 1 ? 1 : 0`;
  const turbulence = `turbulence(${noiseArgument(recipe.dimensions, 'p + vec3(0, 0, 0.5)')}, 1)`;
  const surfaces = surfacesFor(1).map((surface, i, { length }) => ({
    ...surface,
    material: { emission: i < length - 1 ? at(`${OBLIQUE} + 0.37`) : [grey, spots, turbulence] },
  }));
  const { objects, inputs } = modelFrom({ objects: surfaces }, recipe);
  const ground = new Ground(yield* casterFor(objects, inputs), 1);
  return yield* ground.findings(channelAt(0), [0, 1, 2].map(channelAt));
}

/** `cell` is in the material's own units. A `channel` that is a height has no brightness. */
export function* proveMaterial(
  material: Material,
  { stretch }: Blank,
  cell: number,
  channel: Channel,
  isHeight: boolean,
): Work<GroundFindings> {
  const { objects, inputs } = modelFrom({ objects: surfacesFor(cell) });
  const dressed = objects.map((object) => ({
    ...wearing(object, material),
    blankOf: () => ({ ...object.blankOf(0), stretch }),
  }));
  const ground = new Ground(yield* casterFor(dressed, inputs), cell);
  return yield* ground.findings(channel, isHeight ? [] : [channel]);
}
