/** Gives a primitive of a model new maps. Its vertices keep their order and all that they had, and a seam adds copies after them. */

import { type Accessor, type Material, Primitive, type PrimitiveTarget, type TypedArray } from '@gltf-transform/core';
import { mat3, mat4, vec3 } from 'gl-matrix';
import type { FileUse } from '../../geometry/mesh/source.js';
import { gathered } from '../../support/gathered.js';
import { floatsOf } from './gltf-pose.js';
import { ATTRIBUTES, type GltfWriter, type PaintedPrimitive } from './write-gltf.js';
import { cutForWear } from './write-wear.js';

type Floats = Float32Array<ArrayBuffer>;

/** Its attributes are in the space of the written file. */
export interface Repainting extends PaintedPrimitive {
  readonly use: FileUse;
  /** For each of its corners, the number that the corner has in `use`. */
  readonly corners: Uint32Array;
  /** The set of the primitive's own UVs that the maps are in, if they are in one. */
  readonly uvSet?: number;
  /** Set if its triangles are not the primitive's own. */
  readonly isSimplified: boolean;
}

/** A normal that is this close to the file's own is left as the file has it. */
const SAME_NORMAL = 0.9999;

interface Renumbering {
  /** For each new vertex, the primitive's vertex and the painted one, which is −1 if no painted triangle has it. */
  readonly olds: number[];
  readonly painted: number[];
  readonly indices: number[];
}

function renumbered(
  { use, corners, indices, isSimplified }: Repainting,
  count: number,
  isMirrored: boolean,
): Renumbering {
  const olds = isSimplified ? [] : Array.from({ length: count }, (_, vertex) => vertex);
  const painted = olds.map(() => -1);
  const copies = new Map<number, number>();
  const vertexAt = (corner: number): number => {
    const old = use.indices[corners[corner]];
    if (!isSimplified && [-1, indices[corner]].includes(painted[old])) {
      painted[old] = indices[corner];
      return old;
    }
    const key = indices[corner] * count + old;
    if (!copies.has(key)) {
      copies.set(key, olds.push(old) - 1);
      painted.push(indices[corner]);
    }
    return copies.get(key) as number;
  };
  // A triangle with no area was not painted. It stays, since a morph may open it.
  const all = isSimplified ? [] : [...use.indices];
  for (let first = 0; first < corners.length; first += 3) {
    const start = isSimplified ? first : corners[first] - (corners[first] % 3);
    for (let turn = 0; turn < 3; turn++) all[start + turn] = vertexAt(first + (isMirrored ? 2 - turn : turn));
  }
  return { olds, painted, indices: all };
}

function rowsOf(accessor: Accessor, rows: readonly number[]): Accessor {
  const [values, width] = [accessor.getArray() as TypedArray, accessor.getElementSize()];
  const picked = new (values.constructor as Float32ArrayConstructor)(width * rows.length);
  return accessor.clone().setArray(picked.map((_, i) => values[width * rows[Math.floor(i / width)] + (i % width)]));
}

function keepRows(primitive: Primitive, rows: readonly number[]): void {
  const targets = primitive.listTargets().map((shared) => {
    const own = shared.clone();
    primitive.removeTarget(shared).addTarget(own);
    if (shared.listParents().length === 0) shared.dispose();
    return own;
  });
  for (const owner of [primitive, ...targets] as (Primitive | PrimitiveTarget)[])
    for (const name of owner.listSemantics())
      owner.setAttribute(name, rowsOf(owner.getAttribute(name) as Accessor, rows));
}

const setsOf = (primitive: Primitive, kind: string): string[] =>
  primitive.listSemantics().filter((name) => name.startsWith(`${kind}_`));

/** Viewers multiply the colour map by the first set of vertex colours, so those move to a later set. Says whether they did. */
function setColorsAside(writer: GltfWriter, primitive: Primitive): boolean {
  const colors = primitive.getAttribute('COLOR_0');
  if (!colors || floatsOf(colors).every((value) => value === 1)) return false;
  const white = writer.accessorOf(new Uint8Array(4 * colors.getCount()).fill(255), 4).setNormalized(true);
  primitive.setAttribute(`COLOR_${setsOf(primitive, 'COLOR').length}`, colors).setAttribute('COLOR_0', white);
  return true;
}

export class Repainter {
  hasMovedColors = false;
  private readonly written = new Map<object, Map<Material | null, Map<string, Material>>>();

  /** `placement` leads from the model's file to the written one. */
  constructor(
    private readonly writer: GltfWriter,
    private readonly placement: mat4,
  ) {}

