/** A field's value at the end of a marcher's step, with its bounds over the step. */

import { type Field, float, select, truth } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import { callWhere, isCall } from '../../field/function.js';
import type { Bounds } from '../../field/interval.js';
import type { ConstantBuffer } from '../../field/kernel/constant-buffer.js';
import type { OutputsOf } from '../../field/kernel/signature.js';
import { bind } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { rewriter } from '../../field/placeholder.js';
import type { Vector } from '../../field/vector.js';
import { measureByLevels, octavesIn } from './octaves.js';
import { PROBE } from './record.js';

/** What a solid's code depends on, besides its field. */
export interface Traits {
  /** Set if the field has a finite Lipschitz bound throughout the box, and is nowhere NaN in it. */
  readonly isLipschitz: boolean;
  /** Set if a ray that is past the reach of a displacement need not creep on to the corner of the box. */
  readonly looksAhead: boolean;
}

/** The bounds of `position` on the way from itself to `distance` further along `heading`. */
function stretchFrom(position: Vector, heading: Vector, distance: Field): Map<Field, Bounds> {
  const inputs = position.parts.map((part, axis): [Field, Bounds] => {
    const other = part.plus(heading.parts[axis].times(distance));
    return [part, { low: part.min(other), high: part.max(other), lipschitz: heading.parts[axis].abs() }];
  });
  return new Map(inputs);
}

function outputsFrom(field: Field, bounds: ReturnType<typeof boundsOf>, isLipschitz: boolean): OutputsOf<typeof PROBE> {
  const { low, high, isUndefined } = bounds;
  // Space where the field is NaN is empty, so the field may change sign at its border, however gently it gets there.
  const isDefined = isLipschitz ? truth(true) : isUndefined.never;
  const staysOutside = low.atLeast(0).or(isUndefined.always);
  return {
    value: field,
    lipschitz: select(isDefined, bounds.lipschitz, Infinity),
    curvature: select(isDefined, bounds.bending(), Infinity),
    // Where the Lipschitz bound is enough, leaving the range unused keeps most interval arithmetic out of the code.
    keepsSide: isLipschitz ? truth(false) : staysOutside.or(high.lessThan(0).and(isDefined)),
    isClearAhead: truth(false),
    ampleLevel: float(0),
    ampleValue: field,
  };
}

export function defineProbe(field: Field, position: Vector, traits: Traits, buffer: ConstantBuffer): Procedure {
  return PROBE.define('probe', ({ constants, end, heading, span, rest, leastLevel }) => {
    buffer.locate(() => constants);
    bind(position.parts, end.parts);
    const boundsOver = (part: Field) => boundsOf(part, stretchFrom(position, heading, span.negate()), span);
    const isClearAhead = traits.looksAhead
      ? boundsOf(field, stretchFrom(position, heading, rest)).low.greaterThan(0)
      : truth(false);
    const octaves = traits.isLipschitz ? octavesIn(field, position) : undefined;
    if (octaves) {
      const measure = measureByLevels(octaves, leastLevel, (value) => {
        const { lipschitz, bending } = boundsOver(value);
        return { value, lipschitz, curvature: bending() };
      });
      return { ...measure, keepsSide: truth(false), isClearAhead };
    }
    return { ...outputsFrom(field, boundsOver(field), traits.isLipschitz), isClearAhead };
  });
}

/**
 * A probe for steps of about a pixel at most. A noise's worst case is some twenty times its usual slope, which a threshold
 * then magnifies. So each noise is worked out at both ends, and taken to be straight between them. All else keeps its bounds.
 */
export const defineShortProbe = (field: Field, position: Vector, buffer: ConstantBuffer): Procedure =>
  PROBE.define('shortProbe', ({ constants, end, heading, span }) => {
    buffer.locate(() => constants);
    bind(position.parts, end.parts);
    const start = end.minus(heading.times(span));
    const atStart = rewriter((node, operands) =>
      isCall(node)
        ? callWhere(node, operands, span.greaterThan(0))
        : start.parts[position.parts.indexOf(node as Field)],
    );
    const otherEnd = (output: Field): Field => select(span.greaterThan(0), atStart(output), output);
    const bounds = boundsOf(field, stretchFrom(position, heading, span.negate()), span, {
      slope: 0,
      range: 0,
      otherEnd,
    });
    return outputsFrom(field, bounds, false);
  });
