/** Writes a baked material. An extension is used only where the core material would look different. */
import {
  type Document,
  type ExtensionProperty,
  type Material,
  type Texture,
  TextureInfo,
  type vec3,
} from '@gltf-transform/core';
import {
  KHRMaterialsAnisotropy,
  KHRMaterialsClearcoat,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsIOR,
  KHRMaterialsSheen,
  KHRMaterialsSpecular,
  KHRMaterialsTransmission,
  KHRMaterialsVolume,
} from '@gltf-transform/extensions';

/** The maps, and the channels of each. The first three are always there. `layers` has transmission in red and specular in alpha. */
export const PICTURES = {
  color: 4,
  orm: 3,
  normal: 3,
  emission: 3,
  layers: 4,
  coat: 3,
  sheen: 4,
  anisotropy: 3,
  tint: 3,
};

/** PNG files. */
export type Pictures = Readonly<Partial<Record<keyof typeof PICTURES, Uint8Array>>>;

/** Where a material has a picture, that multiplies its factor. */
export interface GltfMaterial {
  readonly pictures: Pictures;
  /** The radiance that white stands for in the emission map, or 0 if it emits nothing. */
  readonly emission: number;
  readonly hasOcclusion: boolean;
  readonly alphaMode: 'OPAQUE' | 'MASK' | 'BLEND';
  readonly isDoubleSided: boolean;
  /** Whether the UVs leave the first square along u, and along v. */
  readonly repeats: readonly boolean[];
  readonly transmission: number;
  readonly specular: number;
  readonly tint: vec3;
  readonly ior: number;
  readonly coat?: { readonly weight: number; readonly roughness: number };
  readonly sheen?: { readonly color: vec3; readonly roughness: number };
  /** Glass is solid. `chord` is a typical way through it, and white light has this colour after that. */
  readonly inside?: { readonly chord: vec3; readonly color: vec3 };
}

/** How a primitive uses a material. */
interface Use {
  readonly uvSet?: number;
  /** Takes a vector into the space of its mesh. */
  inMesh?(vector: vec3): ArrayLike<number>;
}

const USUAL_IOR = 1.5;

export class MaterialWriter {
  private readonly textures = new Map<Uint8Array, Texture>();

  constructor(private readonly document: Document) {}

  write(gltfMaterial: GltfMaterial, use: Use = {}): Material {
    const { document } = this;
    const { emission, hasOcclusion, alphaMode, isDoubleSided, repeats } = gltfMaterial;
    const map = (name: keyof Pictures): Texture | null => this.textureOf(gltfMaterial, name);
    const factor = Math.min(1, emission);
    const material = document
      .createMaterial()
      .setBaseColorTexture(map('color'))
      .setMetallicRoughnessTexture(map('orm'))
      .setNormalTexture(map('normal'))
      .setOcclusionTexture(hasOcclusion ? map('orm') : null)
      .setEmissiveTexture(emission > 0 ? map('emission') : null)
      .setEmissiveFactor([factor, factor, factor])
      .setAlphaMode(alphaMode)
      .setDoubleSided(isDoubleSided);
    const extensions = this.extensionsOf(gltfMaterial, use);
    for (const extension of extensions) material.setExtension(extension.extensionName, extension);

    const { REPEAT, CLAMP_TO_EDGE } = TextureInfo.WrapMode;
    const links = [material, ...extensions].flatMap((owner) => document.getGraph().listChildren(owner));
    for (const info of links.filter((link) => link instanceof TextureInfo))
      info
        .setTexCoord(use.uvSet ?? 0)
        .setWrapS(repeats[0] ? REPEAT : CLAMP_TO_EDGE)
        .setWrapT(repeats[1] ? REPEAT : CLAMP_TO_EDGE)
        .setMagFilter(TextureInfo.MagFilter.LINEAR)
        .setMinFilter(TextureInfo.MinFilter.LINEAR_MIPMAP_LINEAR);
    return material;
  }

  private textureOf({ pictures }: GltfMaterial, name: keyof Pictures): Texture | null {
    const picture = pictures[name];
    if (!picture) return null;
    if (!this.textures.has(picture))
      this.textures.set(picture, this.document.createTexture(name).setMimeType('image/png').setImage(picture));
    return this.textures.get(picture) as Texture;
  }

  private extensionsOf(gltfMaterial: GltfMaterial, { inMesh = (vector) => vector }: Use): ExtensionProperty[] {
    const { document } = this;
    const { pictures, emission, transmission, specular, tint, ior, inside, coat, sheen } = gltfMaterial;
    const map = (name: keyof Pictures): Texture | null => this.textureOf(gltfMaterial, name);
    return [
      emission > 1 &&
        document.createExtension(KHRMaterialsEmissiveStrength).createEmissiveStrength().setEmissiveStrength(emission),
      ior !== USUAL_IOR && document.createExtension(KHRMaterialsIOR).createIOR().setIOR(ior),
      (specular < 1 || pictures.layers || pictures.tint || tint.some((part) => part !== 1)) &&
        document
          .createExtension(KHRMaterialsSpecular)
          .createSpecular()
          .setSpecularFactor(specular)
          .setSpecularTexture(map('layers'))
          .setSpecularColorFactor(tint)
          .setSpecularColorTexture(map('tint')),
      transmission > 0 &&
        document
          .createExtension(KHRMaterialsTransmission)
          .createTransmission()
          .setTransmissionFactor(transmission)
          .setTransmissionTexture(map('layers')),
      coat &&
        document
          .createExtension(KHRMaterialsClearcoat)
          .createClearcoat()
          .setClearcoatFactor(coat.weight)
          .setClearcoatTexture(map('coat'))
          .setClearcoatRoughnessFactor(coat.roughness)
          .setClearcoatRoughnessTexture(map('coat')),
      sheen &&
        document
          .createExtension(KHRMaterialsSheen)
          .createSheen()
          .setSheenColorFactor(sheen.color)
          .setSheenColorTexture(map('sheen'))
          .setSheenRoughnessFactor(sheen.roughness)
          .setSheenRoughnessTexture(map('sheen')),
      pictures.anisotropy &&
        document
          .createExtension(KHRMaterialsAnisotropy)
          .createAnisotropy()
          .setAnisotropyStrength(1)
          .setAnisotropyTexture(map('anisotropy')),
      // A thickness is measured in the mesh, and a distance in the scene.
      inside &&
        document
          .createExtension(KHRMaterialsVolume)
          .createVolume()
          .setThicknessFactor(Math.hypot(...Array.from(inMesh(inside.chord))))
          .setAttenuationColor(inside.color)
          .setAttenuationDistance(Math.hypot(...inside.chord)),
    ].filter((extension) => typeof extension === 'object' && extension !== null) as ExtensionProperty[];
  }
}
