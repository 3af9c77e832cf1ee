/** A colour for each triangle of a print. A mesh is first cut finely enough to show its pattern. */

import { vec3 } from 'gl-matrix';
import { truth } from '../../field/algebra.js';
import { compileKernel } from '../../field/backend/wasm/batch.js';
import { forEachDistinct } from '../../field/kernel/each-lane.js';
import type { Program } from '../../field/kernel/program.js';
import { vectorVariable } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { lengthFor, refined } from '../../geometry/mesh/refine.js';
import { crossOf, surveyPart } from '../../geometry/mesh/source.js';
import type { Welded } from '../../geometry/mesh/weld.js';
import { middleOfTriangle } from '../../geometry/meshing/labels.js';
import { isConstant } from '../../material/material.js';
import { srgbByte } from '../../support/srgb.js';
import { finish, inSteps, type Work } from '../../support/work.js';
import { materialsIn } from './needs.js';
import { type Piece, reachOf, worldOf } from './pieces.js';
import { forEachSighted, sightSurface } from './texels/true-surface.js';

export type ColoredMesh = Welded & { readonly faceColors: Uint32Array };

/** The triangles that all patterned pieces are cut into, and how many times that slivers may make it. */
const FINE = { triangles: 400_000, excess: 2 };

/** A solid's triangles do not follow the borders of its parts. */
function isPatterned(piece: Piece): boolean {
  const materials = materialsIn(piece);
  return (
    (piece.isApproximate && materials.length > 1) ||
    materials.some(({ color, emission }) => !isConstant(color) || !isConstant(emission))
  );
}

function finelyCut(pieces: readonly Piece[]): Welded[] {
  const areas = pieces.map((piece) => (isPatterned(piece) ? finish(surveyPart(piece.mesh)).area : 0));
  const total = areas.reduce((sum, area, i) => sum + area * pieces[i].instances.length, 0);
  return pieces.map(({ mesh }, i) => {
    if (areas[i] === 0) return mesh;
    const most = mesh.indices.length / 3 + (FINE.excess * FINE.triangles * areas[i]) / total;
    return refined(mesh, lengthFor(total, FINE.triangles), most);
  });
}

/** `program` already has the pieces' geometry. With `keepsTriangles` they are not cut. */
export function* colored(program: Program, pieces: readonly Piece[], keepsTriangles: boolean): Work<ColoredMesh[]> {
  const { numbers, ...surroundings } = yield* worldOf(program, pieces, false);
  const { world } = surroundings;
  // A triangle whose ray finds no surface gives NaN.
  const shade = compileKernel(program, [3, 3, 3], 3, ([position, normal, [number, reach, width]]) => {
    const color = vectorVariable(Vector.all(Number.NaN));
    forEachDistinct(program, truth(true), number.toInteger(), (own, lanes) => {
      const sighting = sightSurface(
        world.objectAt(world.recordOf(own)),
        lanes,
        Vector.of(position),
        Vector.of(normal),
        reach,
      );
      forEachSighted(program, surroundings, { number: own, width }, sighting, (hit, sharers) => {
        color.setWhere(
          sharers,
          hit.properties.color.plus(hit.emission).map((channel) => channel.clamp()),
        );
      });
    });
    return color.get().parts;
  });
  const toSrgb = srgbByte();
  const meshes = keepsTriangles ? pieces.map(({ mesh }) => mesh) : finelyCut(pieces);
  const results: ColoredMesh[] = [];
  for (const [i, mesh] of meshes.entries()) {
    const count = mesh.indices.length / 3;
    const [middles, normals, rays, linear] = [0, 1, 2, 3].map(() => new Float32Array(3 * count));
    const [number, reach, cross] = [numbers.get(pieces[i]) as number, reachOf(pieces[i]), new Float64Array(3)];
    yield* inSteps(count, (triangle) => {
      crossOf(mesh, triangle, cross);
      rays.set([number, reach, Math.sqrt(vec3.length(cross) / 2)], 3 * triangle);
      normals.set(vec3.length(cross) > 0 ? vec3.normalize(cross, cross) : [0, 1, 0], 3 * triangle);
      middles.set(middleOfTriangle(mesh, triangle), 3 * triangle);
    });
    shade(linear, [middles, normals, rays]);
    // Such a triangle takes the colour of the one before it.
    let last = 3 * Math.max(0, Math.floor(linear.findIndex(Number.isFinite) / 3));
    const faceColors = new Uint32Array(count).map((_, triangle) => {
      if (Number.isFinite(linear[3 * triangle] + linear[3 * triangle + 1] + linear[3 * triangle + 2]))
        last = 3 * triangle;
      return (toSrgb(linear[last] || 0) << 16) | (toSrgb(linear[last + 1] || 0) << 8) | toSrgb(linear[last + 2] || 0);
    });
    results.push({ positions: mesh.positions, indices: mesh.indices, faceColors });
  }
  return results;
}
