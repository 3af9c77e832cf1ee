import FFT from 'fft.js';
import { expect, test } from 'vitest';
import { randomStream } from '../../dist/noise/random.js';
import { fft } from '../../dist/support/fft.js';

// The stabilised presets' values were fixed with fft.js, and a change in rounding could reorder a table.
test.each([2, 4, 8, 16, 32, 64, 128, 256, 512, 4096])('a transform of %i entries rounds as fft.js does', (size) => {
  const input = new Float64Array(2 * size).map(randomStream(size, 'signal'));
  const outputOf = (transform) => {
    const output = new Float64Array(2 * size);
    transform(output, input);
    return output;
  };
  const library = new FFT(size);
  expect(outputOf(fft(size))).toEqual(outputOf(library.transform.bind(library)));
  expect(outputOf(fft(size, -1)).map((part) => part / size)).toEqual(outputOf(library.inverseTransform.bind(library)));
});
