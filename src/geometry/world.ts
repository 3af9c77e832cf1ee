/** The objects of a scene in kernel memory. */

import { mat3 } from 'gl-matrix';
import type { Uniform } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import type { Triple } from '../field/vector.js';
import { perAxis } from '../support/schemas.js';
import type { Work } from '../support/work.js';
import { type Box, centeredBox, grown, magnitudeOf, radiusOf } from './box.js';
import type { Geometry } from './geometry.js';
import type { MeanNormalSource } from './mean-normals/source.js';
import { OBJECT, type ObjectNumbers, type ObjectRecord } from './object-record.js';
import type { PartFinder } from './parts.js';
import { defineTrace, type Hits, type Rays } from './trace.js';
import { rowOf, type Transform, UNMOVED, worldBounds } from './transform.js';

export interface WorldObject {
  readonly geometry: Geometry;
  readonly transform: Transform;
  /** The mean normals of the whole object, if its material asks for any. */
  readonly meanNormals?: MeanNormalSource;
  /** The address of its material's record. */
  readonly material: number;
  readonly stock?: number;
  /** For one of an object's several instances: the whole object's transform, and the instance's origin in its space. */
  readonly whole?: { readonly transform: Transform; readonly origin: Triple };
  readonly parts?: PartFinder;
  /** Set for the record of a part, which rays find only by way of its object. */
  readonly isPart?: boolean;
  /** Where the space of a part's material is within the object. */
  readonly materialSpace?: Transform;
  readonly drift?: Triple;
  readonly slack?: number;
  readonly copy?: number;
  readonly sceneOrigin?: Triple;
  /** Whether its material emits light. */
  readonly emits?: boolean;
  /** Whether next-event estimation samples that light. */
  readonly isSampled?: boolean;
  /** Whether any of it may be clear glass, which shadow rays pass through. */
  readonly mayBeClear?: boolean;
  /** Whether its opacity may be under 1. */
  readonly hasOpacity?: boolean;
  readonly hasSubsurface?: boolean;
  readonly hasInside?: boolean;
  readonly isCatcher?: boolean;
  readonly isHidden?: boolean;
  readonly id?: number;
  /** Its place among the objects whose insides paths keep track of, from 1. */
  readonly rank?: number;
}

export interface World {
  readonly objectCount: number;
  /** Whether no object is scaled, so that unit vectors keep their length in every space. */
  readonly isRigid: boolean;
  /** Whether any shape, or a walk under its surface, can give a ray a fault. */
  readonly mayFault: boolean;
  /** Whether some rays take far longer to trace than others, as they do through a BVH or a field. */
  readonly hasLongSearches: boolean;
  recordOf(number: Uniform): Uniform;
  objectAt(record: Uniform): ObjectRecord;
  trace(rays: Rays): Hits;
}

/** The greatest distance that a ray travels. Its square fits in float32. */
export const HORIZON = 1e18;
/**
 * Bounding boxes are padded by these fractions of their size and of their coordinates, so that rounding never puts a
 * hit outside its object's box.
 */
const SIZE_MARGIN = 1e-4;
const POSITION_MARGIN = 1e-6;

export function paddedBox(transform: Transform, bounds: Box): Box {
  const box = worldBounds(transform, bounds);
  return grown(box, radiusOf(box) * SIZE_MARGIN + magnitudeOf(box) * POSITION_MARGIN);
}

const boxOf = ({ geometry: { bounds }, transform }: WorldObject): Box =>
  bounds ? paddedBox(transform, bounds) : centeredBox(perAxis(HORIZON));

function numbersOf(object: WorldObject, index: number): ObjectNumbers {
  const { geometry, transform, meanNormals, material, whole, emits, isSampled, mayBeClear } = object;
  const outer = whole?.transform ?? transform;
  const fromPart = (object.materialSpace ?? UNMOVED).worldFromObject;
  const { low, high } = boxOf(object);
  return {
    low,
    high,
    toObjectX: rowOf(transform.objectFromWorld, 0),
    toObjectY: rowOf(transform.objectFromWorld, 1),
    toObjectZ: rowOf(transform.objectFromWorld, 2),
    toWorldX: rowOf(transform.worldFromObject, 0),
    toWorldY: rowOf(transform.worldFromObject, 1),
    toWorldZ: rowOf(transform.worldFromObject, 2),
    toWholeX: rowOf(outer.objectFromWorld, 0),
    toWholeY: rowOf(outer.objectFromWorld, 1),
    toWholeZ: rowOf(outer.objectFromWorld, 2),
    fromWholeX: rowOf(outer.worldFromObject, 0),
    fromWholeY: rowOf(outer.worldFromObject, 1),
    fromWholeZ: rowOf(outer.worldFromObject, 2),
    intersect: geometry.intersect,
    computeInteraction: geometry.computeInteraction,
    data: geometry.data,
    hasLift: Number(geometry.hasLift ?? false),
    meanNormal: meanNormals?.procedure ?? 0,
    meanNormalData: meanNormals?.data ?? 0,
    number: index + 1,
    origin: transform.origin,
    isNested: Number(whole !== undefined),
    originInWhole: whole?.origin ?? perAxis(0),
    findPart: object.parts?.procedure ?? 0,
    partData: object.parts?.data ?? 0,
    copy: object.copy ?? 0,
    sceneOrigin: object.sceneOrigin ?? outer.origin,
    fromPartX: rowOf(fromPart, 0),
    fromPartY: rowOf(fromPart, 1),
    fromPartZ: rowOf(fromPart, 2),
    drift: object.drift ?? perAxis(0),
    slack: object.slack ?? 0,
    material,
    stock: object.stock ?? 0,
    emits: Number(emits ?? false),
    isSampled: Number(isSampled ?? false),
    mayBeClear: Number(mayBeClear ?? false),
    hasOpacity: Number(object.hasOpacity ?? false),
    hasSubsurface: Number(object.hasSubsurface ?? false),
    hasInside: Number(object.hasInside ?? false),
    isCatcher: Number(object.isCatcher ?? false),
    isHidden: Number(object.isHidden ?? false),
    id: object.id ?? 0,
    rank: object.rank ?? 0,
  };
}

const isRigid = ({ worldFromObject, objectFromWorld }: Transform): boolean =>
  Array.from(mat3.transpose([], worldFromObject)).every((entry, i) => Math.abs(entry - objectFromWorld[i]) < 1e-9);

export function* buildWorld(program: Program, objects: readonly WorldObject[]): Work<World> {
  const records = objects.map(numbersOf);
  const first = OBJECT.place(program.arena, records);
  const layout = OBJECT.knowing(records);
  const targets = objects
    .map(({ geometry }, i) => ({
      geometry,
      numbers: records[i],
      address: first + i * OBJECT.bytes,
    }))
    .filter((_, i) => !objects[i].isPart);
  return {
    objectCount: objects.length,
    isRigid: objects.every(({ transform }) => isRigid(transform)),
    mayFault: objects.some(({ geometry, hasSubsurface }) => geometry.mayFault || hasSubsurface),
    hasLongSearches: objects.some(({ geometry }) => !geometry.inline),
    recordOf: (number) => number.times(OBJECT.bytes).plus(first - OBJECT.bytes),
    objectAt: (record) => layout.at(record),
    trace: yield* defineTrace(program, targets, layout),
  };
}
