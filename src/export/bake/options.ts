import * as z from 'zod';
import type { DefaultOutput } from '../../io/output-set.js';
import type { LoadOptions } from '../../scene/load.js';
import { SUPERVISION_OPTIONS, type Supervision } from '../../support/supervision.js';

export interface BakeOptions extends Pick<LoadOptions, 'noise' | 'set' | 'up' | 'folder'>, Supervision, DefaultOutput {
  /** A `.glb` file to write, a `.3mf` to print in colour, or an `.stl`, `.ply` or `.obj` for the shape alone. Without it, a GLB is only returned. */
  readonly output?: string | URL;
  /** One of the scene's objects, counted from 0. Default: all that have an end. */
  readonly object?: number;
  /** Replaces the objects' material: a built-in one, one that the scene names, or a material. A bare model's default is `marble`. */
  readonly material?: LoadOptions['material'];
  /** The side of the maps, in texels. Default 2048. */
  readonly size?: number;
  /** The most triangles in all. By default a mesh keeps its own. */
  readonly triangles?: number;
  /** Also bakes how much of the sky the object hides from itself. */
  readonly occlusion?: boolean;
  /** Also writes each map beside the output, as `<output>.<map>.png`. */
  readonly maps?: boolean;
  /** Also writes the vertex attributes `_CURVATURE`, `_OCCLUSION` and `_MEAN_NORMAL`, which an exported shader takes. */
  readonly attributes?: boolean;
  /** Default: one for each core. It has no effect on the result. */
  readonly threads?: number;
}

export interface Baked {
  /** The contents of the model's file. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The files that were written: the model, and then any maps. */
  readonly files: readonly string[];
  /** In all, with every copy. */
  readonly triangles: number;
  /** Its extent along the file's x, y and z, and the unit that the file is read in. A PLY or OBJ from a scene with no `units` has none. */
  readonly dimensions: readonly [number, number, number];
  readonly units?: 'm' | 'cm' | 'mm' | 'in';
  /** The side of the maps in texels, if it has any. */
  readonly size?: number;
  /** The texels and vertices at which an expression was NaN or infinite. */
  readonly nonFiniteSamples: number;
}

/** @internal */
export const BAKE_OPTIONS = [
  ...(['output', 'object', 'material', 'size', 'triangles', 'occlusion', 'maps', 'attributes', 'threads'] as const),
  ...(['noise', 'set', 'up', 'folder', ...SUPERVISION_OPTIONS] as const),
];

/** @internal */
export const BAKE_LIMITS = { size: 8192, triangles: 2_000_000, solids: 256, pieces: 4096 } as const;

/** @internal */
export const bakeSchema = z.strictObject({
  object: z.number().int().min(0).optional(),
  size: z.number().int().min(16).max(BAKE_LIMITS.size).default(2048),
  triangles: z.number().int().min(4).max(BAKE_LIMITS.triangles).optional(),
  occlusion: z.boolean().default(false),
  maps: z.boolean().default(false),
  attributes: z.boolean().default(false),
});
