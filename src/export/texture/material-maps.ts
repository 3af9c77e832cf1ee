/** Draws the maps of a whole material on a plane, so that they tile. */
import type { Field } from '../../field/algebra.js';
import { compileBatch } from '../../field/backend/wasm/batch.js';
import { Vector } from '../../field/vector.js';
import type { Image } from '../../io/image/image.js';
import { looseContext } from '../../material/context.js';
import { fieldsOf, isConstant, isEverywhere, type Material } from '../../material/material.js';
import { type PROPERTIES, type Property, type PropertyName, ROWS } from '../../material/properties.js';
import { forEngines, surfaceOnPlane } from '../../material/surface.js';
import type { Work } from '../../support/work.js';
import { type Source, tiled } from './seams.js';
import type { Slice } from './slice.js';

type Mapped = {
  [Name in PropertyName]: (typeof PROPERTIES)[Name] extends { map: unknown } ? Name : never;
}[PropertyName];
export type MapName = 'normal' | 'height' | Exclude<Mapped, 'bump'>;

export interface MaterialMaps {
  readonly maps: Partial<Record<MapName, Image>>;
  readonly nonFiniteSamples: number;
}

/** The places of a pixel's samples. */
const SAMPLES = [
  [0.25, 0.25],
  [0.75, 0.25],
  [0.25, 0.75],
  [0.75, 0.75],
];
/** With the bands that are drawn to find and blend the seams, this many pixels are drawn for each one. */
const WORK_PER_PIXEL = 2.85;

/** Some maps are always made, and the others only if the material has that property. */
export function fieldsOfMaps(material: Material, slice: Slice, position: Vector): Map<MapName, Field[]> {
  const [normal, across, up] = [slice.normal, slice.across, slice.up].map((axis) => Vector.of(axis));
  const footprint = [across.times(slice.spacing[0] / 2), up.times(slice.spacing[1] / 2)] as const;
  const surface = forEngines(surfaceOnPlane(material, looseContext({ position, normal, footprint, view: normal })));
  const mapsOf = (isMade: (value: Field | Vector, map: Property['map']) => boolean): [MapName, Field[]][] =>
    ROWS.filter(([name, { map }]) => isMade(material[name], map)).map(([name, { exportedAs = name }]) => [
      exportedAs as MapName,
      fieldsOf(surface[name]),
    ]);
  const [color, ...usual] = mapsOf((_, map) => map === 'always');
  const optional = mapsOf(
    (value, map) =>
      typeof map === 'object' && !(map.unless === 'constant' ? isConstant(value) : isEverywhere(value, map.unless)),
  );
  // Red is across and green is up, as OpenGL and glTF have them.
  const tilted = [across, up, normal].map((axis) => axis.dot(surface.bumped));
  return new Map([color, ['normal', tilted], ...usual, ...optional]);
}

/** A sample that is not finite counts as 0. */
function sourceOf(
  { origin, across, up, spacing, height }: Slice,
  position: Vector,
  fields: readonly Field[],
  onFault: () => void,
): Source {
  const evaluate = compileBatch([position.parts], fields);
  const channels = fields.length;
  return (first, row, count) => {
    const points = new Float32Array(3 * SAMPLES.length * count);
    for (let sample = 0; sample < SAMPLES.length * count; sample++) {
      const [x, y] = SAMPLES[sample % SAMPLES.length];
      const run = (first + Math.floor(sample / SAMPLES.length) + x) * spacing[0];
      const rise = (height - row - y) * spacing[1];
      for (let axis = 0; axis < 3; axis++)
        points[3 * sample + axis] = origin[axis] + run * across[axis] + rise * up[axis];
    }
    const samples = new Float32Array(SAMPLES.length * count * channels);
    evaluate(samples, [points]);
    const means = new Float32Array(count * channels);
    for (let sample = 0; sample < SAMPLES.length * count; sample++) {
      const at = Math.floor(sample / SAMPLES.length) * channels;
      for (let channel = 0; channel < channels; channel++) {
        const value = samples[sample * channels + channel];
        if (Number.isFinite(value)) means[at + channel] += value / SAMPLES.length;
        else onFault();
      }
    }
    return means;
  };
}

function imageOf(name: MapName, pixels: Float32Array, { width, height }: Slice): Image {
  const image = { width, height, pixels, isGrey: pixels.length === width * height };
  if (name === 'color' || name === 'emission') return image;
  if (name === 'height') {
    const [least, most] = [Math.min, Math.max].map((pick) => pixels.reduce((a, b) => pick(a, b)));
    return { ...image, range: [least, most > least ? most : least + 1] };
  }
  for (let at = 0; name === 'normal' && at < pixels.length; at += 3) {
    const length = Math.hypot(pixels[at], pixels[at + 1], pixels[at + 2]) || 1;
    for (let i = at; i < at + 3; i++) pixels[i] = 0.5 + (0.5 * pixels[i]) / length;
  }
  return { ...image, range: [0, 1] };
}

export function* drawMaps(
  maps: ReadonlyMap<MapName, Field[]>,
  slice: Slice,
  position: Vector,
  onFraction: (fraction: number) => void,
): Work<MaterialMaps> {
  const { width, height } = slice;
  const channels = [...maps].flatMap(([name, fields]) => fields.map(() => name));
  // Height is in the scene's units, and the normal already stands for it.
  const weights = channels.map((name) => Number(name !== 'height'));
  let nonFiniteSamples = 0;
  let drawn = 0;
  const plain = sourceOf(slice, position, [...maps.values()].flat(), () => nonFiniteSamples++);
  const counted: Source = (column, row, count) => {
    drawn += count;
    onFraction(Math.min(1, drawn / (WORK_PER_PIXEL * width * height)));
    return plain(column, row, count);
  };
  const rowAt = yield* tiled(counted, { width, height, weights });
  const planes = [...maps].map(([name, { length }]) => ({
    name,
    length,
    first: channels.indexOf(name),
    pixels: new Float32Array(length * width * height),
  }));
  for (let row = 0; row < height; row++) {
    const values = rowAt(row);
    for (const { length, first, pixels } of planes)
      for (let i = 0; i < length * width; i++)
        pixels[row * length * width + i] = values[Math.floor(i / length) * channels.length + first + (i % length)];
    yield;
  }
  onFraction(1);
  return {
    maps: Object.fromEntries(planes.map(({ name, pixels }) => [name, imageOf(name, pixels, slice)])),
    nonFiniteSamples,
  };
}
