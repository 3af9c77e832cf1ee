/** Objects that are huge beside the view. Float32 is too coarse at their size for the small things that stand on them. */
import { vec3 } from 'gl-matrix';
import type { Program } from '../../field/kernel/program.js';
import type { Triple } from '../../field/vector.js';
import type { Box } from '../../geometry/box.js';
import { closedFormGeometry } from '../../geometry/closed-form.js';
import { anchoredBall } from '../../geometry/shapes/sphere.js';
import { nested, scalesOf, UNMOVED } from '../../geometry/transform.js';
import { emitsLight } from '../../material/material.js';
import type { Camera } from '../../render/camera.js';
import { triple } from '../../support/schemas.js';
import type { Instance } from './instances.js';

/** At this many times the view's height, rounding lifts rays by a ten-thousandth of that. */
const HUGE_VIEWS = 32;

export const hugeLengthFor = ({ isOrthographic, height, focus }: Camera): number =>
  HUGE_VIEWS * height * (isOrthographic ? 1 : focus);

/** A huge ball is measured from its point that is nearest to what the camera looks at. Its material stays where it was. */
export function anchoredIfHuge(program: Program, instance: Instance, camera: Camera): Instance {
  const { owner, transform } = instance;
  const { shape } = owner.form;
  if (shape.kind !== 'solid' || !shape.isBall || emitsLight(owner.material)) return instance;
  const [radius] = shape.bounds.high;
  if (radius * Math.max(...scalesOf(transform)) < hugeLengthFor(camera)) return instance;
  const sight = triple((axis) => camera.position[axis] + camera.focus * camera.forward[axis] - transform.origin[axis]);
  const toSight = vec3.transformMat3([], sight, transform.objectFromWorld);
  if (vec3.length(toSight) < radius / 2) return instance;
  const anchor = triple((axis) => (toSight[axis] * radius) / vec3.length(toSight));
  const moved = (corner: Triple): Triple => triple((axis) => corner[axis] - anchor[axis]);
  const bounds: Box = { low: moved(shape.bounds.low), high: moved(shape.bounds.high) };
  return {
    ...instance,
    geometry: { ...closedFormGeometry(program, anchoredBall, anchor), bounds },
    transform: nested(transform, { ...UNMOVED, origin: anchor }),
    whole: { transform, origin: anchor },
  };
}
