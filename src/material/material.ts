/** A material: a field for each property, and what can be known of those before any point is shaded. */

import { type Field, float, mix } from '../field/algebra.js';
import { reachable } from '../field/graph.js';
import { partsOf } from '../field/kernel/signature.js';
import type { Procedure } from '../field/kernel/syntax.js';
import { Vector } from '../field/vector.js';
import { perAxis } from '../support/schemas.js';
import type { ShadingContext } from './context.js';
import type { PropertyName } from './properties.js';
import { mapProperties, type Properties, ROWS } from './properties.js';

/** A material as it was written, before its noises are filtered. */
export interface MaterialFields extends Properties {
  /**
   * Bumps rise along the normal plus this tangent. It is 0 unless the material was made in a space that has been
   * stretched, where that space's normal is not the surface's.
   */
  readonly bumpLean: Vector;
}

/** The code for a material's varying properties and its bump, which others that differ only in constants share. */
export interface MaterialCode {
  readonly procedure: Procedure;
  /** These are set if a property of that stage varies. */
  readonly finish?: Procedure;
  readonly permeability?: Procedure;
  /** The contents of the material's constant buffer. */
  readonly constants: Float32Array;
  /** The smallest cell that the material asks for a mean normal over. It is infinite if it asks for none. */
  readonly finestCell: number;
  /** The same for its patterns that are laid out by the stock, in their own units. */
  readonly finestCellInStock: number;
}

export interface Material extends MaterialFields {
  /** The inputs that its fields are built on. */
  readonly context: ShadingContext;
  /** Set if it is a mesh file's material, with no change. */
  readonly isOwn?: boolean;
  /** The renderer's code for it. A material that is all constants has none. */
  readonly code?: MaterialCode;
}

/** Rougher glass scatters light widely enough to be sampled as any surface is. */
export const MOST_CLEAR_ROUGHNESS = 0.15;

export const fieldsOf = (value: Field | Vector): Field[] => partsOf(value) as Field[];

export const isConstant = (value: Field | Vector): boolean => partsOf(value).every((part) => part.isConstant);

export const isEverywhere = (value: Field | Vector, constant: number): boolean =>
  partsOf(value).every((part) => part.is(constant));

export const allFieldsOf = (material: Properties): Field[] => ROWS.flatMap(([name]) => fieldsOf(material[name]));

export function withDefaults(given: Partial<MaterialFields>): MaterialFields {
  // Only light that gets inside can be absorbed, so absorption asks for glass.
  const isGlass = given.transmission ? !given.transmission.is(0) : given.absorption !== undefined;
  const stated = { has: (name: string) => name in given, isGlass };
  const defaults = ROWS.map(([name, property]) => {
    const value = property.default(stated);
    return [name, property.kind === 'vector' ? Vector.of(perAxis(value)) : float(value as number)];
  });
  return { ...Object.fromEntries(defaults), bumpLean: Vector.all(0), ...given };
}

/** A property that must be constant cannot be blended. It matters most to glass, so it is taken from that. */
export function mixed(first: MaterialFields, second: MaterialFields, mask: Field): MaterialFields {
  const glassier = !isGlass(first) && isGlass(second) ? second : first;
  const blend = (from: Field, to: Field): Field => (from.key === to.key ? to : mix(from, to, mask));
  const [near, far] = [first.bump.is(0) ? second : first, second.bump.is(0) ? first : second];
  const bumpLean = near.bumpLean.map((part, axis) => blend(part, far.bumpLean.parts[axis]));
  return mapProperties({ ...first, bumpLean }, (from, { use, within }, name, channel) => {
    // A layer that only one side has keeps its own colour and roughness as it thins out.
    const lacks = (side: MaterialFields): boolean =>
      Boolean(within && isEverywhere(side[within.name as PropertyName], 0));
    if (lacks(second)) return from;
    const to = fieldsOf((use ? second : glassier)[name])[channel];
    return !use || lacks(first) ? to : blend(from, to);
  });
}

/** Whether any of a material's fields reads one of `inputs`. */
export function reads(material: MaterialFields, inputs: readonly Field[]): boolean {
  const used = reachable([...allFieldsOf(material), ...material.bumpLean.parts]);
  return inputs.some((input) => used.has(input));
}

/** The material with no direction where nothing follows it, since a direction that varies costs a procedure. */
export function withoutIdleDirections(material: MaterialFields): MaterialFields {
  const usual = withDefaults({});
  return mapProperties(material, (part, { isDirection, within }, name, channel) =>
    isDirection && isEverywhere(material[within?.name as PropertyName], 0) ? fieldsOf(usual[name])[channel] : part,
  );
}

/** Whether the shading normal is the surface's own everywhere. */
export const isFlat = ({ bump, tilt }: Properties): boolean => Number.isFinite(bump.constant) && isEverywhere(tilt, 0);

export const isGlass = ({ transmission }: Properties): boolean => !transmission.is(0);

export const emitsLight = ({ emission }: Pick<Properties, 'emission'>): boolean => !isEverywhere(emission, 0);

/** Whether some rays may go on as if the surface were not there. */
export const hasOpacity = ({ opacity }: Properties): boolean => !((opacity.constant ?? 0) >= 1);

const mayBePositive = (value: Field | Vector): boolean => partsOf(value).some((part) => !((part.constant ?? 1) <= 0));

export const hasSubsurface = ({ subsurface }: Properties): boolean => mayBePositive(subsurface);

export const absorbsLight = ({ absorption }: Properties): boolean => mayBePositive(absorption);

/** Whether a ray can get into an object that has this material. */
export const showsInside = (material: Properties): boolean =>
  isGlass(material) || hasSubsurface(material) || hasOpacity(material);

/** An emitter never is, because a shadow ray that is aimed at it must stop there. */
export const mayBeClear = (material: Properties): boolean =>
  isGlass(material) && !emitsLight(material) && (material.roughness.constant ?? 0) <= MOST_CLEAR_ROUGHNESS;

/** What the material has that a surface in an engine cannot hold, in words. */
export const lossesOf = (material: Properties): string[] =>
  ROWS.flatMap(([name, { loss }]) => (loss && mayBePositive(material[name]) ? [loss] : []));
