/** Where a camera's rays start. */
import type { Box } from '../../geometry/box.js';
import type { Camera, Frame } from '../../render/camera.js';
import { triple } from '../../support/schemas.js';

/** The box in which all of a camera's rays start. */
export function filmBox({ position, right, up, isOrthographic, height, aperture }: Camera, frame: Frame): Box {
  const [across, upward] = isOrthographic ? [(height * frame.width) / frame.height, height] : [aperture, aperture];
  const reach = triple((axis) => (Math.abs(right[axis]) * across + Math.abs(up[axis]) * upward) / 2);
  return { low: triple((axis) => position[axis] - reach[axis]), high: triple((axis) => position[axis] + reach[axis]) };
}
