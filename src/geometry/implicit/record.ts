/** An implicit shape in kernel memory, and the two procedures that hold its field. All other code is common to them. */
import { RecordLayout } from '../../field/kernel/layout.js';
import { Signature } from '../../field/kernel/signature.js';

/**
 * The field at `end`, and its bounds over the `span` before that along the unit vector `heading`. `keepsSide` says
 * that the span is wholly inside or wholly outside, and `isClearAhead` that the field is positive for all of the `rest`
 * of the way. A sum of noises has levels of detail, which `octaves.ts` describes. Any other field has only one.
 */
export const PROBE = new Signature(
  { constants: 'uniform', end: 'vector', heading: 'vector', span: 'float', rest: 'float', leastLevel: 'float' },
  {
    value: 'float',
    lipschitz: 'float',
    curvature: 'float',
    keepsSide: 'mask',
    isClearAhead: 'mask',
    ampleLevel: 'float',
    ampleValue: 'float',
  },
);

export const GRADIENT = new Signature({ data: 'uniform', position: 'vector' }, { value: 'float', gradient: 'vector' });

export const IMPLICIT = new RecordLayout({
  /** The slots of the shape's `PROBE` and `GRADIENT`, and the address of their constant buffer. */
  probe: 'uniform',
  gradient: 'uniform',
  constants: 'uniform',
  low: 'vector',
  high: 'vector',
  /** The length that tolerances are relative to. */
  detail: 'float',
  /** What the least step may grow to while no step can be proved free. */
  coarsestStep: 'float',
  /** The least step, as a share of the distance marched. */
  stepPerDistance: 'float',
});

/** A hit's `primitiveId`: it is on a face that the bounds cut, or the ray enters or leaves the field's negative part. */
export const CROSSING = { enters: 0, cutFace: 1, leaves: 2 } as const;
