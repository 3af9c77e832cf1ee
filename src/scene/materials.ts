import type { Field } from '../field/algebra.js';
import { float } from '../field/algebra.js';
import type { Material } from '../render/material.js';
import type { Path } from '../support/input-error.js';
import type { MaterialData } from './schema.js';
import { checkedFilter, type Reader } from './scope.js';

const DEFAULT_COLOR = 0.8;
const DEFAULT_ROUGHNESS = 0.4;
const DEFAULT_IOR = 1.5;

export function readMaterial(data: MaterialData, path: Path, reader: Reader): Material {
  const scalar = (key: 'bump' | 'roughness' | 'specular' | 'metallic' | 'transmission', otherwise: number): Field =>
    reader.scalar(data[key] ?? otherwise, [...path, key]);
  const transmission = scalar('transmission', 0);
  const isGlass = transmission.constant !== 0;
  const material = {
    color: reader.color(data.color ?? (isGlass ? 1 : data.emission === undefined ? DEFAULT_COLOR : 0), [
      ...path,
      'color',
    ]),
    emission: reader.color(data.emission ?? 0, [...path, 'emission']),
    bump: scalar('bump', 0),
    roughness: scalar('roughness', isGlass ? 0 : DEFAULT_ROUGHNESS),
    // Setting a property of the gloss asks for gloss.
    specular: scalar('specular', data.roughness === undefined && data.ior === undefined ? 0 : 1),
    metallic: scalar('metallic', 0),
    transmission,
  };
  const { color, emission, bump, roughness, specular, metallic } = material;
  const filter = checkedFilter(
    {
      linear: emission.parts,
      clamped: color.parts,
      // Glass tints a ray at each of its two surfaces.
      nonlinear: [roughness, specular, metallic, transmission, ...(isGlass ? color.parts : [])],
      heights: [bump],
    },
    path,
  );
  return {
    color: color.map(filter),
    emission: emission.map(filter),
    bump: filter(bump),
    roughness: filter(roughness),
    specular: filter(specular),
    metallic: filter(metallic),
    transmission: filter(transmission),
    ior: float(data.ior ?? DEFAULT_IOR),
  };
}
