import type { Field } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import type { Box } from '../../geometry/box.js';
import type { FileMaterial } from '../../geometry/mesh/file-material.js';
import type { Block } from '../../geometry/pieces/of-blocks.js';
import type { placedPart } from '../../geometry/shapes/combine.js';
import type { Shape } from '../../geometry/shapes/shape.js';
import type { Transform } from '../../geometry/transform.js';
import type { ShadingContext } from '../../material/context.js';
import { InputError, type Path } from '../../support/input-error.js';
import type { Variables } from '../names/surface-names.js';
import type { MaterialReference, ObjectData } from '../schema.js';

/** A shape's bounds before displacement, and the blocks that it is made of if it is a solid. */
export interface Outline {
  readonly bounds: Box;
  readonly blocks?: readonly Block[];
}

/** A shape ready to compile. Objects that differ only in material and transform share one. */
export interface Form {
  readonly shape: Shape;
  readonly outline: Outline;
  /** A mesh's displacement, as a field of the scene's inputs. A solid's is already in its field. */
  readonly displacement?: Field;
  /** For a plain mesh: a text that is equal, in any scene or frame, only if its triangles are. */
  identity?(): string;
  /** About where the surface is, for framing. Absent for an endless shape. */
  readonly extent?: Box;
  readonly notices: readonly string[];
  /** The texture coordinates of any shape but a mesh from a file, which has its own. */
  uvAt?(position: Vector): Field[];
  /** Set if its file may have nodes, skins and animations. */
  readonly isFromGltf?: boolean;
  /** Set for a mesh whose file has none. */
  readonly lacksUvs?: boolean;
  /** The materials of its parts, whose labels count from 1. */
  readonly partMaterials?: readonly PartMaterial[];
  /** For a mesh from a file: what its triangles of each label have there. */
  readonly fileMaterials?: readonly (FileMaterial | undefined)[];
  /** A solid's label at each place. A mesh has one for each triangle. */
  readonly label?: Field;
  /** The parts of a union that is neither blended nor displaced, if some have materials. */
  readonly members?: readonly Member[];
}

/** A part in the space of its whole, with the labels that it may show. */
export type Member = ReturnType<typeof placedPart> & { readonly labels: readonly number[] };

export interface PartMaterial {
  readonly reference: MaterialReference;
  readonly path: Path;
  /** A solid's part has a place within its object, and may have a copy's number of its own. */
  readonly transform?: Transform;
  readonly variables?: Variables;
  readonly outline?: Outline;
  /** Set for a mesh that is a part. */
  readonly own?: FileLook;
  /** The texture coordinates of a solid's part, in its own space. */
  readonly uvAt?: Form['uvAt'];
}

/** What `own` stands for on some triangles. `unfit` leads back to their file's size. */
export interface FileLook {
  readonly file?: string;
  readonly material?: FileMaterial;
  readonly unfit?: Transform;
}

/** What reads the shapes of a scene's objects and of their parts. */
export interface Forms {
  readonly inputs: ShadingContext;
  transformOf(data: ObjectData, path: Path, variables: Variables): Transform;
  /** The object's own shape, or the `given` one, with its displacement. */
  displacedForm(data: ObjectData, path: Path, variables: Variables, given?: Shape): Form;
  sharedFor(data: ObjectData, path: Path): (variables: Variables) => Form;
  placementOf(data: ObjectData, path: Path, form: Form, variables: Variables): Transform;
  mentionsOwn(reference: MaterialReference): boolean;
}

export const fileOf = (data: ObjectData): string | undefined =>
  data.shape === 'mesh' ? (data as { file?: string }).file : undefined;

/** The first key that the object has of those that change how the camera sees it. */
export const roleOf = (data: ObjectData): string | undefined =>
  (['catcher', 'hidden'] as const).find((key) => data[key]);

export const noUvs = (path: Path): InputError =>
  new InputError('"uv" needs texture coordinates, and the mesh has none. Export it with them, or use p.xy.', { path });

export const isMarched = ({ shape }: Form): boolean => shape.kind === 'solid' && !shape.exact;
