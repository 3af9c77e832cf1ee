/**
 * The kernel of mean projection: a ball whose every slice across the normal is a scaled copy of the flat surflet, so it
 * needs no slab and no trim. The normal may be of any length up to 1, and at 0 this is the solid surflet.
 */

import { type Field, float } from '../../field/algebra.js';
import { named, namedByAxis } from '../../field/graph.js';
import { Vector } from '../../field/vector.js';
import { type Falloff, RING_ROOM, type Ring } from './falloffs.js';
import { ballReach } from './stencil.js';
import type { Kernel, Slopes, Surflet } from './surflet.js';

/** The degree of a surflet's power in the nearness and the ring together. */
const POWER_DEGREE = 9;
/** The degree of a surflet's power in the ring alone. */
const RING_DEGREE = 6;

/**
 * A fourth coordinate is treated as one more height. With `hasSlopes`, which needs three dimensions, the kernel has a
 * gradient in closed form: the nearness changes along the offset and the ring along the normal, so each needs only one
 * sum.
 */
export function sliced(falloff: Falloff, { power, root }: Ring, hasSlopes: boolean): Kernel {
  // The root is folded into the normal, which saves a product at each point.
  const foldedFrom = (normal: Vector): Vector => normal.times(Math.sqrt(root));

  function at(parts: readonly Field[], normal: Vector): Surflet {
    const offset = Vector.of(parts);
    const extra = parts.slice(3);
    const { nearness, step } = falloff.around(parts.map((part) => part.squared()));
    const rise = named('rise', offset.dot(foldedFrom(normal)));
    const roomInSlice = extra.reduce((rest, part) => rest.minus(part.squared()), float(RING_ROOM));
    // The nearness at which the negative ring starts in this slice.
    const ring = named('ring', roomInSlice.times(root).minus(rise.squared()));
    const pastRing = named('pastRing', nearness.minus(ring));
    const tangent = offset.minus(normal.times(1 / Math.sqrt(root)).times(rise));
    const weight = nearness.pow(power).times(pastRing);
    // The power is fitted to even out planes across the axes. It ends with no slope, or bump would show each ball's
    // rim.
    const slack = named('slack', ring.minus(pastRing));
    const ringPower = named('ringPower', ring.pow(RING_DEGREE));

    function slopeTerms(gradient: readonly Field[], ramp: Field): Field[] {
      const weightByNearness = nearness.pow(power - 1).times(pastRing.times(power).plus(nearness));
      const powerByNearness = nearness.times(ringPower).times(slack.plus(slack).minus(nearness));
      const halfPowerByRing = nearness
        .squared()
        .times(ring.pow(3).times(ring.squared()))
        .times(slack.times(RING_DEGREE / 2).plus(ring));
      const upward = named('upward', nearness.pow(power).times(ramp).times(rise));
      const powerUpward = named('powerUpward', halfPowerByRing.times(rise));
      const turning = upward.times(2 * Math.sqrt(root)).minus(weight.times(Vector.of(gradient).dot(normal)));
      return [
        ...namedByAxis('faded', Vector.of(gradient).times(weight).parts),
        ...namedByAxis('outward', offset.times(named('byNearness', weightByNearness.times(ramp))).parts),
        upward,
        ...namedByAxis('powerOutward', offset.times(named('powerByNearness', powerByNearness)).parts),
        powerUpward,
        ...namedByAxis(
          'turning',
          offset.times(turning).minus(Vector.of(gradient).times(weight.times(rise).times(1 / Math.sqrt(root)))).parts,
        ),
        ...namedByAxis('powerTurning', offset.times(powerUpward).parts),
      ];
    }

    return {
      steps: [step, ring],
      ramp: [...namedByAxis('tangent', tangent.parts), ...extra.map(() => float(0))],
      weight,
      power: named('power', nearness.squared().times(slack).times(ringPower)),
      isOutside: nearness.atMost(0),
      slopeTerms: hasSlopes ? slopeTerms : undefined,
    };
  }

  function slopesFrom(sums: readonly Field[], normal: Vector): [Slopes, Slopes] {
    // The sums are in the order of `slopeTerms`.
    const faded = Vector.of(sums.slice(0, 3));
    const outward = Vector.of(sums.slice(3, 6));
    const upward = sums[6];
    const powerOutward = Vector.of(sums.slice(7, 10));
    const powerUpward = sums[10];
    const folded = foldedFrom(normal);
    return [
      {
        byPosition: faded.flatten(normal).plus(folded.times(upward).minus(outward).times(2)),
        byNormal: Vector.of(sums.slice(11, 14)),
      },
      {
        byPosition: folded.times(powerUpward.times(-4)).minus(powerOutward.times(2)),
        byNormal: Vector.of(sums.slice(14, 17)).times(-4 * Math.sqrt(root)),
      },
    ];
  }

  return {
    reach: ballReach(falloff.reach),
    factors: { weight: falloff.factors.weight, power: 1 / (RING_ROOM ** POWER_DEGREE * root ** RING_DEGREE) },
    at,
    slopesFrom: hasSlopes ? slopesFrom : undefined,
  };
}
