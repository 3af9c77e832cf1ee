/** A whole glTF file, opened so that some of its primitives can be repainted and all the rest written back. */
import {
  type Document,
  ImageUtils,
  type Mesh,
  type Node,
  type Primitive,
  type Property,
  PropertyType,
} from '@gltf-transform/core';
import { ALL_EXTENSIONS, type Transform as TextureTransform } from '@gltf-transform/extensions';
import { mat4 } from 'gl-matrix';
import type { FileUse, UsedPart } from '../../geometry/mesh/source.js';
import { InputError } from '../../support/input-error.js';
import { decoderFor } from './gltf.js';
import { DRACO, MESHOPT, openWholeGltf } from './gltf-file.js';
import { matrixOfUvs } from './gltf-materials.js';
import { floatsOf } from './gltf-pose.js';

/** A primitive's texture coordinates, as its colour map takes them. `set` is given if no transform has changed them. */
export interface OwnUvs {
  readonly values: Float32Array;
  readonly set?: number;
}

/** A matrix this close to the identity needs no node. */
const UNMOVED = 1e-7;

export class GltfModel {
  private readonly meshes: readonly Mesh[];
  private readonly nodes: readonly Node[];
  /** What was in use when the file was opened. */
  private readonly used: readonly Property[];

  /** `lostExtensions` are those that cannot be written again. */
  private constructor(
    readonly document: Document,
    readonly lostExtensions: readonly string[],
  ) {
    const root = document.getRoot();
    [this.meshes, this.nodes] = [root.listMeshes(), root.listNodes()];
    this.used = [...root.listMaterials(), ...root.listTextures(), ...root.listAccessors()].filter(isInUse);
  }

  static async open(reread: NonNullable<UsedPart['reread']>): Promise<GltfModel> {
    const read = (beside?: string): Buffer => reread(beside) as Buffer;
    const { json, resources } = openWholeGltf(read(), read);
    const isKnown = (name: string): boolean => ALL_EXTENSIONS.some(({ EXTENSION_NAME }) => EXTENSION_NAME === name);
    const decoder = (await decoderFor(json)).registerExtensions(ALL_EXTENSIONS);
    const document = await decoder
      .readJSON({ json: { ...json, extensionsRequired: json.extensionsRequired?.filter(isKnown) }, resources })
      .catch((error: Error) => {
        throw new InputError(`this is not valid glTF (${error.message}). Export or download it again.`);
      });
    const root = document.getRoot();
    for (const extension of root.listExtensionsUsed())
      if ([DRACO, MESHOPT].includes(extension.extensionName)) extension.dispose();
    for (const texture of root.listTextures()) {
      const type = ImageUtils.getMimeType(texture.getImage() ?? new Uint8Array());
      if (type) texture.setMimeType(type).setURI('');
      else texture.dispose();
    }
    const [buffer, ...others] = root.listBuffers();
    for (const accessor of root.listAccessors()) accessor.setBuffer(buffer);
    for (const other of others) other.dispose();
    // A channel whose target is an extension's has no node.
    for (const animation of root.listAnimations()) {
      for (const channel of animation.listChannels()) if (!channel.getTargetNode()) channel.dispose();
      if (animation.listChannels().length === 0) animation.dispose();
    }
    return new GltfModel(
      document,
      (json.extensionsUsed ?? []).filter((name) => !isKnown(name)),
    );
  }

  uvsOf({ mesh, primitive: place }: FileUse): OwnUvs | undefined {
    const primitive = this.meshes[mesh].listPrimitives()[place];
    const material = primitive.getMaterial();
    const info = material?.getBaseColorTextureInfo() ?? material?.getNormalTextureInfo();
    const transform = info?.getExtension<TextureTransform>('KHR_texture_transform');
    const set = transform?.getTexCoord() ?? info?.getTexCoord() ?? 0;
    const accessor = primitive.getAttribute(`TEXCOORD_${set}`);
    if (accessor?.getElementSize() !== 2) return undefined;
    const stored = floatsOf(accessor);
    if (!transform) return { values: stored, set };
    const rows = matrixOfUvs({
      offset: transform.getOffset(),
      scale: transform.getScale(),
      rotation: transform.getRotation(),
    });
    return {
      values: stored.map((_, i) => rows[i & 1][0] * stored[i & ~1] + rows[i & 1][1] * stored[i | 1] + rows[i & 1][2]),
    };
  }

  /** A primitive for each of `uses` that no other node shows. The first node of a mesh keeps it, and the others get copies. */
  primitivesFor(uses: readonly FileUse[], all: readonly FileUse[]): Primitive[] {
    const wanted = new Set(uses.map(({ node }) => node));
    const keepers = new Map<number, number | undefined>();
    // Nodes that are not repainted come first, since they must keep the mesh.
    for (const { mesh, node } of [...all.filter(({ node }) => !wanted.has(node)), ...uses])
      if (!keepers.has(mesh)) keepers.set(mesh, node);
    const copies = new Map<number | undefined, Mesh>();
    return uses.map(({ mesh, node, primitive }) => {
      if (keepers.get(mesh) !== node && !copies.has(node)) {
        const copy = this.meshes[mesh].clone();
        for (const shared of copy.listPrimitives()) copy.removePrimitive(shared).addPrimitive(shared.clone());
        copies.set(node, copy);
        this.nodes[node as number].setMesh(copy);
      }
      return (keepers.get(mesh) === node ? this.meshes[mesh] : (copies.get(node) as Mesh)).listPrimitives()[primitive];
    });
  }

  /** Puts the scene under a node with this matrix. */
  place(matrix: mat4): void {
    const { document } = this;
    const root = document.getRoot();
    if (this.nodes.length === 0) for (const mesh of this.meshes) document.createNode(mesh.getName()).setMesh(mesh);
    const tops = root.listNodes().filter((node) => !node.getParentNode());
    const scene =
      root.getDefaultScene() ??
      root.listScenes()[0] ??
      tops.reduce((own, node) => own.addChild(node), document.createScene());
    if (mat4.frob(mat4.subtract([], matrix, mat4.identity([]))) < UNMOVED) return;
    const holder = document.createNode('placement').setMatrix([...matrix] as never);
    // A skinned mesh follows its joints, and not its parent.
    for (const node of scene.listChildren())
      if (!node.getSkin() || node.listChildren().length > 0) holder.addChild(node);
    scene.addChild(holder);
  }

  /** Drops what only the old look used, and any mesh that has nothing left. */
  prune(): void {
    const root = this.document.getRoot();
    for (const mesh of root.listMeshes()) if (mesh.listPrimitives().length === 0) mesh.dispose();
    for (const property of this.used) {
      if (isInUse(property)) continue;
      if (property.propertyType === PropertyType.MATERIAL)
        for (const child of this.document.getGraph().listChildren(property))
          if (!this.used.includes(child)) child.dispose();
      property.dispose();
    }
    for (const extension of root.listExtensionsUsed())
      if (
        /_materials_|_texture_transform/.test(extension.extensionName) &&
        extension.listProperties().every((each) => each.listParents().length === 0)
      )
        extension.dispose();
  }
}

const isInUse = (property: Property): boolean =>
  property.listParents().some(({ propertyType }) => propertyType !== PropertyType.ROOT);
