import { BYTE_LEVELS, fromSrgb } from '../../support/srgb.js';

/** OBJ and PLY hold sRGB colours. Unless `white` is known, it is 1, or 255 if any value passes 1. */
export function linearColors(
  values: Float32Array,
  white: number = values.some((value) => value > 1.001) ? BYTE_LEVELS : 1,
): Float32Array {
  return values.map((value) => fromSrgb(value / white) || 0);
}
