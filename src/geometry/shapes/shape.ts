import type * as z from 'zod';
import type { Field } from '../../field/algebra.js';
import type { OutputsOf } from '../../field/kernel/signature.js';
import type { Formula } from '../../field/language/definition.js';
import type { Triple, Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';
import type { Box } from '../box.js';
import type { INTERSECT } from '../geometry.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Reach } from '../mesh/reach.js';
import type { MeshSource, Survey } from '../mesh/source.js';
import type { Transform } from '../transform.js';
import type { Layout } from './layout.js';

/**
 * An analytic shape, with a closed-form intersection. One copy of its code serves every object of the shape, whatever
 * its `size`.
 */
export interface ClosedForm {
  readonly name: string;
  intersect(origin: Vector, direction: Vector, size: Vector): OutputsOf<typeof INTERSECT>;
  /**
   * Gives the normal, and snaps the position exactly onto the surface, so that `floor(p.y)` is steady across a flat
   * face.
   */
  computeInteraction(position: Vector, size: Vector): { position: Vector; normal: Vector };
  /** The mean of its normals within about `cell` of `position`. */
  meanNormal(position: Vector, size: Vector, cell: Field): Vector;
}

/** An implicit solid: the region where `field` is negative. */
export interface Solid {
  readonly kind: 'solid';
  readonly field: Field;
  /** The unit normal, also off the surface. The default is the field's normalised gradient. */
  readonly normal?: Vector;
  /**
   * The mean normal over `cell` that displacement uses, which is also smooth off the surface. The default comes from a
   * grid.
   */
  meanNormal?(cell: number): Vector;
  readonly bounds: Box;
  /** Whether the solid is unbounded, so that `bounds` only limits how far rays are followed. */
  readonly isEndless?: boolean;
  /** Whether `bounds` clips the solid, and does not just enclose it. */
  readonly isCut?: boolean;
  readonly isDisplaced?: boolean;
  /** Whether the field is any that a user wrote, whose gradient may be wrong on its surface. */
  readonly isFree?: boolean;
  /**
   * The depth under the surface at which the normal is first discontinuous: 0 for a sharp edge, and absent if there is
   * no crease.
   */
  readonly creaseDepth?: number;
  /** Whether the solid is a sphere that fills its bounds, so that as an emitter it can be sampled more tightly. */
  readonly isBall?: boolean;
  /** Set for a combination or a displaced solid, whose bounds say little of its surface. */
  readonly layout?: Layout;
  /** Its triangles, with this many `segments` to a full turn. They need be right only within `region`. */
  tessellate?(segments: number, region: Box): Mesh;
  /** The analytic form, if the solid has one. It is much faster than sphere tracing. */
  readonly exact?: { readonly form: ClosedForm; readonly size: Triple };
}

export const MOST_TRIANGLES = 12_000_000;

interface MeshPrototype {
  /** The transforms of its instances, in the shape's space. Default: one instance, untransformed. */
  readonly transforms?: readonly Transform[];
  build(): Work<Mesh>;
}

export interface MeshShape {
  readonly kind: 'mesh';
  /** The count of stored triangles. A prototype counts once, however many instances it has. */
  readonly triangles: number;
  /** The count with every instance, if it may differ. */
  readonly allTriangles?: number;
  readonly bounds: Box;
  /** How far the vertices of a file's mesh reach, before subdivision and displacement. */
  readonly reach?: Reach;
  /** The transform back to the file's own place and size, if it was fitted. */
  readonly unfit?: Transform;
  readonly hasCreases?: boolean;
  /** Set if some of the file's faces were turned to face outward. */
  readonly wasTurned?: boolean;
  readonly isPosed?: boolean;
  /** The mean normal over `cell` that displacement uses. The default comes from a pyramid of the triangles. */
  meanNormal?(cell: Field): Vector;
  readonly prototypes: readonly MeshPrototype[];
  /** The same triangles as one prototype, if they are in closed instances that may overlap, and are few enough. */
  merged?(): readonly MeshPrototype[] | undefined;
  /** Set if its triangles are those of a glTF file. */
  readonly file?: {
    readonly source: MeshSource;
    readonly fromFile: Transform;
    /** The same triangles as one prototype, with their `origins`. */
    traced(): readonly MeshPrototype[];
  };
  /** Set if no face may be cut away, even inside glass. */
  readonly keepsFaces?: boolean;
  /** Whether no prototype has a hole. */
  isClosed(): boolean;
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
