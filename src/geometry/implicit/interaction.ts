/** The surface interaction at a hit on an implicit shape. */
import type { InputsOf, OutputsOf } from '../../field/kernel/signature.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { faceNormal } from '../box.js';
import { COMPUTE_INTERACTION } from '../geometry.js';
import { directionOf, normalAtCrossing } from './normal.js';
import { CROSSING, GRADIENT, IMPLICIT } from './record.js';

/** A ray that leaves the surface starts this share of the shape's detail above it. */
export const SPAWN_HEIGHT = 5e-5;
/** The radius of the neighbourhood that a normal is found in, as a share of the detail or of the hit's coordinates. */
const NORMAL_RADIUS = 1e-4;

type Hit = InputsOf<typeof COMPUTE_INTERACTION>;

const gradientAt = ({ data }: Hit, position: Vector): OutputsOf<typeof GRADIENT> =>
  GRADIENT.call(IMPLICIT.at(data).gradient, { data, position });

function interactionWith(hit: Hit, normal: Vector): OutputsOf<typeof COMPUTE_INTERACTION> {
  const clearance = hit.error.plus(IMPLICIT.at(hit.data).detail.times(SPAWN_HEIGHT));
  return { position: hit.position, normal, faceNormal: normal, clearance, lift: Vector.all(0) };
}

/** For a continuous field whose gradient is known to be right on its surface, as a built-in shape's is. */
export const defineRegularInteraction = (): Procedure =>
  COMPUTE_INTERACTION.define('regularImplicitSurface', (hit) => {
    const normal = directionOf(gradientAt(hit, hit.position).gradient);
    return interactionWith(hit, Vector.select(normal.isFinite(), normal, hit.direction.negate().normalize()));
  });

export const defineImplicitInteraction = (): Procedure =>
  COMPUTE_INTERACTION.define('implicitSurface', (hit) => {
    const { position, primitiveId } = hit;
    const { low, high, detail } = IMPLICIT.at(hit.data);
    const around = {
      center: position,
      radius: position.largestMagnitude().max(detail).times(NORMAL_RADIUS).plus(hit.error),
      sample: (point: Vector) => gradientAt(hit, point),
    };
    const ofField = normalAtCrossing(around, hit.direction.normalize(), primitiveId.equals(CROSSING.leaves));
    const ofCut = faceNormal(position.minus(low.plus(high).times(0.5)), high.minus(low).times(0.5));
    return interactionWith(hit, Vector.select(primitiveId.equals(CROSSING.cutFace), ofCut, ofField));
  });
