/** Fixed places at which a noise is examined, so that what is found there is fixed too. */
import { onSphere } from './random.js';

/** Square roots of primes: their multiples fill a cube of any dimension evenly. */
const STRIDES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41].map(Math.sqrt);
/** Wide enough to hold thousands of cells, and prime so that it is in step with no table. */
const WIDE_EXTENT = 251;

/** Numbers from 0 to 1 that stand for a position, a normal, a direction and, if there are more than 9, a turn and the normal's length. */
export type Probe = readonly number[];

export const evenProbe = (index: number, length = 9): Probe =>
  STRIDES.slice(0, length).map((stride) => (0.5 + index * stride) % 1);

export const wideExtents = (dimensions: number): number[] =>
  Array(dimensions).fill(dimensions === 1 ? WIDE_EXTENT ** 2 : WIDE_EXTENT);

export const positionOf = ([x, y, z, , , , , w]: Probe, extents: readonly number[]): number[] =>
  extents.map((extent, axis) => [x, y, z, w][axis] * extent);

export const normalOf = (probe: Probe): number[] => onSphere(3, probe.slice(3));

export const LONGEST_PROBE = STRIDES.length;
/** Extremes are likeliest at a length of 1, so a share of the probes have exactly that. */
const LENGTH_OVERSHOOT = 1.5;

export const meanNormalOf = (probe: Probe): number[] =>
  normalOf(probe).map((part) => part * Math.min(1, LENGTH_OVERSHOOT * probe[LONGEST_PROBE - 1]));

export const directionOf = (probe: Probe, dimensions: number): number[] =>
  onSphere(dimensions, [probe[5], probe[6], probe[8]]);

export function average(count: number, value: (probe: Probe) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += value(evenProbe(index));
  return total / count;
}
