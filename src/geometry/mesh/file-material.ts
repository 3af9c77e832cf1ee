/** A material as a mesh file gives it, in the terms of glTF's metallic-roughness model. */
import type { Sampler } from '../../field/picture/tap.js';

export interface FileImage {
  /** What a message calls it. */
  readonly name: string;
  /** @throws InputError if it cannot be had. */
  read(): Uint8Array;
}

export interface FileMap {
  readonly image: FileImage;
  readonly sampler: Sampler;
  readonly usesSecondUvs?: boolean;
  /** Two rows that take (u, v, 1) to the image's coordinates, with v running down on both sides. */
  readonly matrix?: readonly (readonly number[])[];
}

/** A value is its factor, times its map if it has one. */
export interface Mapped {
  readonly factor: readonly number[];
  readonly map?: FileMap;
  /** The map's channels, if they are not the first. */
  readonly channels?: readonly number[];
  /** Set if the map takes the place of the factor. */
  readonly isReplaced?: boolean;
}

export type MappedName =
  | 'color'
  | 'opacity'
  | 'emission'
  | 'metallic'
  | 'roughness'
  | 'specular'
  | 'specularColor'
  | 'transmission'
  | 'coat'
  | 'coatRoughness'
  | 'sheenColor'
  | 'sheenRoughness'
  /** Its factor scales the tilt. */
  | 'normal'
  /** Its factors are the strength and the angle from the tangent. */
  | 'anisotropy'
  /** A height, or a normal map if it looks like one. Its factors are its range as a share of a unit of uv, and its scale as normals. */
  | 'bump';

export interface FileMaterial {
  readonly values: Readonly<Partial<Record<MappedName, Mapped>>>;
  /** Set if the surface is whole where its opacity is at least this, and absent elsewhere. */
  readonly cutoff?: number;
  readonly ior?: number;
  /** The extinction inside, for each unit of the file. Glass without it is a thin wall. */
  readonly absorption?: readonly number[];
  readonly isUnlit?: boolean;
  readonly usesVertexColors?: boolean;
}

/** What a part of a file looks like. `ofTriangle` has each one's index into `list`, and by default all have the first. */
export interface FileMaterials {
  readonly list: readonly (FileMaterial | undefined)[];
  readonly ofTriangle?: Uint32Array;
}

const WHITE_PAINT: FileMaterial = { values: { color: { factor: [1, 1, 1] } } };
const painted = new WeakMap<FileMaterial, FileMaterial>();

/** The material on triangles whose vertices have colours. Without one, those colours are paint. */
export function withVertexColors(material: FileMaterial = WHITE_PAINT): FileMaterial {
  if (!painted.has(material)) painted.set(material, { ...material, usesVertexColors: true });
  return painted.get(material) as FileMaterial;
}
