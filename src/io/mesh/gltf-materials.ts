/** glTF's materials, with Khronos's extensions. A value of the wrong kind counts as left out. */
import type { GLTF } from '@gltf-transform/core';
import type { Wrap } from '../../field/picture/tap.js';
import type { FileImage, FileMap, FileMaterial, Mapped } from '../../geometry/mesh/file-material.js';

type Keys = Readonly<Record<string, unknown>>;

const WRAP_MODES: Readonly<Record<number, Wrap>> = { 33071: 'clamp', 33648: 'mirror' };
const NEAREST = 9728;
const [GREEN, BLUE, ALPHA] = [[1], [2], [3]];
/** Extensions that give a texture its image, in the order in which they are preferred to none. */
const SOURCES = ['EXT_texture_webp', 'EXT_texture_avif', 'KHR_texture_basisu'];

const extensionOf = (owner: unknown, name: string): Keys | undefined =>
  (owner as { extensions?: Record<string, Keys> } | undefined)?.extensions?.[name] ?? undefined;

function numbers(value: unknown, otherwise: readonly number[]): readonly number[] {
  const list = [value].flat();
  return list.length === otherwise.length && list.every(Number.isFinite) ? (list as number[]) : otherwise;
}

export function matrixOfUvs(transform: Keys): NonNullable<FileMap['matrix']> {
  const [x, y] = numbers(transform.offset, [0, 0]);
  const [wide, high] = numbers(transform.scale, [1, 1]);
  const [angle] = numbers(transform.rotation, [0]);
  return [
    [wide * Math.cos(angle), high * Math.sin(angle), x],
    [-wide * Math.sin(angle), high * Math.cos(angle), y],
  ];
}

export function materialsOfGltf(json: GLTF.IGLTF, images: readonly FileImage[]): FileMaterial[] {
  function mapOf(info: GLTF.ITextureInfo | undefined): FileMap | undefined {
    const texture = info && json.textures?.[info.index];
    const sources = [texture?.source, ...SOURCES.map((name) => extensionOf(texture, name)?.source)];
    const image = images[sources.find((source) => source !== undefined) as number];
    if (!info || !image) return undefined;
    const { wrapS = 0, wrapT = 0, magFilter } = json.samplers?.[texture?.sampler ?? -1] ?? {};
    const transform = extensionOf(info, 'KHR_texture_transform');
    return {
      image,
      sampler: {
        wraps: [WRAP_MODES[wrapS] ?? 'repeat', WRAP_MODES[wrapT] ?? 'repeat'],
        isNearest: magFilter === NEAREST,
      },
      usesSecondUvs: (transform?.texCoord ?? info.texCoord) === 1,
      matrix: transform && matrixOfUvs(transform),
    };
  }

  /** The factor and the texture that start with `name`. */
  const mapped = (
    owner: Keys | undefined,
    name: string,
    otherwise: number[],
    channels?: number[],
  ): Mapped | undefined =>
    owner && {
      factor: numbers(owner[`${name}Factor`], otherwise),
      map: mapOf(owner[`${name}Texture`] as GLTF.ITextureInfo),
      channels,
    };

  return (json.materials ?? []).map((material): FileMaterial => {
    const [specular, transmission, volume, coat, sheen, anisotropy, ior, strength, unlit] =
      'specular transmission volume clearcoat sheen anisotropy ior emissive_strength unlit'
        .split(' ')
        .map((name) => extensionOf(material, `KHR_materials_${name}`));
    const core = (material.pbrMetallicRoughness ?? {}) as Keys;
    const base = mapped(core, 'baseColor', [1, 1, 1, 1]) as Mapped;
    const packed = mapOf(core.metallicRoughnessTexture as GLTF.ITextureInfo);
    const [brightness] = numbers(strength?.emissiveStrength, [1]);
    const [distance] = numbers(volume?.attenuationDistance, [Infinity]);
    const isSolid = numbers(volume?.thicknessFactor, [0])[0] > 0;
    const { alphaMode, normalTexture } = material;
    return {
      values: {
        color: { ...base, factor: base.factor.slice(0, 3) },
        opacity:
          alphaMode === 'MASK' || alphaMode === 'BLEND'
            ? { ...base, factor: base.factor.slice(3), channels: ALPHA }
            : undefined,
        metallic: { factor: numbers(core.metallicFactor, [1]), map: packed, channels: BLUE },
        roughness: { factor: numbers(core.roughnessFactor, [1]), map: packed, channels: GREEN },
        emission: {
          factor: numbers(material.emissiveFactor, [0, 0, 0]).map((part) => part * brightness),
          map: mapOf(material.emissiveTexture),
        },
        normal: { factor: numbers(normalTexture?.scale, [1]), map: mapOf(normalTexture) },
        specular: mapped(specular ?? {}, 'specular', [1], ALPHA),
        specularColor: mapped(specular, 'specularColor', [1, 1, 1]),
        transmission: mapped(transmission, 'transmission', [0]),
        coat: mapped(coat, 'clearcoat', [0]),
        coatRoughness: mapped(coat, 'clearcoatRoughness', [0], GREEN),
        sheenColor: mapped(sheen, 'sheenColor', [0, 0, 0]),
        sheenRoughness: mapped(sheen, 'sheenRoughness', [0], ALPHA),
        anisotropy: anisotropy && {
          factor: [anisotropy.anisotropyStrength, anisotropy.anisotropyRotation].map((value) => numbers(value, [0])[0]),
          map: mapOf(anisotropy.anisotropyTexture as GLTF.ITextureInfo),
        },
      },
      cutoff: alphaMode === 'MASK' ? numbers(material.alphaCutoff, [0.5])[0] : undefined,
      // An index of 0 stands for one without limit.
      ior: Math.min(10, Math.max(1, numbers(ior?.ior, [1.5])[0] || 10)),
      absorption: isSolid
        ? numbers(volume?.attenuationColor, [1, 1, 1]).map(
            (left) => -Math.log(Math.min(1, Math.max(left, 1e-30))) / (distance > 0 ? distance : Infinity) + 0,
          )
        : undefined,
      isUnlit: unlit !== undefined,
    };
  });
}
