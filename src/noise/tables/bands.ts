/** The filters of "Wavelet Noise", Robert Cook and Tony DeRose, which split a table into its low and high bands. */
import { forEachLine, type Shape } from '../../support/grid.js';
import type { Work } from '../../support/work.js';

/** The first half of the symmetric filter that halves the resolution of a quadratic B-spline. */
const DOWN = Float64Array.from([
  0.000334, -0.001528, 0.00041, 0.003545, -0.000938, -0.008233, 0.002172, 0.01912, -0.00504, -0.044412, 0.011655,
  0.103311, -0.025936, -0.24378, 0.033979, 0.65534,
]);
const TAPS = 2 * DOWN.length;
const TAPS_BEHIND = DOWN.length - 1;
/** In upsampling, the weight of the nearer coarse entry. The other has `FAR`. */
const NEAR = 0.75;
const FAR = 0.25;

function downsample(line: Float64Array, coarse: Float64Array): void {
  for (let i = 0; i < coarse.length; i++) {
    let total = 0;
    for (let tap = 0; tap < TAPS / 2; tap++) total += DOWN[tap] * (line[2 * i + tap] + line[2 * i + TAPS - 1 - tap]);
    coarse[i] = total;
  }
}

/** X↓↑: what is left of `values` at half their resolution. Every side must be even. */
export function* lowBand(values: Float64Array, shape: Shape): Work<Float64Array> {
  const band = values.slice();
  for (const [axis, side] of shape.entries()) {
    const half = side / 2;
    const line = new Float64Array(side + TAPS);
    const coarse = new Float64Array(half);
    const wrapped = Int32Array.from(line, (_, i) => (i - TAPS_BEHIND + TAPS * side) % side);
    yield* forEachLine(shape, axis, (first, stride) => {
      for (let i = 0; i < line.length; i++) line[i] = band[first + wrapped[i] * stride];
      downsample(line, coarse);
      for (let i = 0; i < half; i++) {
        band[first + 2 * i * stride] = NEAR * coarse[i] + FAR * coarse[i === 0 ? half - 1 : i - 1];
        band[first + (2 * i + 1) * stride] = NEAR * coarse[i] + FAR * coarse[i === half - 1 ? 0 : i + 1];
      }
    });
  }
  return band;
}

export function* removeLowBand(values: Float64Array, shape: Shape): Work<void> {
  const band = yield* lowBand(values, shape);
  for (let i = 0; i < values.length; i++) values[i] -= band[i];
}
