import type { Values } from '../field/kernel/signature.js';

/** A ray's way since its source, which is the last surface on its path that was not clear glass. */
export const PASSAGE_KINDS = {
  /** The direction in which it left the source, and the BSDF's pdf of that. */
  aim: 'vector',
  sourcePdf: 'float',
  /** The way that the source faces, which a light tree goes by. */
  sourceFacing: 'vector',
  /** The direction that it would now have if the glass were perfectly smooth. */
  ideal: 'vector',
  /** The sum of its changes of direction by refraction, and their count. */
  bending: 'float',
  crossings: 'float',
  /** The index of refraction that it is now in, over that at the source. */
  index: 'float',
  /** The distance from the source to the last glass. */
  travelled: 'float',
  /** 1 after an even number of reflections, −1 after an odd number, and 0 if no shadow ray could have come this way. */
  parity: 'float',
  /**
   * How straight it has been after any whole pane, and how straight it had been before its latest reflection. A small
   * light that a shell reflects back through itself would be speckle, and so is left out.
   */
  passed: 'float',
  dropped: 'float',
} as const;
export type Passage = Values<typeof PASSAGE_KINDS>;
