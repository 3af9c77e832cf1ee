/**
 * `ramp` and `spline`. Each is its first value plus every segment's rise so far. With no branch between segments, the
 * compiler can see that the map is continuous.
 */
import { InputError } from '../../support/input-error.js';
import { type Field, float, select, sum, TINY } from '../algebra.js';
import { curve, SMOOTHSTEP } from '../compounds/curve.js';
import { componentwise, floatOf, type Value } from './value.js';

interface Segment {
  /** The position within the segment, from 0 at its start to 1 at its end. */
  readonly progress: Field;
  readonly width: Field;
  readonly rise: Field;
}

/** The cubic Hermite basis functions for the tangents at a segment's start and at its end. */
const LEAVING = [0, 1, -2, 1];
const ARRIVING = [0, 0, -1, 1];

export const straightRise = ({ progress, rise }: Segment): Field => progress.times(rise);

/**
 * The tangent at a stop: the harmonic mean of the slopes on either side, or 0 at an end or an extremum. That keeps each
 * segment monotone, so the spline never overshoots.
 */
function tangentBetween(before: Segment | undefined, after: Segment | undefined): Field {
  if (!before || !after) return float(0);
  const agreement = before.rise.times(after.rise);
  const spread = before.rise.times(after.width).plus(after.rise.times(before.width));
  const hasWidth = before.width.min(after.width).greaterThan(0);
  return select(agreement.greaterThan(0).and(hasWidth), agreement.times(2).over(spread), 0);
}

export function smoothRise(segment: Segment, index: number, segments: readonly Segment[]): Field {
  const { progress, width, rise } = segment;
  return sum([
    curve(progress, SMOOTHSTEP).times(rise),
    curve(progress, LEAVING).times(width.times(tangentBetween(segments[index - 1], segment))),
    curve(progress, ARRIVING).times(width.times(tangentBetween(segment, segments[index + 1]))),
  ]);
}

export function colorMap([first, ...stops]: readonly Value[], riseOf: typeof smoothRise): Field[] {
  if (stops.length % 2 !== 0)
    throw new InputError('after t come pairs of a position and a value, but one is incomplete.');
  const t = floatOf(first, 't');
  const positions = stops.filter((_, i) => i % 2 === 0).map((stop) => floatOf(stop, "a stop's position"));
  const spans = positions.slice(1).map((end, i) => {
    const start = positions[i];
    const width = end.minus(start);
    if ((width.constant ?? 0) < 0) {
      throw new InputError(
        `positions must rise, but ${end.constant} follows ${start.constant}. Put the stops in order.`,
      );
    }
    const progress =
      width.constant === 0 ? select(t.lessThan(start), 0, 1) : t.minus(start).over(width.max(TINY)).clamp();
    return { progress, width };
  });
  return componentwise(
    stops.filter((_, i) => i % 2 === 1),
    (...values) => {
      const segments = spans.map((span, i) => ({ ...span, rise: values[i + 1].minus(values[i]) }));
      return sum([values[0], ...segments.map(riseOf)]);
    },
  );
}
