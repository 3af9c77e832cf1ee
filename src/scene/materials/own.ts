/** The material `own`: a mesh file's material as fields. */

import { complement, dot, type Field, float, select, TINY } from '../../field/algebra.js';
import { gradient } from '../../field/derivative.js';
import { ALPHA } from '../../field/picture/texels.js';
import { Vector } from '../../field/vector.js';
import { perpendiculars } from '../../geometry/basis.js';
import { coordinatesOf } from '../../geometry/chart.js';
import type { FileMap, FileMaterial, Mapped, MappedName } from '../../geometry/mesh/file-material.js';
import type { ShadingContext } from '../../material/context.js';
import { isEverywhere, type MaterialFields, withDefaults } from '../../material/material.js';
import { matchName } from '../../support/names.js';
import type { Content, ModelTextures } from '../images/model-textures.js';
import { footprintAt } from '../images/named.js';
import type { Definitions } from '../names/definitions.js';
import type { MaterialReference } from '../schema.js';

export const OWN = 'own';

/** What `own` stands for on some triangles. `unit` is the length in the scene of one unit of the file. */
export interface Own {
  readonly material?: FileMaterial;
  readonly textures?: ModelTextures;
  readonly unit: number;
}

export const isOwn = (name: string): boolean => matchName(name, new Set([OWN])) !== undefined;

/** Whether a material is `own`, or is made of it. A scene's material of that name hides it. */
export function mentionsOwn(
  reference: MaterialReference,
  named: Definitions['materials'],
  seen = new Set<string>(),
): boolean {
  if (typeof reference !== 'string')
    return isOwn(reference.preset ?? '') || (reference.mix ?? []).some((each) => mentionsOwn(each, named, seen));
  const name = matchName(reference, named);
  if (name === undefined) return isOwn(reference);
  return !seen.has(name) && mentionsOwn(named.get(name)?.material ?? {}, named, seen.add(name));
}

const COLORS: readonly MappedName[] = ['color', 'emission', 'specularColor', 'sheenColor'];
/** A normal map's vector is taken to rise at least this much. */
const LEAST_RISE = 0.05;
const STRAY_TANGENT = 1e-6;

class OwnReader {
  constructor(
    private readonly material: FileMaterial,
    private readonly textures: ModelTextures | undefined,
    private readonly context: ShadingContext,
  ) {}

  vector(name: MappedName): Vector | undefined {
    const parts = this.partsOf(name);
    return parts && Vector.of(parts);
  }

  scalar(name: MappedName): Field | undefined {
    return this.partsOf(name)?.[0];
  }

  /** A cut-out's alpha is not filtered, or thin leaves would vanish in the distance. */
  opacity(): Field | undefined {
    const { values, cutoff, usesVertexColors } = this.material;
    if (!values.opacity) return undefined;
    const { factor, map, isReplaced } = values.opacity;
    const hasAlpha = map !== undefined && (this.textures?.channelsOf(map) ?? 0) % 2 === 0;
    const content = map?.image === values.color?.map?.image ? 'covered color' : 'data';
    const texel = map && (hasAlpha || isReplaced) ? this.lookUp(map, content, cutoff === undefined) : undefined;
    const alpha = (texel?.[hasAlpha ? ALPHA : 0] ?? float(1))
      .times(texel && isReplaced ? 1 : factor[0])
      .times(usesVertexColors ? this.context.vertexColor[1] : 1);
    return cutoff === undefined ? alpha : select(alpha.atLeast(cutoff), 1, 0);
  }

  relief(): Partial<MaterialFields> {
    const { normal, bump } = this.material.values;
    // Blender writes its normal maps under MTL's keyword for heights.
    const isNormalMap = bump?.map && /nor(m|\b|_)|nrm|_n\.|ddn/i.test(bump.map.image.name);
    const { map, factor } = normal?.map
      ? normal
      : isNormalMap
        ? { map: bump.map, factor: bump.factor.slice(1) }
        : ({} as Mapped);
    const texel = map && factor[0] !== 0 && this.lookUp(map, 'normal');
    if (texel) {
      const [x, y, z] = texel.map((value) => value.times(2).minus(1));
      return { tilt: this.inSurface(map, x, y).times(z.max(LEAST_RISE).reciprocal().times(factor[0])) };
    }
    const height = bump?.map && !isNormalMap && this.lookUp(bump.map, 'data')?.[0];
    return height ? { bump: height.times(bump.factor[0]).over(this.context.chart[2].length().max(TINY)) } : {};
  }

