/** The low-frequency leak of a slice, written straight from its definition. */
import FFT from 'fft.js';
import { cross, mean, times, unit } from './numbers.js';

/** Samples `noise` on a square of the plane whose normal is `direction`. */
export function sliceOf(noise, direction, { size = 512, cells = 128 } = {}) {
  const normal = unit(direction);
  const across = unit(cross(normal, [0, 0, 1]));
  const up = cross(normal, across);
  const [positions, normals] = times(2, () => new Float32Array(3 * size * size));
  const corner = [0.31, 0.17, 0.43];
  for (let i = 0; i < size * size; i++) {
    const [u, v] = [((i % size) * cells) / size, (Math.floor(i / size) * cells) / size];
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * i + axis] = corner[axis] + across[axis] * u + up[axis] * v;
      normals[3 * i + axis] = normal[axis];
    }
  }
  return noise.fill(new Float32Array(size * size), positions, normals);
}

/** The power spectrum of a square slice under a Hann window. Each bin has its frequency in cycles per side. */
export function spectrumOf(values) {
  const size = Math.sqrt(values.length);
  const center = mean(values);
  const fft = new FFT(size);
  const transform = (line) => {
    const output = new Float64Array(2 * size);
    fft.transform(output, line);
    return output;
  };
  const hann = times(size, (i) => Math.sin((Math.PI * i) / size) ** 2);
  const line = (entry) => new Float64Array(2 * size).map((_, i) => entry(i >> 1, i % 2));
  const rows = times(size, (y) =>
    transform(line((x, part) => (part ? 0 : (values[y * size + x] - center) * hann[x] * hann[y]))),
  );
  const signed = (bin) => (bin < size / 2 ? bin : bin - size);
  return times(size, (x) => {
    const column = transform(line((y, part) => rows[y][2 * x + part]));
    return times(size, (y) => ({ x: signed(x), y: signed(y), power: column[2 * y] ** 2 + column[2 * y + 1] ** 2 }));
  }).flat();
}

/** The fraction of the power that lies below half the median frequency. */
export function lowLeakOf(values) {
  const rings = new Float64Array(32 * Math.sqrt(values.length));
  for (const { x, y, power } of spectrumOf(values)) rings[Math.floor(32 * Math.hypot(x, y))] += power;
  for (let i = 1; i < rings.length; i++) rings[i] += rings[i - 1];
  const median = rings.findIndex((power) => power >= rings.at(-1) / 2);
  return rings[Math.floor(median / 2)] / rings.at(-1);
}
