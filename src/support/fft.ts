/**
 * The fast Fourier transform of one line whose size is a power of two, by radix-4 decimation in time. Stabilised
 * tables, and so the values of presets, depend on its rounding: keep the order of the arithmetic.
 */

/** Both arrays interleave real and imaginary parts, and they must be different arrays. */
export type LineTransform = (output: Float64Array, input: Float64Array) => void;

/** The indices from `first` in steps of `stride`, in the digit-reversed order that the butterflies need. */
function digitReversed(count: number, first = 0, stride = 1): number[] {
  if (count <= 2) return [first, first + stride].slice(0, count);
  return [0, 1, 2, 3].flatMap((digit) => digitReversed(count / 4, first + digit * stride, 4 * stride));
}

/**
 * Joins each four neighbouring transforms of `length` entries into one. `roots` are the roots of unity, interleaved.
 */
function joinFours(data: Float64Array, roots: Float64Array, length: number, direction: number): void {
  const end = roots.length;
  const gap = 2 * length;
  const rootStep = end / (4 * length);
  for (let first = 0, root = 0; first < gap; first += 2, root += rootStep) {
    const cosineB = roots[root];
    const sineB = roots[root + 1];
    const cosineC = roots[2 * root];
    const sineC = roots[2 * root + 1];
    const cosineD = roots[3 * root];
    const sineD = roots[3 * root + 1];
    for (let a = first; a < end; a += 4 * gap) {
      const b = a + gap;
      const c = b + gap;
      const d = c + gap;
      const realA = data[a];
      const imaginaryA = data[a + 1];
      const realB = data[b] * cosineB - data[b + 1] * sineB;
      const imaginaryB = data[b] * sineB + data[b + 1] * cosineB;
      const realC = data[c] * cosineC - data[c + 1] * sineC;
      const imaginaryC = data[c] * sineC + data[c + 1] * cosineC;
      const realD = data[d] * cosineD - data[d + 1] * sineD;
      const imaginaryD = data[d] * sineD + data[d + 1] * cosineD;
      // B − D, turned by a quarter.
      const realTurned = direction * (imaginaryB - imaginaryD);
      const imaginaryTurned = direction * (realD - realB);
      data[a] = realA + realC + (realB + realD);
      data[a + 1] = imaginaryA + imaginaryC + (imaginaryB + imaginaryD);
      data[b] = realA - realC + realTurned;
      data[b + 1] = imaginaryA - imaginaryC + imaginaryTurned;
      data[c] = realA + realC - (realB + realD);
      data[c + 1] = imaginaryA + imaginaryC - (imaginaryB + imaginaryD);
      data[d] = realA - realC - realTurned;
      data[d + 1] = imaginaryA - imaginaryC - imaginaryTurned;
    }
  }
}

/** The one pass of radix 2 that an odd power of two needs. */
function joinPairs(data: Float64Array, size: number): void {
  for (let pair = 0; pair < 2 * size; pair += 4) {
    for (let i = pair; i < pair + 2; i++) {
      const second = data[i + 2];
      data[i + 2] = data[i] - second;
      data[i] += second;
    }
  }
}

/** A `direction` of −1 gives the inverse transform. Neither is scaled. */
export function fft(size: number, direction: 1 | -1 = 1): LineTransform {
  const order = Int32Array.from(digitReversed(size));
  const roots = new Float64Array(2 * size).map((_, i) =>
    i % 2 === 0 ? Math.cos((Math.PI * i) / size) : -direction * Math.sin((Math.PI * (i - 1)) / size),
  );
  const isOddPower = Math.log2(size) % 2 === 1;
  return (output, input) => {
    for (let i = 0; i < order.length; i++) {
      output[2 * i] = input[2 * order[i]];
      output[2 * i + 1] = input[2 * order[i] + 1];
    }
    if (isOddPower) joinPairs(output, size);
    for (let length = isOddPower ? 2 : 1; length < size; length *= 4) joinFours(output, roots, length, direction);
  };
}
