/** A material on a flat surface, away from any object, as plain fields of a place. */
import { type Field, float } from '../../field/algebra.js';
import { gradient } from '../../field/derivative.js';
import type { Node } from '../../field/graph.js';
import { rewriter } from '../../field/placeholder.js';
import type { Vector } from '../../field/vector.js';
import { filledFrom } from '../../geometry/mean-normals/request.js';
import type { MaterialFields, SurfaceInputs } from '../../render/material.js';
import { filterOf } from './build.js';

/** `normal` is a unit vector, and `footprint` spans one sample. */
export type FlatPlace = Pick<SurfaceInputs, 'position' | 'normal' | 'footprint'> & { readonly view: Vector };

/** Each property is in the range that the renderer gives it. `normal` is the unit shading normal, and `height` the bump. */
export interface FlatMaterial {
  readonly color: Vector;
  readonly emission: Vector;
  readonly normal: Vector;
  readonly height: Field;
  readonly roughness: Field;
  readonly metallic: Field;
  readonly specular: Field;
  readonly transmission: Field;
  readonly opacity: Field;
  readonly ior: Field;
}

/** It is the first copy of an object that has not been moved. */
function placing(inputs: SurfaceInputs, place: FlatPlace): (field: Field) => Field {
  const partsOf = ({ position, normal, footprint, view }: FlatPlace): Field[] =>
    [position, normal, ...footprint, view].flatMap(({ parts }) => parts);
  const { index, toWorld, origin, view } = inputs.placement;
  const given = partsOf(place);
  const values = new Map<Node, Field>([
    ...partsOf({ ...inputs, view }).map((part, i): [Node, Field] => [part, given[i]]),
    ...[index, ...origin.parts].map((part): [Node, Field] => [part, float(0)]),
    ...toWorld.flatMap((row, i) => row.parts.map((part, j): [Node, Field] => [part, float(Number(i === j))])),
  ]);
  return rewriter((node) => values.get(node));
}

export function onFlat(material: MaterialFields, inputs: SurfaceInputs, place: FlatPlace): FlatMaterial {
  const filter = filterOf(material, { isGlass: !material.transmission.is(0), path: ['material'] });
  const fill = filledFrom(() => inputs.normal);
  const placed = placing(inputs, place);
  const own = (field: Field): Field => placed(fill(filter(field)));
  const slope = gradient(fill(filter(material.bump)), inputs.position).flatten(inputs.normal);
  return {
    color: material.color.map((part) => own(part).max(0)),
    emission: material.emission.map(own),
    normal: material.bump.isConstant ? place.normal : inputs.normal.minus(slope).normalize().map(placed),
    height: own(material.bump),
    roughness: own(material.roughness).clamp(),
    metallic: own(material.metallic).clamp(),
    specular: own(material.specular).clamp(),
    transmission: own(material.transmission).clamp(),
    opacity: own(material.opacity).clamp(),
    ior: material.ior,
  };
}
