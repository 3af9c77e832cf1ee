import type * as z from 'zod';
import type { Field } from '../../field/algebra.js';
import type { OutputsOf } from '../../field/kernel/signature.js';
import type { Formula } from '../../field/language/environment.js';
import type { Triple, Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';
import type { Box } from '../box.js';
import type { INTERSECT } from '../geometry.js';
import type { Mesh } from '../mesh/mesh.js';
import type { MeshSource, Survey } from '../mesh/source.js';
import type { Transform } from '../transform.js';

/** A closed-form intersection. One copy of its code serves every object of the shape, whatever its `size`. */
export interface ClosedForm {
  readonly name: string;
  intersect(origin: Vector, direction: Vector, size: Vector): OutputsOf<typeof INTERSECT>;
  /** Also moves the position exactly onto the surface, so that `floor(p.y)` is steady across a flat face. */
  computeInteraction(position: Vector, size: Vector): { position: Vector; normal: Vector };
  /** The mean of its normals within about `cell` of `position`. */
  meanNormal(position: Vector, size: Vector, cell: Field): Vector;
}

/** The places where `field` is negative. */
export interface Solid {
  readonly kind: 'solid';
  readonly field: Field;
  /** The unit normal, also off the surface. The default is the field's normalised gradient. */
  readonly normal?: Vector;
  /** For its displacement: the mean normal over `cell`, smooth also off the surface. The default is from a grid. */
  meanNormal?(cell: number): Vector;
  readonly bounds: Box;
  /** The bounds are only as far as rays are followed. */
  readonly isEndless?: boolean;
  /** The bounds cut the solid, and do not just hold it. */
  readonly isCut?: boolean;
  readonly isDisplaced?: boolean;
  /** How far under the surface the normal first jumps: 0 for a sharp edge, absent if it has no crease. */
  readonly creaseDepth?: number;
  /** Set if it is a ball that fills its bounds, which lets light from it be sampled more closely. */
  readonly isBall?: boolean;
  readonly exact?: { readonly form: ClosedForm; readonly size: Triple };
}

export const MOST_TRIANGLES = 12_000_000;

interface MeshPrototype {
  /** Where it is used, in the shape's space. Default: once, as it is. */
  readonly transforms?: readonly Transform[];
  build(): Work<Mesh>;
}

export interface MeshShape {
  readonly kind: 'mesh';
  /** Those that are stored, in which a piece counts once. */
  readonly triangles: number;
  readonly bounds: Box;
  readonly hasCreases?: boolean;
  /** For its displacement: the mean normal over `cell`. The default is from a pyramid of its triangles. */
  meanNormal?(cell: Field): Vector;
  readonly prototypes: readonly MeshPrototype[];
  survey(): Work<Survey>;
}

export type Shape = Solid | MeshShape;

export interface ShapeContext {
  readonly position: Vector;
  readonly isDisplaced: boolean;
  /** The contents of a mesh file that the scene names. */
  meshSource(file: string): MeshSource;
  /** The expression under one of the shape's keys, as a field of `position`. */
  field(key: string, formula: Formula): Field;
  /** Reports a fault in one of the shape's keys. */
  refuse(key: string, reason: string): never;
}

export interface ShapeKind<Keys extends z.ZodRawShape> {
  readonly summary: string;
  readonly keys: Keys;
  create(values: z.output<z.ZodObject<Keys>>, context: ShapeContext): Shape;
}

export const defineShape = <Keys extends z.ZodRawShape>(kind: ShapeKind<Keys>): ShapeKind<Keys> => kind;
