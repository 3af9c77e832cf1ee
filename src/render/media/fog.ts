/** Haze over the whole scene. Its optical depth, and the distance to any depth, have closed forms. */
import { complement, type Field, float, select } from '../../field/algebra.js';
import { type Triple, Vector } from '../../field/vector.js';

export interface Fog {
  /** The extinction for each unit of the scene, at `floor`. */
  readonly density: number;
  readonly color: Triple;
  readonly anisotropy: number;
  /** The rise over which the density falls by a factor of e. Even fog has none. */
  readonly height?: number;
  readonly floor: number;
}

/** Anything further than this counts as outside the scene, as the sky and a sun are. */
export const FOG_REACH = 1e12;
/** Fog that is this many heights from its floor has a density at the end of float32's range. */
const MOST_HEIGHTS = 60;
/** Below this, a series stands in for a quotient that would lose its digits. */
const SMALL = 0.01;

/** Fog along a ray: from `start` on, its density is `density` × e^(−`thinning` × distance). */
function profileOf({ density, floor }: Fog, height: number, origin: Vector, direction: Vector) {
  const heights = origin.y.minus(floor).over(height);
  const thinning = direction.y.over(height);
  const start = select(thinning.lessThan(0), heights.minus(MOST_HEIGHTS).max(0).over(thinning.negate()), 0);
  return { start, thinning, density: heights.clamp(-MOST_HEIGHTS, MOST_HEIGHTS).negate().exp().times(density) };
}

export const fogDensityAt = (fog: Fog, position: Vector): Field =>
  fog.height ? profileOf(fog, fog.height, position, Vector.all(0)).density : float(fog.density);

/** A ray that is in the fog from the distance `start` on. Before that it is in glass. */
export interface FoggedRay {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly start: Field;
}

const entryOf = ({ origin, direction, start }: FoggedRay): Vector => origin.plus(direction.times(start.min(FOG_REACH)));

/** The share of light that gets through. Even fog would stop all light from outside the scene, and so lets all of it in. */
export function fogTransmittance(fog: Fog, ray: FoggedRay, distance: Field): Field {
  const within = transmittanceFrom(fog, entryOf(ray), ray.direction, distance.minus(ray.start));
  return ray.start.is(0) ? within : select(ray.start.lessThan(distance), within, 1);
}

/** How far a ray gets before it has passed this optical depth. It is infinite if it never does. */
export const fogDistance = (fog: Fog, ray: FoggedRay, depth: Field): Field =>
  distanceFrom(fog, entryOf(ray), ray.direction, depth).plus(ray.start);

function transmittanceFrom(fog: Fog, origin: Vector, direction: Vector, distance: Field): Field {
  if (!fog.height) return select(distance.lessThan(FOG_REACH), distance.max(0).times(-fog.density).exp(), 1);
  const { start, thinning, density } = profileOf(fog, fog.height, origin, direction);
  const length = distance.min(FOG_REACH).minus(start).max(0);
  const fall = thinning.times(length).max(-1.4 * MOST_HEIGHTS);
  const series = length.times(complement(fall.times(complement(fall.over(3))).over(2)));
  const reach = select(fall.abs().lessThan(SMALL), series, complement(fall.negate().exp()).over(thinning));
  return reach.times(density).min(MOST_HEIGHTS).negate().exp();
}

function distanceFrom(fog: Fog, origin: Vector, direction: Vector, depth: Field): Field {
  const withinReach = (distance: Field): Field => select(distance.lessThan(FOG_REACH), distance, float(Infinity));
  if (!fog.height) return withinReach(depth.over(fog.density));
  const { start, thinning, density } = profileOf(fog, fog.height, origin, direction);
  const ifEven = depth.over(density);
  const share = ifEven.times(thinning);
  const series = ifEven.times(share.times(share.over(3).plus(0.5)).plus(1));
  const length = select(share.abs().lessThan(SMALL), series, complement(share).log().negate().over(thinning));
  return withinReach(select(share.lessThan(1), start.plus(length), Infinity));
}
