import { complement, type Field, float, select } from '../algebra.js';
import { applyCompound, type Compound } from '../compound.js';
import { chained, type Interval, leastMagnitude } from '../interval.js';
import { evaluatePolynomial } from './curve.js';

/** 15/8 × (1 − x²)², integrated from 0. */
const RISE = [0, 15 / 8, 0, -10 / 8, 0, 3 / 8];
const SHARPEST_BEND = 5 / Math.sqrt(3);

const slopeAt = (x: Field): Field => complement(x.squared().min(1)).squared().times(RISE[1]);
const steepestIn = (range: Interval): Field => slopeAt(leastMagnitude(range));

const EASE: Compound = {
  key: 'ease',
  expand: ([x]) => evaluatePolynomial(x.clamp(-1, 1), RISE),
  partials: ([x]) => [slopeAt(x)],
  bounds: ([x]) => ({ low: ease(x.low), high: ease(x.high), lipschitz: x.lipschitz.times(steepestIn(x)) }),
  curvature: ([x]) => chained(x, steepestIn(x), select(leastMagnitude(x).atLeast(1), float(0), SHARPEST_BEND)),
};

/** −1 up to `x` = −1, 1 from `x` = 1, and smooth to its second derivative. Its bounds are tight where it is level. */
export const ease = (x: Field): Field => applyCompound(EASE, [x]);
