/** Draws the maps of a whole material on a plane, so that they tile. */

import type { Field } from '../../field/algebra.js';
import type { Helpers } from '../../field/backend/wasm/turns.js';
import { Vector } from '../../field/vector.js';
import type { Image } from '../../io/image/image.js';
import { looseContext } from '../../material/context.js';
import { allFieldsOf, fieldsOf, isConstant, isEverywhere, type Material } from '../../material/material.js';
import { type PROPERTIES, type Property, type PropertyName, ROWS } from '../../material/properties.js';
import { forEngines, surfaceOnPlane, usesOf } from '../../material/surface.js';
import type { Resampling } from '../../noise/antialiasing/filter.js';
import { filterFor } from '../../noise/antialiasing/filter.js';
import type { Work } from '../../support/work.js';
import { Repeating } from './repeating.js';
import type { Drawing, Slice } from './slice.js';
import { supersampled } from './supersampled.js';
import { drawTile } from './tiling.js';

type Mapped = {
  [Name in PropertyName]: (typeof PROPERTIES)[Name] extends { map: unknown } ? Name : never;
}[PropertyName];
export type MapName = 'normal' | 'height' | Exclude<Mapped, 'bump'>;

export interface MaterialMaps {
  readonly maps: Partial<Record<MapName, Image>>;
  readonly seamless: boolean;
  readonly nonFiniteSamples: number;
}

/** Some maps are always made, and the others only if the material has that property. */
export function fieldsOfMaps(material: Material, slice: Slice, resample?: Resampling): Map<MapName, Field[]> {
  const { position } = material.context;
  const [normal, across, up] = [slice.normal, slice.across, slice.up].map((axis) => Vector.of(axis));
  const footprint = [across.times(slice.spacing[0] / 2), up.times(slice.spacing[1] / 2)] as const;
  const surface = forEngines(
    surfaceOnPlane(material, looseContext({ position, normal, footprint, view: normal }), resample),
  );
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

function imageOf(name: MapName, pixels: Float32Array, { width, height }: Slice): Image {
  const image = { width, height, pixels, isGrey: pixels.length === width * height };
  if (name === 'color' || name === 'emission') return image;
  if (name === 'height') {
    let [least, most] = [Infinity, -Infinity];
    for (let i = 0; i < pixels.length; i++) [least, most] = [Math.min(least, pixels[i]), Math.max(most, pixels[i])];
    return { ...image, range: [least, most > least ? most : least + 1] };
  }
  for (let at = 0; name === 'normal' && at < pixels.length; at += 3) {
    const length = Math.sqrt(pixels[at] ** 2 + pixels[at + 1] ** 2 + pixels[at + 2] ** 2) || 1;
    for (let i = at; i < at + 3; i++) pixels[i] = 0.5 + (0.5 * pixels[i]) / length;
  }
  return { ...image, range: [0, 1] };
}

export function* drawMaps(
  material: Material,
  slice: Slice,
  helpers: Helpers,
  onFraction: (fraction: number) => void,
): Work<MaterialMaps> {
  const { position } = material.context;
  let nonFiniteSamples = 0;
  const drawingWith = (resample?: Resampling): Drawing => {
    const layers = [...fieldsOfMaps(material, slice, resample).values()];
    return supersampled(slice, position, layers, helpers, (count) => {
      nonFiniteSamples += count;
    });
  };
  const repeating = (): Drawing | undefined => {
    const noises = new Repeating(slice, position);
    const filtered = allFieldsOf(material).map(filterFor(usesOf(material, false), false, noises.resample));
    return noises.covers(filtered) ? drawingWith(noises.resample) : undefined;
  };
  const names = [...fieldsOfMaps(material, slice).keys()];
  // Height is in the scene's units, and the normal already stands for it.
  const weights = names.map((name) => Number(name !== 'height'));
  const { layers, seamless } = yield* drawTile({ plain: drawingWith(), repeating, weights }, slice, onFraction);
  return {
    maps: Object.fromEntries(names.map((name, i) => [name, imageOf(name, layers[i], slice)])),
    seamless,
    nonFiniteSamples,
  };
}
