import type { Field } from '../field/algebra.js';

/** Two numbers from 0 to just under 1, which decide one direction or one point on a light. */
export type SamplePoint = readonly [Field, Field];
