/**
 * The stretches of a ray that are inside a volume's boundary. The ray is followed from where its line enters the boundary's
 * box, and counts its ways in and out. So it may start inside, and a mesh's shells may overlap or face inwards.
 */
import { type Field, float, integer, type Mask, select } from '../../field/algebra.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { variables } from '../../field/kernel/signature.js';
import { exitUnless, loop, variable, when } from '../../field/kernel/statements.js';
import { applyMatrix, type Matrix, type Vector } from '../../field/vector.js';
import { inverseOf, spanInBox } from '../../geometry/box.js';
import { COMPUTE_INTERACTION, INTERSECT } from '../../geometry/geometry.js';
import type { VolumeRecord } from './volume.js';

/** A ray restarts this share of its coordinates away from a surface, to be clear of rounding. */
const CLEARANCE = 4e-6;
const MOST_CROSSINGS = 4096;

interface Stretch {
  readonly lanes: Mask;
  readonly from: Field;
  readonly to: Field;
  readonly number: Uniform;
}

/** Visits the stretches within `far` in order. `visit` returns the lanes that need no more. */
export function forEachStretch(
  volume: VolumeRecord,
  ray: { readonly origin: Vector; readonly direction: Vector; readonly far: Field },
  visit: (stretch: Stretch) => Mask,
): void {
  const { data } = volume;
  const rows: Matrix = [volume.toBoundaryX, volume.toBoundaryY, volume.toBoundaryZ];
  const origin = applyMatrix(rows, ray.origin.minus(volume.boundaryOrigin));
  const direction = applyMatrix(rows, ray.direction);
  const { enter, leave } = spanInBox(origin, inverseOf(direction), volume.boundaryLow, volume.boundaryHigh);
  const outside = enter.minus(enter.abs().times(CLEARANCE));
  const line = variables({ start: origin.plus(direction.times(outside)), travelled: outside, winding: float(0) });
  const isGoing = variable(enter.max(0).atMost(leave.min(ray.far)));
  const crossings = variable(uniform(0));
  loop(() => {
    const { start, travelled, winding } = line.get();
    const far = select(isGoing.get(), leave.minus(outside).times(2), -1);
    const hit = INTERSECT.call(volume.intersect, { data, origin: start, direction, far, anyHit: uniform(0) });
    const isHit = hit.distance.atMost(far);
    const end = travelled.plus(hit.distance);
    const [from, to] = [travelled.max(0), end.min(ray.far)];
    const lanes = isHit.and(winding.equals(0).not()).and(from.lessThan(to));
    isGoing.set(isHit.and(end.lessThan(ray.far)));
    when(lanes, () => {
      const isDone = visit({ lanes, from, to, number: crossings.get() });
      isGoing.set(isGoing.get().and(isDone.not()));
    });
    crossings.set(crossings.get().plus(1));
    exitUnless(isGoing.get());
    exitUnless(crossings.get().lessThan(MOST_CROSSINGS));

    const { position, faceNormal, clearance } = COMPUTE_INTERACTION.call(volume.computeInteraction, {
      data,
      position: start.plus(direction.times(select(isHit, hit.distance, 0))),
      direction,
      primitiveId: isHit.choose(hit.primitiveId, integer(0)),
      error: start.largestMagnitude().times(CLEARANCE),
    });
    const side = select(faceNormal.dot(direction).lessThan(0), -1, 1);
    const height = clearance.plus(faceNormal.abs().dot(position.abs()).times(CLEARANCE));
    line.set({
      start: position.plus(faceNormal.times(height.times(side))),
      travelled: end,
      winding: winding.plus(side),
    });
  });
}
