import { type Integer, integer, type Mask } from '../field/algebra.js';
import { forEachDistinct } from '../field/kernel/each-lane.js';
import type { Uniform } from '../field/kernel/lanes.js';
import type { Hits } from '../geometry/trace.js';
import type { RenderContext } from './context.js';

/**
 * Runs `body` for each object that `lanes` have hit, with its record's address and the lanes that hit it. The other lanes
 * get primitive 0, because theirs may be one that this object does not have.
 */
export function forEachObjectHit(
  { program, world }: RenderContext,
  lanes: Mask,
  { object, primitiveId }: Pick<Hits, 'object' | 'primitiveId'>,
  body: (record: Uniform, sharers: Mask, primitiveId: Integer) => void,
): void {
  forEachDistinct(program, lanes.and(object.equals(0).not()), object, (number, sharers) =>
    body(world.recordOf(number), sharers, sharers.choose(primitiveId, integer(0))),
  );
}
