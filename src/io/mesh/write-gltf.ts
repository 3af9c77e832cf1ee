/** Writes textured meshes as one GLB. An extension is used only where the core material would look different. */
import { Document, type Material, NodeIO, type Texture, TextureInfo, type vec3 } from '@gltf-transform/core';
import {
  KHRMaterialsClearcoat,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsIOR,
  KHRMaterialsSheen,
  KHRMaterialsSpecular,
  KHRMaterialsTransmission,
  KHRMaterialsVolume,
} from '@gltf-transform/extensions';
import type { mat4 } from 'gl-matrix';
import { RELEASE } from '../installation.js';

export interface Vertices {
  readonly positions: Float32Array<ArrayBuffer>;
  readonly normals: Float32Array<ArrayBuffer>;
  readonly tangents: Float32Array<ArrayBuffer>;
  readonly uvs: Float32Array<ArrayBuffer>;
  readonly indices: Uint32Array;
}

/** PNG files. `orm` has occlusion, roughness and metallic, and `layers` has transmission in red and specular in alpha. */
export type Pictures = Readonly<
  Record<'color' | 'orm' | 'normal', Uint8Array> & Partial<Record<'emission' | 'layers', Uint8Array>>
>;

export interface GltfMaterial {
  readonly pictures: Pictures;
  /** The radiance that white stands for in the emission map, or 0 if it emits nothing. */
  readonly emission: number;
  readonly hasOcclusion: boolean;
  readonly hasOpacity: boolean;
  readonly isDoubleSided: boolean;
  /** Whether the UVs leave the first square along u, and along v. */
  readonly repeats: readonly boolean[];
  /** With `hasLayerMap`, the map multiplies `transmission` and `specular`. */
  readonly hasLayerMap: boolean;
  readonly transmission: number;
  readonly specular: number;
  readonly ior: number;
  readonly coat?: { readonly weight: number; readonly roughness: number };
  readonly sheen?: { readonly color: vec3; readonly roughness: number };
  /** Glass is solid, and white light has this colour after this distance in it. */
  readonly inside?: { readonly thickness: number; readonly color: vec3; readonly distance: number };
}

export interface TexturedMesh {
  readonly vertices: Vertices;
  readonly gltfMaterial: GltfMaterial;
  readonly nodes: readonly { readonly name: string; readonly matrix: mat4 }[];
}

const EXTENSIONS = [
  KHRMaterialsClearcoat,
  KHRMaterialsSheen,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsIOR,
  KHRMaterialsSpecular,
  KHRMaterialsTransmission,
  KHRMaterialsVolume,
];
const USUAL_IOR = 1.5;
/** The greatest 16-bit index is kept for restarting a strip. */
const MOST_SHORT_VERTICES = 65_535;

class Writer {
  readonly document = new Document();
  private readonly buffer = this.document.createBuffer();
  private readonly textures = new Map<Uint8Array, Texture>();

  add({ vertices, gltfMaterial, nodes }: TexturedMesh): void {
    const { document, buffer } = this;
    const accessor = (
      type: 'SCALAR' | 'VEC2' | 'VEC3' | 'VEC4',
      values: Float32Array<ArrayBuffer> | Uint16Array<ArrayBuffer> | Uint32Array<ArrayBuffer>,
    ) => document.createAccessor('', buffer).setType(type).setArray(values);
    const Indices = vertices.uvs.length / 2 <= MOST_SHORT_VERTICES ? Uint16Array : Uint32Array;
    const primitive = document
      .createPrimitive()
      .setIndices(accessor('SCALAR', new Indices(vertices.indices)))
      .setAttribute('POSITION', accessor('VEC3', vertices.positions))
      .setAttribute('NORMAL', accessor('VEC3', vertices.normals))
      .setAttribute('TANGENT', accessor('VEC4', vertices.tangents))
      .setAttribute('TEXCOORD_0', accessor('VEC2', vertices.uvs))
      .setMaterial(this.materialFor(gltfMaterial).setName(nodes[0].name));
    const mesh = document.createMesh(nodes[0].name).addPrimitive(primitive);
    const root = document.getRoot();
    const scene = root.getDefaultScene() ?? document.createScene();
    root.setDefaultScene(scene);
    for (const { name, matrix } of nodes)
      scene.addChild(
        document
          .createNode(name)
          .setMesh(mesh)
          .setMatrix([...matrix] as never),
      );
  }

