/** Decides which implicit shapes are sampled and which are marched. It looks at the whole frame, and never at a crop. */

import { groups } from 'd3-array';
import { vec3 } from 'gl-matrix';
import type { Program } from '../../field/kernel/program.js';
import type { Vector } from '../../field/vector.js';
import { centerOf, radiusOf } from '../../geometry/box.js';
import { CellCache } from '../../geometry/sampled/cache.js';
import type { View } from '../../geometry/sampled/geometry.js';
import { pixelAt, sampledGeometries, survey } from '../../geometry/sampled/geometry.js';
import type { Solid } from '../../geometry/shapes/shape.js';
import type { Transform } from '../../geometry/transform.js';
import { scalesOf } from '../../geometry/transform.js';
import { hasOpacity, hasSubsurface, isGlass } from '../../material/material.js';
import type { Camera, Frame } from '../../render/camera.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import type { Form } from './form.js';
import { isMarched } from './form.js';
import type { Instance } from './instances.js';
import type { ModelObject } from './read.js';
import { materialsOf } from './read.js';

/** A shape that fewer camera rays meet would not repay its first cells. */
const LEAST_RAYS = 16384;
/** The shared table's room, for each pixel of the frame and in all. A cell takes 80 bytes. */
const CAPACITY = { perPixel: 32, least: 2 ** 16, most: 2 ** 24 };

export interface Viewing {
  readonly camera: Camera;
  readonly frame: Frame;
  /** The scene's `image.detail`. */
  readonly detail: number;
}

/** Under an uneven scale, a pixel is taken at its narrowest. */
function viewOf(transform: Transform, { camera, frame, detail }: Viewing): View {
  const scales = scalesOf(transform);
  const pixel = (detail * camera.height) / frame.height / Math.max(...scales);
  const eye = vec3.transformMat3([], vec3.subtract([], camera.position, transform.origin), transform.objectFromWorld);
  const size = camera.isOrthographic ? { width: pixel, spread: 0 } : { width: 0, spread: pixel * Math.min(...scales) };
  return { eye: triple((axis) => eye[axis]), ...size };
}

/** About how many pixels a shape covers, or would if the camera turned to it. */
function pixelsOn({ extent }: Form, view: View, { frame, detail }: Viewing): number {
  const pixel = extent ? pixelAt(view, centerOf(extent)) / detail : 0;
  return Math.min(frame.width * frame.height, extent ? (radiusOf(extent) / pixel) ** 2 : Infinity);
}

const isOpaque = (owner: ModelObject): boolean =>
  !owner.volume && !materialsOf(owner).some((own) => isGlass(own) || hasOpacity(own) || hasSubsurface(own));

/** The instances, with sampled geometry for those whose shapes are worth it. */
export function* withSampling(
  program: Program,
  instances: readonly Instance[],
  position: Vector,
  viewing: Viewing,
): Work<{ instances: readonly Instance[]; countCells?: () => number }> {
  const { frame, detail } = viewing;
  const marched = detail > 0 ? instances.filter(({ owner }) => isMarched(owner.form)) : [];
  const shapes = groups(marched, ({ owner }) => owner.form).flatMap(([form, members]) => {
    const seen = members.map((member) => ({
      member,
      view: viewOf(member.transform, viewing),
      isOpaque: isOpaque(member.owner),
    }));
    const rays = frame.samples * seen.reduce((total, { view }) => total + pixelsOn(form, view, viewing), 0);
    const solid = form.shape as Solid;
    const care = rays >= LEAST_RAYS && survey(solid, position, seen[0].view);
    return care ? [{ solid, care, rays, marched: members[0].geometry, instances: seen }] : [];
  });
  if (shapes.length === 0) return { instances };
  const wanted = (CAPACITY.perPixel * frame.width * frame.height) / detail ** 2;
  const cache = new CellCache(program, Math.ceil(Math.min(CAPACITY.most, Math.max(CAPACITY.least, wanted))));
  const geometries = yield* sampledGeometries(program, shapes, position, cache);
  const sampled = new Map(
    shapes.flatMap((shape, i) => shape.instances.map(({ member }, j) => [member, geometries[i][j]])),
  );
  return {
    instances: instances.map((own) => ({ ...own, geometry: sampled.get(own) ?? own.geometry })),
    countCells: cache.count,
  };
}
