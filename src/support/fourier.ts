/** Discrete Fourier transforms of any rank and size. Complex arrays interleave real and imaginary parts. */
import FFT from 'fft.js';
import { forEachLine, type Shape } from './grid.js';
import type { Work } from './work.js';

/** `output` and `input` must be different arrays. */
type LineTransform = (output: Float64Array, input: Float64Array) => void;

/** Sets `output` to `a` × `b` for `count` complex entries. */
function multiply(output: Float64Array, a: Float64Array, b: Float64Array, count: number): void {
  for (let i = 0; i < 2 * count; i += 2) {
    const real = a[i] * b[i] - a[i + 1] * b[i + 1];
    output[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
    output[i] = real;
  }
}

/** Bluestein's algorithm: a transform of any size is a convolution with a chirp, padded to a power of two. */
function chirpTransform(size: number): LineTransform {
  const padded = 2 ** Math.ceil(Math.log2(2 * size));
  const fft = new FFT(padded);
  const chirp = new Float64Array(2 * size);
  const filter = new Float64Array(2 * padded);
  const signal = new Float64Array(2 * padded);
  const spectrum = new Float64Array(2 * padded);
  for (let i = 0; i < size; i++) {
    const angle = (Math.PI * ((i * i) % (2 * size))) / size;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * i);
    for (const place of [i, (padded - i) % padded]) signal.set([Math.cos(angle), Math.sin(angle)], 2 * place);
  }
  fft.transform(filter, signal);
  return (output, input) => {
    multiply(signal.fill(0), input, chirp, size);
    fft.transform(spectrum, signal);
    multiply(spectrum, spectrum, filter, padded);
    fft.inverseTransform(signal, spectrum);
    multiply(output, signal, chirp, size);
  };
}

/** Stabilised tables, and so the values of presets, depend on how fft.js rounds. */
function lineTransform(size: number): LineTransform {
  if (size === 1 || !Number.isInteger(Math.log2(size))) return chirpTransform(size);
  const fft = new FFT(size);
  return (output, input) => fft.transform(output, input);
}

export class Fourier {
  private readonly transforms: readonly LineTransform[];

  constructor(private readonly shape: Shape) {
    this.transforms = shape.map(lineTransform);
  }

  /** Transforms `data` in place, with no scaling. */
  forward(data: Float64Array): Work<void> {
    return this.transform(data, false);
  }

  /** Undoes `forward`. */
  inverse(data: Float64Array): Work<void> {
    return this.transform(data, true);
  }

  /** The inverse is the forward transform with real and imaginary parts exchanged before and after. */
  private *transform(data: Float64Array, isInverse: boolean): Work<void> {
    const real = isInverse ? 1 : 0;
    const imaginary = 1 - real;
    for (const [axis, side] of this.shape.entries()) {
      const input = new Float64Array(2 * side);
      const output = new Float64Array(2 * side);
      const transformLine = this.transforms[axis];
      const scale = isInverse ? 1 / side : 1;
      yield* forEachLine(this.shape, axis, (first, stride) => {
        for (let i = 0, place = 2 * first; i < side; i++, place += 2 * stride) {
          input[2 * i] = data[place + real];
          input[2 * i + 1] = data[place + imaginary];
        }
        transformLine(output, input);
        for (let i = 0, place = 2 * first; i < side; i++, place += 2 * stride) {
          data[place + real] = output[2 * i] * scale;
          data[place + imaginary] = output[2 * i + 1] * scale;
        }
      });
    }
  }
}

/** Fills `complex` with `values` as its real parts, and returns it. */
export function setReal(complex: Float64Array, values: ArrayLike<number>): Float64Array {
  for (let i = 0; i < values.length; i++) {
    complex[2 * i] = values[i];
    complex[2 * i + 1] = 0;
  }
  return complex;
}

export function copyReal(complex: Float64Array, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] = complex[2 * i];
}

export const powerAt = (complex: Float64Array, bin: number): number =>
  complex[2 * bin] * complex[2 * bin] + complex[2 * bin + 1] * complex[2 * bin + 1];
