/** Writes textured meshes as one GLB, which may also hold a model that has been edited. */
import { type Accessor, Document, NodeIO, type Primitive, type TypedArray } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import type { mat4 } from 'gl-matrix';
import { RELEASE } from '../installation.js';
import { type GltfMaterial, MaterialWriter } from './write-gltf-material.js';
import { cutForWear, type Wear } from './write-wear.js';

/** The attributes that a bake can write, by their names in glTF, with the numbers in each. */
export const ATTRIBUTES = {
  POSITION: 3,
  NORMAL: 3,
  TANGENT: 4,
  TEXCOORD_0: 2,
  _CURVATURE: 1,
  _OCCLUSION: 1,
  _MEAN_NORMAL: 3,
};
export type AttributeName = keyof typeof ATTRIBUTES;

export interface PaintedPrimitive {
  readonly attributes: Readonly<Record<'POSITION' | 'NORMAL' | 'TANGENT' | 'TEXCOORD_0', Float32Array<ArrayBuffer>>>;
  readonly indices: Uint32Array;
  readonly gltfMaterial: GltfMaterial;
  readonly wear?: Wear;
}

export interface TexturedMesh {
  readonly primitives: readonly PaintedPrimitive[];
  readonly nodes: readonly { readonly name: string; readonly matrix: mat4 }[];
}

/** The greatest 16-bit index is kept for restarting a strip. */
const MOST_SHORT_VERTICES = 65_535;
const TYPES = ['SCALAR', 'VEC2', 'VEC3', 'VEC4'] as const;

export class GltfWriter {
  readonly materials: MaterialWriter;
  /** Those that were made by cutting for wear. */
  addedTriangles = 0;

  /** `document` has at most one buffer. */
  constructor(readonly document: Document = new Document()) {
    this.materials = new MaterialWriter(document);
  }

  accessorOf(values: TypedArray, width: number): Accessor {
    const { document } = this;
    const [buffer = document.createBuffer()] = document.getRoot().listBuffers();
    return document
      .createAccessor('', buffer)
      .setType(TYPES[width - 1])
      .setArray(values);
  }

  /** `primitive` already has its positions. */
  setIndices(primitive: Primitive, indices: ArrayLike<number>): Primitive {
    const Indices =
      (primitive.getAttribute('POSITION')?.getCount() ?? 0) <= MOST_SHORT_VERTICES ? Uint16Array : Uint32Array;
    return primitive.setIndices(this.accessorOf(new Indices(indices), 1));
  }

  add({ primitives, nodes }: TexturedMesh): void {
    const { document } = this;
    const mesh = document.createMesh(nodes[0].name);
    for (const { attributes, indices, gltfMaterial, wear } of primitives) {
      const primitive = document
        .createPrimitive()
        .setMaterial(this.materials.write(gltfMaterial).setName(nodes[0].name));
      const write = (lists: Partial<Record<AttributeName, Float32Array<ArrayBuffer>>> = {}): void => {
        for (const [name, values] of Object.entries(lists))
          primitive.setAttribute(name, this.accessorOf(values, ATTRIBUTES[name as AttributeName]));
      };
      write(attributes);
      const cut = wear && cutForWear(primitive, indices, attributes.POSITION, attributes.NORMAL, wear);
      write(cut?.attributes);
      this.addedTriangles += (nodes.length * ((cut?.indices ?? indices).length - indices.length)) / 3;
      mesh.addPrimitive(this.setIndices(primitive, cut?.indices ?? indices));
    }
    const root = document.getRoot();
    const scene = root.getDefaultScene() ?? root.listScenes()[0] ?? document.createScene();
    root.setDefaultScene(scene);
    for (const { name, matrix } of nodes)
      scene.addChild(
        document
          .createNode(name)
          .setMesh(mesh)
          .setMatrix([...matrix] as never),
      );
  }

  encode(): Promise<Uint8Array<ArrayBuffer>> {
    this.document.getRoot().getAsset().generator = `Surflet ${RELEASE.version}`;
    return new NodeIO().registerExtensions(ALL_EXTENSIONS).writeBinary(this.document);
  }
}
