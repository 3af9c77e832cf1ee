import * as z from 'zod';
import { InputError } from '../../support/input-error.js';
import { lazy } from '../../support/lazy.js';
import { finish, type Work } from '../../support/work.js';
import { type Arrangement, arrange, instancesOverlap, storedTriangles } from '../mesh/arrange.js';
import { isClosed } from '../mesh/closed.js';
import type { Mesh } from '../mesh/mesh.js';
import { reachOf } from '../mesh/reach.js';
import { type MeshSource, surveySource, withOrigins } from '../mesh/source.js';
import { subdivide } from '../mesh/subdivide.js';
import { UP_AXES } from '../mesh/up.js';
import type { Transform } from '../transform.js';
import type { MeshShape } from './shape.js';
import { defineShape, MOST_TRIANGLES } from './shape.js';

const CREASE_ANGLE = 60;
/** The most triangles that instances are copied into, so that they can make one solid. */
const MOST_MERGED = 2_000_000;
const MAXIMUM_SUBDIVISIONS = 11;

/** Objects that use one file in one way share its welding, whatever else differs. */
const arrangements = new WeakMap<MeshSource, Map<string, Arrangement>>();

function* subdivided(mesh: Mesh, times: number): Work<Mesh> {
  return times === 0 ? mesh : yield* subdivided(yield* subdivide(mesh), times - 1);
}

export const mesh = defineShape({
  summary: 'the triangles of an OBJ, PLY, STL, glTF or GLB file',
  keys: {
    file: z
      .string()
      .min(1)
      .describe("The mesh file's path, relative to the scene file. Backslashes work on every system."),
    subdivisions: z
      .number()
      .int()
      .min(0)
      .max(MAXIMUM_SUBDIVISIONS)
      .default(0)
      .describe(
        'How many times each triangle is split into four, before displace. New vertices follow the curve that the normals imply, so flat faces stay flat.',
      ),
    smooth: z
      .union([z.boolean(), z.number().min(0).max(180)])
      .default(true)
      .describe(
        "True keeps the file's normals and, where it has none, creases edges of 60° or more. It also keeps flat faces flat beside a chamfer or a fillet. A number creases by that angle alone, and replaces the file's normals. False is flat.",
      ),
    fit: z
      .boolean()
      .default(false)
      .describe('If true, the mesh is centred and scaled into the unit sphere, so that p runs from −1 to 1.'),
    up: z
      .enum(UP_AXES)
      .default('y')
      .describe(
        'The axis that is up in the file. The mesh is first turned so that this axis becomes y, and p follows the turned mesh.',
      ),
    stand: z
      .boolean()
      .default(false)
      .describe(
        'If true, the scaled and rotated mesh is moved so that its lowest vertex is at y = 0, before translate. Displacement is not counted.',
      ),
  },
  create({ file, subdivisions, smooth, fit, up }, { meshSource, isDisplaced, refuse }) {
    const source = meshSource(file);
    const triangles = storedTriangles(source, !isDisplaced) * 4 ** subdivisions;
    if (triangles > MOST_TRIANGLES) {
      const remedy = subdivisions > 0 ? 'Use fewer subdivisions.' : 'Simplify it.';
      refuse(
        subdivisions > 0 ? 'subdivisions' : 'file',
        `this makes ${triangles} triangles, past the limit of ${MOST_TRIANGLES}. ${remedy}`,
      );
    }
    const options = {
      up,
      fit,
      creaseAngle: smooth === true ? CREASE_ANGLE : Number(smooth),
      keepsGivenNormals: smooth === true,
      keepsFlatFaces: smooth === true,
    };
    const arranged = (mayShare: boolean): Arrangement => {
      const known = arrangements.get(source) ?? new Map<string, Arrangement>();
      const key = JSON.stringify([options, mayShare]);
      try {
        arrangements.set(source, known.set(key, known.get(key) ?? finish(arrange(source, { ...options, mayShare }))));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refuse('file', error.reason);
      }
      return known.get(key) as Arrangement;
    };
    const builders = ({ prototypes }: Arrangement): MeshShape['prototypes'] =>
      prototypes.map(({ mesh, transforms }) => ({ transforms, build: () => subdivided(mesh, subdivisions) }));
    const traced = (): MeshShape['prototypes'] =>
      builders(finish(arrange(withOrigins(source), { ...options, mayShare: false })));
    const arrangement = arranged(!isDisplaced);
    const { prototypes, bounds, unfit } = arrangement;
    const areClosed = lazy(() => prototypes.every((prototype) => isClosed(prototype.mesh)));
    const mayMerge = (): boolean =>
      storedTriangles(source, false) * 4 ** subdivisions <= MOST_MERGED && instancesOverlap(arrangement) && areClosed();
    return {
      kind: 'mesh',
      triangles,
      allTriangles: storedTriangles(source, false) * 4 ** subdivisions,
      bounds,
      unfit,
      reach: reachOf(arrangement),
      hasCreases: prototypes.some((prototype) => prototype.mesh.normalIndices),
      wasTurned: prototypes.some(({ wasTurned }) => wasTurned),
      isPosed: source.some(({ isPosed }) => isPosed),
      prototypes: builders(arrangement),
      merged: () => (mayMerge() ? builders(arranged(false)) : undefined),
      file:
        source[0].uses && subdivisions === 0
          ? { source, fromFile: arrangement.fromFile as Transform, traced }
          : undefined,
      isClosed: areClosed,
      *survey() {
        const survey = yield* surveySource(source);
        return { ...survey, triangles: survey.triangles * 4 ** subdivisions };
      },
    };
  },
});
