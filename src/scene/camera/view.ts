/** Turns the scene's `camera` into a camera, framing the objects with whatever it leaves unsaid. */
import { vec3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { type Box, boxAround, centerOf, cornersOf, radiusOf } from '../../geometry/box.js';
import type { Reach } from '../../geometry/mesh/reach.js';
import type { Camera } from '../../render/camera.js';
import { InputError } from '../../support/input-error.js';
import { triple } from '../../support/schemas.js';
import type { CameraData } from '../motion.js';
import { closeUpPosition, closeUpSight } from './close-up.js';

const DEFAULT_FIELD_OF_VIEW = 35;
const DEFAULT_FORWARD: Triple = [0, -0.3, -1];
const FRAMING_MARGIN = 1.05;
/** Vectors count as parallel below this sine. */
const PARALLEL = 1e-9;

/** An object's box in the world. If it has a `reach`, it is the only object with an end. */
export type Extent = Box & { readonly reach?: Reach };

const difference = (a: Triple, b: Triple): Triple => triple((axis) => a[axis] - b[axis]);
const unit = (vector: Triple): Triple => triple((axis) => vector[axis] / Math.hypot(...vector));
const cross = (a: Triple, b: Triple): Triple => vec3.cross([], a, b) as unknown as Triple;

function refuse(key: string, reason: string): never {
  throw new InputError(reason, { path: ['camera', key] });
}

function rightOf(forward: Triple, up: Triple | undefined): Triple {
  const right = cross(forward, unit(up ?? [0, 1, 0]));
  if (Math.hypot(...right) > PARALLEL) return unit(right);
  return up ? refuse('up', 'up is along the line of sight. Give a direction across it.') : [1, 0, 0];
}

/** `extents` are the world boxes of the objects to frame, and `aspect` is the image's width over its height. */
export function cameraFor(data: CameraData, extents: readonly Extent[], aspect: number): Camera {
  const isOrthographic = data.type === 'orthographic';
  if (isOrthographic && data.fov !== undefined) refuse('fov', 'an orthographic camera has no fov. Set its "height".');
  if (!isOrthographic && data.height !== undefined)
    refuse('height', 'only an orthographic camera has a height. Add "type: orthographic", or set "fov".');

  if (isOrthographic && data.aperture > 0)
    refuse('aperture', 'an orthographic camera has no lens. Remove the aperture.');

  const corners = extents.length > 0 ? extents.flatMap(cornersOf) : cornersOf({ low: [-1, 0, -1], high: [1, 1, 1] });
  const whole = boxAround(corners);
  const target = data.target ?? (data.position ? [0, 0, 0] : centerOf(whole));
  const reach = data.position || data.target || isOrthographic ? undefined : extents[0]?.reach;
  const sight = data.position ? difference(target, data.position) : reach ? closeUpSight(whole) : DEFAULT_FORWARD;
  if (Math.hypot(...sight) === 0)
    refuse('position', 'the camera is at its target, so it has no direction to look in. Move one of them.');
  const forward = unit(sight);
  const right = rightOf(forward, data.up);
  const up = cross(right, forward);

  // For each corner: half the height of a view that just holds it, and how far it is beyond the target.
  const needs = corners.map((corner) => {
    const [across, above, beyond] = [right, up, forward].map((axis) => vec3.dot(difference(corner, target), axis));
    return { half: FRAMING_MARGIN * Math.max(Math.abs(across) / aspect, Math.abs(above)), beyond };
  });
  const most = (value: (need: (typeof needs)[number]) => number): number =>
    needs.reduce((best, need) => Math.max(best, value(need)), 0);
  const slope = Math.tan(((data.fov ?? DEFAULT_FIELD_OF_VIEW) * Math.PI) / 360);
  const height = isOrthographic ? (data.height ?? 2 * most(({ half }) => half)) : 2 * slope;
  const distance = most(({ half, beyond }) => (isOrthographic ? 2 * radiusOf(whole) + height : half / slope) - beyond);
  const position = reach
    ? closeUpPosition(whole, reach, { right, up, forward }, slope, aspect)
    : (data.position ?? triple((axis) => target[axis] - distance * forward[axis]));
  const focus = data.focus ?? Math.hypot(...difference(target, position));
  return { position, right, up, forward, isOrthographic, height, aperture: data.aperture, focus };
}
