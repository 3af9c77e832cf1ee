/** The images that a scene names, as functions of its expressions. */
import { type Field, select } from '../../field/algebra.js';
import { gradientBesideCalls } from '../../field/derivative.js';
import { define } from '../../field/language/define.js';
import { type Builtin, sized, type Value } from '../../field/language/value.js';
import type { Picture } from '../../field/picture/picture.js';
import { ALPHA } from '../../field/picture/texels.js';
import type { Site } from '../../noise/noise-space.js';

export interface NamedImage {
  readonly picture: Picture;
  /** Set if it has no alpha outside the unit square, as a decal must not. */
  readonly isDecal: boolean;
}

/** How far `place` moves across each tangent of the site's footprint. */
export function footprintAt(
  place: readonly Field[],
  { position, footprint = [] }: Pick<Site, 'position' | 'footprint'>,
): Field[][] {
  const slopes = place.map((part) => gradientBesideCalls(part, position));
  return footprint.map((tangent) => slopes.map((slope) => slope.dot(tangent)));
}

export function imageFunctions(images: ReadonlyMap<string, NamedImage>, site: Site): [string, Builtin][] {
  return [...images].flatMap(([name, { picture, isDecal }]): [string, Builtin][] => {
    const placeOf = (value: Value): readonly Field[] => sized(value, 2, 'the place in the image');
    const lookUp = (place: readonly Field[]): Field[] => picture.at(place, footprintAt(place, site));
    const alphaAt = (place: readonly Field[]): Field => {
      const alpha = lookUp(place)[ALPHA];
      const [u, v] = place.map((part) => part.minus(0.5).abs());
      return isDecal ? select(u.max(v).atMost(0.5), alpha, 0) : alpha;
    };
    return [
      [name, define(`${name}(q)`, "the image's linear colour", ([q]) => lookUp(placeOf(q)).slice(0, ALPHA))],
      [`${name}.alpha`, define(`${name}.alpha(q)`, "the image's alpha", ([q]) => [alphaAt(placeOf(q))])],
    ];
  });
}