  repaint(primitive: Primitive, repainting: Repainting): void {
    const { writer } = this;
    const { use, attributes, wear } = repainting;
    const linearAt = (vertex: number): mat3 =>
      mat3.fromMat4([], mat4.multiply([], this.placement, use.matrixAt(vertex)));
    const count = primitive.getAttribute('POSITION')?.getCount() ?? 0;
    const { olds, painted, indices } = renumbered(repainting, count, mat3.determinant(linearAt(use.indices[0])) < 0);
    if (repainting.isSimplified || olds.length > count || wear) keepRows(primitive, olds);

    const write = (
      name: string,
      values: Floats,
      width: number,
      change?: (value: Floats, vertex: number) => unknown,
    ): void => {
      for (let vertex = 0; change && vertex < values.length / width; vertex++)
        change(values.subarray(width * vertex, width * (vertex + 1)), vertex);
      primitive.setAttribute(name, writer.accessorOf(values, width));
    };
    const rows = Uint32Array.from(painted, (vertex) => Math.max(0, vertex));
    const paintedRows = (name: keyof typeof attributes): Floats => gathered(attributes[name], ATTRIBUTES[name], rows);
    const carried = (value: Float32Array, vertex: number, change: typeof mat3.transpose | typeof mat3.invert): void => {
      const [matrix, length] = [linearAt(olds[vertex] ?? olds[0]), vec3.length(value)];
      vec3.transformMat3(value, value, change([], matrix) ?? mat3.identity([]));
      vec3.scale(value, vec3.normalize(value, value), length);
    };
    const own = primitive.getAttribute('NORMAL');
    const morphsNormals = primitive.listTargets().some((target) => target.getAttribute('NORMAL'));
    write('NORMAL', paintedRows('NORMAL'), 3, (normal, vertex) => {
      carried(normal, vertex, mat3.transpose);
      const given = own?.getElement(vertex, [0, 0, 0]);
      const cosine = given ? vec3.dot(vec3.normalize(given, given), normal) : 0;
      // A morph adds to the file's normal, which must then stay. It is only turned to face outward.
      if (given && cosine !== 0 && (morphsNormals || painted[vertex] < 0 || cosine > SAME_NORMAL))
        vec3.scale(normal, given, Math.sign(cosine));
    });
    write('TANGENT', paintedRows('TANGENT'), 4, (tangent, vertex) => carried(tangent, vertex, mat3.invert));
    const { uvSet = setsOf(primitive, 'TEXCOORD').length } = repainting;
    if (repainting.uvSet === undefined) write(`TEXCOORD_${uvSet}`, paintedRows('TEXCOORD_0'), 2);
    const cut = wear && cutForWear(primitive, indices, paintedRows('POSITION'), paintedRows('NORMAL'), wear);
    if (cut) {
      for (const name of ['_CURVATURE', '_OCCLUSION'] as const) write(name, cut.attributes[name], 1);
      write('_MEAN_NORMAL', cut.attributes._MEAN_NORMAL, 3, (normal, vertex) =>
        carried(normal, vertex, mat3.transpose),
      );
      writer.addedTriangles += (cut.indices.length - indices.length) / 3;
    }

    this.hasMovedColors = setColorsAside(writer, primitive) || this.hasMovedColors;
    const material = this.materialFor(repainting, primitive.getMaterial(), uvSet, linearAt(use.indices[0]));
    writer
      .setIndices(primitive, cut?.indices ?? indices)
      .setMode(Primitive.Mode.TRIANGLES)
      .setMaterial(material);
  }

  /** It takes the name and the extras of the material that it replaces. */
  private materialFor({ gltfMaterial }: Repainting, old: Material | null, uvSet: number, linear: mat3): Material {
    const inMesh = (vector: vec3): vec3 => vec3.transformMat3([], vector, mat3.invert([], linear) ?? linear);
    const key = `${uvSet} ${gltfMaterial.inside && vec3.length(inMesh(gltfMaterial.inside.chord)).toPrecision(4)}`;
    const byOld = this.written.get(gltfMaterial) ?? new Map<Material | null, Map<string, Material>>();
    const known = byOld.get(old) ?? new Map<string, Material>();
    const material = known.get(key) ?? this.writer.materials.write(gltfMaterial, { uvSet, inMesh });
    this.written.set(gltfMaterial, byOld.set(old, known.set(key, material)));
    return old ? material.setName(old.getName()).setExtras(old.getExtras()) : material;
  }
}
