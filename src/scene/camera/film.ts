/** Where a camera's rays start. */
import { vec3 } from 'gl-matrix';
import { type Box, boxAround, cornersOf } from '../../geometry/box.js';
import { overlap } from '../../geometry/bvh/overlap.js';
import { rowOf, worldBounds } from '../../geometry/transform.js';
import type { Camera, Floor, Frame } from '../../render/camera.js';
import { triple } from '../../support/schemas.js';
import type { Placed } from '../objects/instances.js';

type Size = Pick<Frame, 'width' | 'height'>;

/** Rays start this share of the view's height above a floor. */
const HEADROOM = 1e-3;
/** A ray that is nearer to level than this would have to start too far back. */
const LEAST_DESCENT = 1e-4;
/** Only this many endless objects count as floors. */
const MOST_FLOORS = 8;

function frontBox({ position, right, up, isOrthographic, height, aperture }: Camera, frame: Size): Box {
  const [across, upward] = isOrthographic ? [(height * frame.width) / frame.height, height] : [aperture, aperture];
  const reach = triple((axis) => (Math.abs(right[axis]) * across + Math.abs(up[axis]) * upward) / 2);
  return { low: triple((axis) => position[axis] - reach[axis]), high: triple((axis) => position[axis] + reach[axis]) };
}

/** How far back the ray through the box's lowest corner must start. */
const setbackOf = (box: Box, { forward }: Camera, { normal, height }: Floor): number =>
  Math.max(0, ...cornersOf(box).map((corner) => (vec3.dot(corner, normal) - height) / vec3.dot(forward, normal)));

/** The box in which all of a camera's rays start. */
export function filmBox(camera: Camera, frame: Size): Box {
  const box = frontBox(camera, frame);
  const setback = Math.max(0, ...(camera.floors ?? []).map((floor) => setbackOf(box, camera, floor)));
  const behind = cornersOf(box).map((corner) => triple((axis) => corner[axis] - setback * camera.forward[axis]));
  return boxAround([box.low, box.high, ...behind]);
}

/** The top of a plane, with any hills on it that are under the camera. */
function topOf({ owner: { form }, transform }: Placed, { position }: Camera): Floor[] {
  const gradient = rowOf(transform.objectFromWorld, 1);
  const stretch = Math.hypot(...gradient);
  const normal = triple((axis) => gradient[axis] / stretch);
  const [low, high] = [form.shape.bounds.low, form.shape.bounds.high].map(
    (corner) => vec3.dot(transform.origin, normal) + corner[1] / stretch,
  );
  const eye = vec3.dot(position, normal);
  return eye > low ? [{ normal, height: Math.min(high, eye) }] : [];
}

/**
 * An orthographic camera's film is as large as its view, and may dip into the ground that the camera stands above. That is any
 * plane, and any object that is wholly under the camera.
 */
export function aboveFloors(camera: Camera, frame: Size, instances: readonly Placed[]): Camera {
  if (!camera.isOrthographic) return camera;
  const film = frontBox(camera, frame);
  const isGround = (box: Box): boolean => box.high[1] < camera.position[1] && overlap(box, film);
  const boxes = instances.flatMap(({ geometry: { bounds }, transform }) =>
    bounds ? worldBounds(transform, bounds) : [],
  );
  const highest = boxes.filter(isGround).reduce((most, { high }) => Math.max(most, high[1]), -Infinity);
  const endless = instances.filter(({ geometry }) => !geometry.bounds).flatMap((instance) => topOf(instance, camera));
  const floors = [{ normal: [0, 1, 0], height: highest } as Floor, ...endless]
    .map(({ normal, height }) => ({
      normal,
      height: Math.min(height + HEADROOM * camera.height, vec3.dot(camera.position, normal)),
    }))
    .filter((floor) => vec3.dot(camera.forward, floor.normal) < -LEAST_DESCENT && setbackOf(film, camera, floor) > 0);
  return { ...camera, floors: floors.slice(0, MOST_FLOORS) };
}
