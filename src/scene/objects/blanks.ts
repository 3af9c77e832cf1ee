/** A blank is the shape that a material is cut to: a whole object, or a part of a solid that has a material of its own. */
import type { Triple } from '../../field/vector.js';
import { type Box, halfSizeOf } from '../../geometry/box.js';
import type { Block } from '../../geometry/pieces/of-blocks.js';
import { nested, scalesOf, type Transform, UNMOVED } from '../../geometry/transform.js';
import type { Sizing } from '../../material/cutting.js';
import { perAxis, triple } from '../../support/schemas.js';
import type { Form, Outline } from './form.js';

/** Whatever is chosen by shape is chosen at an animation's first frame, so that no pattern jumps. */
export interface Blank {
  /** Where its space is within the object. */
  readonly space: Transform;
  readonly sizing: Sizing;
  /** The pattern's units in one of the blank's, along each axis. */
  readonly stretch: Triple;
  /** At the first frame: its bounds, and the length in the scene of each of its axes. */
  readonly bounds: Box;
  readonly scales: Triple;
  /** Its blocks, now and at the first frame. A mesh has none, since its triangles tell its pieces. */
  readonly blocks?: readonly Block[];
  readonly firstBlocks?: readonly Block[];
}

/** Without `units`, a pattern shrinks on a blank whose longest side is under this. */
const SMALL = 1;

/** `millimetres` is the length of the scene's unit, if it states one. `first` is the same blank at the first frame. */
export function blankOf(form: Form, label: number, placed: Transform, millimetres?: number, first?: Blank): Blank {
  const part = form.partMaterials?.[label - 1];
  const space = part?.transform ?? UNMOVED;
  const { bounds, blocks }: Outline = part?.outline ?? form.outline;
  const scales = scalesOf(space === UNMOVED ? placed : nested(placed, space));
  const longest = 2 * Math.max(...halfSizeOf(first?.bounds ?? bounds));
  const sizing = millimetres ? 'true' : longest > 0 && longest < SMALL ? 'shrunk' : 'none';
  return {
    space,
    sizing,
    stretch: millimetres
      ? triple((axis) => scales[axis] * millimetres)
      : perAxis(sizing === 'shrunk' ? SMALL / longest : 1),
    bounds: first?.bounds ?? bounds,
    scales: first?.scales ?? scales,
    blocks,
    firstBlocks: first?.blocks ?? blocks,
  };
}