  private textureOf({ pictures }: GltfMaterial, name: keyof Pictures): Texture {
    const picture = pictures[name] as Uint8Array;
    if (!this.textures.has(picture))
      this.textures.set(picture, this.document.createTexture(name).setMimeType('image/png').setImage(picture));
    return this.textures.get(picture) as Texture;
  }

  private materialFor(gltfMaterial: GltfMaterial): Material {
    const { document } = this;
    const { emission, transmission, specular, ior, inside, hasLayerMap, coat, sheen } = gltfMaterial;
    const material = document
      .createMaterial()
      .setBaseColorTexture(this.textureOf(gltfMaterial, 'color'))
      .setMetallicRoughnessTexture(this.textureOf(gltfMaterial, 'orm'))
      .setNormalTexture(this.textureOf(gltfMaterial, 'normal'))
      .setOcclusionTexture(gltfMaterial.hasOcclusion ? this.textureOf(gltfMaterial, 'orm') : null)
      .setAlphaMode(gltfMaterial.hasOpacity ? 'BLEND' : 'OPAQUE')
      .setDoubleSided(gltfMaterial.isDoubleSided);
    const layers = hasLayerMap ? this.textureOf(gltfMaterial, 'layers') : null;
    const factor = Math.min(1, emission);
    if (emission > 0)
      material.setEmissiveTexture(this.textureOf(gltfMaterial, 'emission')).setEmissiveFactor([factor, factor, factor]);
    const extensions = [
      emission > 1 &&
        document.createExtension(KHRMaterialsEmissiveStrength).createEmissiveStrength().setEmissiveStrength(emission),
      ior !== USUAL_IOR && document.createExtension(KHRMaterialsIOR).createIOR().setIOR(ior),
      (specular < 1 || layers) &&
        document
          .createExtension(KHRMaterialsSpecular)
          .createSpecular()
          .setSpecularFactor(specular)
          .setSpecularTexture(layers),
      transmission > 0 &&
        document
          .createExtension(KHRMaterialsTransmission)
          .createTransmission()
          .setTransmissionFactor(transmission)
          .setTransmissionTexture(layers),
      coat &&
        document
          .createExtension(KHRMaterialsClearcoat)
          .createClearcoat()
          .setClearcoatFactor(coat.weight)
          .setClearcoatRoughnessFactor(coat.roughness),
      sheen &&
        document
          .createExtension(KHRMaterialsSheen)
          .createSheen()
          .setSheenColorFactor(sheen.color)
          .setSheenRoughnessFactor(sheen.roughness),
      inside &&
        document
          .createExtension(KHRMaterialsVolume)
          .createVolume()
          .setThicknessFactor(inside.thickness)
          .setAttenuationColor(inside.color)
          .setAttenuationDistance(inside.distance),
    ].filter((extension) => typeof extension === 'object' && extension !== null);
    for (const extension of extensions) material.setExtension(extension.extensionName, extension);

    const { REPEAT, CLAMP_TO_EDGE } = TextureInfo.WrapMode;
    const links = [material, ...extensions].flatMap((owner) => document.getGraph().listChildren(owner));
    for (const info of links.filter((link) => link instanceof TextureInfo))
      info
        .setWrapS(gltfMaterial.repeats[0] ? REPEAT : CLAMP_TO_EDGE)
        .setWrapT(gltfMaterial.repeats[1] ? REPEAT : CLAMP_TO_EDGE)
        .setMagFilter(TextureInfo.MagFilter.LINEAR)
        .setMinFilter(TextureInfo.MinFilter.LINEAR_MIPMAP_LINEAR);
    return material;
  }
}

export function encodeGlb(meshes: readonly TexturedMesh[]): Promise<Uint8Array<ArrayBuffer>> {
  const writer = new Writer();
  for (const mesh of meshes) writer.add(mesh);
  writer.document.getRoot().getAsset().generator = `Surflet ${RELEASE.version}`;
  return new NodeIO().registerExtensions(EXTENSIONS).writeBinary(writer.document);
}
