/** The real size of a scene. */

import { mat4 } from 'gl-matrix';
import { transformedSource } from '../geometry/mesh/arrange.js';
import type { MeshSource } from '../geometry/mesh/source.js';
import { perAxis } from '../support/schemas.js';
import { type SceneData, UNITS } from './schema.js';

/** Of the formats that are read, only glTF says what its numbers mean. */
export const isInMetres = (file: string): boolean => /\.(glb|gltf)$/i.test(file.trim());

/** The units of the scene in one of a mesh file's. */
export const conversionOf = (file: string, units: SceneData['units']): number =>
  units && isInMetres(file) ? UNITS.m / UNITS[units] : 1;

export const converted = (source: MeshSource, factor: number): MeshSource =>
  factor === 1 ? source : transformedSource(source, mat4.fromScaling([], perAxis(factor)));
