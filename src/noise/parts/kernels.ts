/** The shape of one surflet: solid, or projected along a normal. */
import { type Field, float, largest, product } from '../../field/algebra.js';
import { curve, smoothstep } from '../../field/compounds/curve.js';
import { varyingAs } from '../../field/derivative.js';
import { axisLabel, named, namedByAxis } from '../../field/graph.js';
import { applyTranspose, Vector } from '../../field/vector.js';
import type { FullRecipe } from '../recipe.js';
import { FALLOFFS, type Falloff, type Ring } from './falloffs.js';
import { DOUBLE_SPACING } from './lattices.js';
import { sliced } from './sliced-kernel.js';
import { ballReach, cubeReach } from './stencil.js';
import type { Kernel } from './surflet.js';

/** How sharply the half lattice's surflets are trimmed at the cell's far faces, to keep the noise continuous. */
const TRIM_STEEPNESS = 4;
/** Along an axis, a doubled B-spline can reach 3.55. Its weight past this reach is below a millionth. */
const DOUBLED_SPLINE_REACH = 3.5;

/** Half of a smoothstep that falls from 1 to 0. */
const HALF_DESCENT = [0.5, 0, -1.5, 1];
const WHOLE = { weight: 1, power: 1 };

const squaresOf = (parts: readonly Field[]): Field[] => parts.map((part) => part.squared());

const fadedAlongAxes = (offset: readonly Field[], { along }: Falloff): Field =>
  product(namedByAxis('fade', offset.map(along)));

const separable = (falloff: Falloff): Kernel => ({
  reach: cubeReach(falloff.reach),
  factors: WHOLE,
  at: (offset) => ({ ramp: offset, weight: fadedAlongAxes(offset, falloff) }),
});

const radial = (falloff: Falloff): Kernel => ({
  reach: ballReach(falloff.reach),
  factors: { ...WHOLE, weight: falloff.factors.weight },
  at(offset) {
    const { weight, nearness, step } = falloff.around(squaresOf(offset));
    return { ramp: offset, weight, isOutside: nearness.atMost(0), steps: [step] };
  },
});

/** The part of `offset` in the tangent plane, in the form that lets neighbours share the most work. */
function flattened(offset: Vector, normal: Vector): Field[] {
  const [x, y, z] = [0, 1, 2].map((axis) => Vector.each((other) => Number(other === axis)).flatten(normal));
  for (const [axis, row] of [x, y, z].entries()) namedByAxis(axisLabel('flatten', axis), row.parts);
  return namedByAxis('tangent', applyTranspose([x, y, z], offset).parts);
}

/**
 * The lattice point is moved along the normal onto the tangent plane, and counts for less the further it moved. A
 * fourth coordinate, such as time, is treated as one more height, so that every frame is band-limited.
 */
function projected(falloff: Falloff, spacing: number, dimensions: number): Kernel {
  const presenceFactor = 2 ** (dimensions - 2);
  const isHalf = spacing === DOUBLE_SPACING;
  // The wide surflet's rim is so faint that clipping it at its radius moves the sum by at most 0.0004.
  const radius = Math.min(Math.hypot(falloff.reach, 1), FALLOFFS.wide.reach);
  const trim = (part: Field): Field => smoothstep(float(spacing).minus(part.abs()).times(TRIM_STEEPNESS));
  return {
    reach: (direction) => ballReach(radius)(direction.slice(0, 3)) + cubeReach(spacing)(direction.slice(3)),
    factors: {
      weight: presenceFactor * falloff.factors.weight,
      power: (presenceFactor * falloff.factors.nearness ** 2) ** 2,
    },
    at(parts, normal, isOnSurface) {
      const offset = Vector.of(parts);
      const extra = parts.slice(3);
      const rise = named('rise', offset.dot(normal.times(1 / spacing)));
      const heights = [isOnSurface ? rise.detach() : rise, ...extra.map((part) => part.over(spacing))].map((height) =>
        named('height', height.abs()),
      );
      // Past a height of 1 nothing is added, so the limited height serves for the distance too.
      const limited = heights.map((height) => named('limitedHeight', height.min(1)));
      const { weight, nearness, step } = falloff.around([
        ...squaresOf(offset.parts),
        limited[0]
          .squared()
          .times(spacing ** 2)
          .negate(),
      ]);
      const trims = isHalf ? namedByAxis('trim', offset.parts.map(trim)) : [];
      const presence = named('presence', product([...trims, ...limited.map((height) => curve(height, HALF_DESCENT))]));
      const ramp = flattened(offset, normal).map((part, axis) => (isOnSurface ? varyingAs(parts[axis], part) : part));
      return {
        steps: [step, presence],
        ramp: [...ramp, ...extra.map(() => float(0))],
        weight: named('fade', weight).times(presence),
        power: named('power', named('amplitude', presence.times(nearness.squared())).squared()),
        // Only the height is tested. Few points that pass are too far along the surface, so a second test would not
        // pay.
        isOutside: largest(heights).atLeast(1),
      };
    },
  };
}

/** Cook and DeRose's projection, which doubles the kernel's width along the normal. */
const doubled = (falloff: Falloff): Kernel => ({
  reach: cubeReach(DOUBLED_SPLINE_REACH),
  factors: WHOLE,
  at(parts, normal) {
    const offset = Vector.of(parts);
    const squeezed = offset.minus(normal.times(named('halfRise', offset.dot(normal).over(2))));
    return {
      ramp: flattened(offset, normal),
      weight: fadedAlongAxes(namedByAxis('squeezed', squeezed.parts), falloff),
      isOutside: largest(squeezed.abs().parts).atLeast(falloff.reach),
    };
  },
});

export function kernelFor({ falloff, kernel, projection, dimensions, gradients }: FullRecipe): Kernel {
  const shape = FALLOFFS[falloff];
  if (projection === 'none') return kernel === 'radial' ? radial(shape) : separable(shape);
  if (projection === 'mean') return sliced(shape, shape.ring as Ring, dimensions === 3 && gradients !== 'value');
  return kernel === 'radial'
    ? projected(shape, projection === 'half' ? DOUBLE_SPACING : 1, dimensions)
    : doubled(shape);
}