  anisotropy(): Partial<MaterialFields> {
    const { factor: [strength, angle] = [0, 0], map } = this.material.values.anisotropy ?? {};
    if (strength === 0) return { tangent: this.inSurface(this.material.values.normal?.map, float(1), float(0)) };
    const [red, green, blue] = (map && this.lookUp(map, 'direction')) ?? [1, 0.5, 1].map(float);
    const stored = [red, green].map((value) => value.times(2).minus(1));
    const [x, y] = [angle, angle - Math.PI / 2].map((turn) =>
      dot(stored, [Math.cos(turn), -Math.sin(turn)].map(float)),
    );
    return { anisotropy: blue.times(strength), tangent: this.inSurface(this.material.values.normal?.map ?? map, x, y) };
  }

  private partsOf(name: MappedName): Field[] | undefined {
    const { values } = this.material;
    if (!values[name]) return undefined;
    const { factor, map, channels = [0, 1, 2], isReplaced } = values[name];
    const isCovered = name === 'color' && map?.image === values.opacity?.map?.image;
    const content = isCovered ? 'covered color' : COLORS.includes(name) ? 'color' : 'data';
    const texel = map && (isReplaced || factor.some(Boolean)) ? this.lookUp(map, content) : undefined;
    return factor.map((part, i) => (texel ? texel[channels[i]].times(isReplaced ? 1 : part) : float(part)));
  }

  private placeIn(map?: FileMap): Field[] {
    const { chart, secondChart, position } = this.context;
    const [u, v] = coordinatesOf(map?.usesSecondUvs ? secondChart : chart, position);
    if (!map?.matrix) return [u, v];
    const [across, down] = map.matrix.map(([a, b, shift]) => u.times(a).plus(complement(v).times(b)).plus(shift));
    return [across, complement(down)];
  }

  private lookUp(map: FileMap, content: Content, isFiltered = true): Field[] | undefined {
    const place = this.placeIn(map);
    return this.textures?.pictureOf(map, content)?.at(place, isFiltered ? footprintAt(place, this.context) : []);
  }

  /** The vector with these parts along the tangent and the bitangent: the file's, or else those of the map's coordinates. */
  private inSurface(map: FileMap | undefined, x: Field, y: Field): Vector {
    const {
      normal,
      position,
      meshTangent: [given, givenSign],
    } = this.context;
    const [uSlope, vSlope] = this.placeIn(map).map((part) => gradient(part, position).normalize());
    const sign = select(normal.dot(uSlope.cross(vSlope)).lessThan(0), -1, 1);
    const isGiven = givenSign.abs().greaterThan(0);
    const along = Vector.select(isGiven, given.normalize(), vSlope.cross(normal).times(sign));
    const tangent = along.flatten(normal).plus(perpendiculars(normal)[0].times(STRAY_TANGENT)).normalize();
    return tangent.times(x).plus(normal.cross(tangent).times(select(isGiven, givenSign.sign(), sign).times(y)));
  }
}

/**
 * A thin wall bends no light, so its glass has an index of 1, and a coat gives it its reflection. Solid glass tints by the root
 * of its colour at each of two surfaces, and a wall is only one.
 */
function thinWalled(
  stated: Partial<MaterialFields>,
  { color, transmission, metallic, roughness, specular }: MaterialFields,
): Partial<MaterialFields> {
  const dielectric = complement(metallic);
  const glass = transmission.times(dielectric);
  return {
    color: color.map((part) => part.plus(part.squared().minus(part).times(glass))),
    ior: float(1),
    specular: float(0),
    ...(isEverywhere(stated.coat ?? float(0), 0) && { coat: dielectric.times(specular), coatRoughness: roughness }),
  };
}

/** The properties that the file states. Triangles with no material have the defaults. */
export function ownFields({ material, textures, unit }: Own, context: ShadingContext): Partial<MaterialFields> {
  if (!material) return {};
  const reader = new OwnReader(material, textures, context);
  const color = reader.vector('color')?.times(material.usesVertexColors ? context.vertexColor[0] : 1);
  const present = (values: Partial<MaterialFields>): Partial<MaterialFields> =>
    Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
  if (material.isUnlit) return present({ color: Vector.all(0), emission: color, opacity: reader.opacity() });
  const sheenColor = reader.vector('sheenColor');
  const scalars = [
    'metallic',
    'roughness',
    'specular',
    'transmission',
    'coat',
    'coatRoughness',
    'sheenRoughness',
  ] as const;
  const stated = present({
    color,
    opacity: reader.opacity(),
    emission: reader.vector('emission'),
    specularColor: reader.vector('specularColor'),
    ...Object.fromEntries(scalars.map((name) => [name, reader.scalar(name)])),
    ...(sheenColor && !isEverywhere(sheenColor, 0) && { sheen: float(1), sheenColor }),
    ...reader.relief(),
    ...reader.anisotropy(),
    ior: material.ior === undefined ? undefined : float(material.ior),
  });
  if (isEverywhere(stated.transmission ?? float(0), 0)) return stated;
  const { absorption } = material;
  return {
    ...stated,
    ...(absorption
      ? { absorption: Vector.of(absorption.map((part) => part / unit)) }
      : thinWalled(stated, withDefaults(stated))),
  };
}
