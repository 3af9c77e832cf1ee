/** The one evaluator of materials: from the fields that were written to the values at a point of a surface. */

import { type Field, largest, mix, select } from '../field/algebra.js';
import { gradient } from '../field/derivative.js';
import type { Vector } from '../field/vector.js';
import { filledFrom } from '../geometry/mean-normals/request.js';
import type { Resampling } from '../noise/antialiasing/filter.js';
import { filterFor } from '../noise/antialiasing/filter.js';
import type { Uses } from '../noise/antialiasing/linearity.js';
import { type ContextValues, inContext, type ShadingContext } from './context.js';
import { allFieldsOf, fieldsOf, isFlat, isGlass, type Material, type MaterialFields } from './material.js';
import { clamped, mapProperties, type Properties, ROWS } from './properties.js';

/** The properties at a point, and the shading normal, which has the bump and need not be a unit vector. */
export interface Surface extends Properties {
  readonly bumped: Vector;
}

/** Gloss that is weaker than this fades towards matte in what an engine is given. */
const FAINT_GLOSS = 0.2;

/** A material's fields by what is done with them, from which its noises' filters are chosen. */
export function usesOf(material: Properties, isGlass: boolean): Uses {
  const uses: Partial<Record<keyof Uses, Field[]>> = {};
  for (const [name, { use }] of ROWS) {
    if (use) uses[use(isGlass)] = [...(uses[use(isGlass)] ?? []), ...fieldsOf(material[name])];
  }
  return uses;
}

/** The surface of a filtered material, in terms of the inputs of `context`. `filled` supplies a field's mean normals. */
export function surfaceOf(
  material: MaterialFields,
  { position, normal }: ShadingContext,
  filled: (field: Field) => Field,
): Surface {
  const properties = mapProperties(material, filled);
  const { bump } = properties;
  const slope = gradient(bump, position);
  // The height itself has no effect, but is carried into the normal so that a NaN in it is caught.
  const tilt = slope.flatten(normal).plus(bump.minus(bump));
  return {
    ...properties,
    bumped: normal.times(material.bumpLean.dot(slope).plus(1)).minus(tilt).plus(properties.tilt),
  };
}

/** The surface of a material on a plane, as plain fields of `point`. Its shading normal is a unit vector. */
export function surfaceOnPlane(material: Material, point: ContextValues, resample?: Resampling): Surface {
  const { context } = material;
  const filtered = mapProperties(material, filterFor(usesOf(material, isGlass(material)), false, resample));
  const surface = surfaceOf(
    filtered,
    context,
    filledFrom(() => context.wear?.meanNormal ?? context.normal),
  );
  const bumped = isFlat(material) ? context.normal : surface.bumped.normalize();
  const placed = inContext(context, point, [...allFieldsOf(surface), ...bumped.parts]);
  return { ...mapProperties(surface, placed), bumped: bumped.map(placed) };
}

/**
 * Properties as glTF and engines mean them, in their ranges. There every surface has gloss unless it is told otherwise,
 * and most maps cannot tell it, so a matte surface is made fully rough. Our glass reflects whatever its `specular` is, and
 * theirs does not.
 */
export function forEngines<Given extends Properties<'scattering'>>(given: Given): Given {
  const properties = clamped(given);
  const { roughness, specular, metallic, transmission } = properties;
  const gloss = largest([specular, metallic, transmission]).over(FAINT_GLOSS);
  return {
    ...properties,
    roughness: select(gloss.lessThan(1), mix(1, roughness, gloss), roughness),
    specular: specular.max(transmission),
  };
}
