import { loadScene } from '../../dist/index.js';
import { folderOf } from './dressed.js';
import { times } from './numbers.js';
import { renderLoaded } from './scenes.js';

/** A scene that looks along −z at the square of side `view` about `center`. */
export const facing = (data, { view = 2, center = [0, 0], size = 96, files } = {}) =>
  loadScene(
    {
      image: { width: size, height: size, samples: 1, integrator: 'direct' },
      camera: { type: 'orthographic', position: [...center, 20 * view], target: [...center, 0], height: view },
      ...data,
    },
    files && { folder: folderOf(files) },
  );

/** The rows of the albedo that such a scene shows, from the top. Each pixel is its red, green and blue. */
export async function albedoOf(scene) {
  const { width, pixels } = (await renderLoaded(await scene, { aov: ['albedo'] })).aovs.albedo;
  return times(width, (y) => times(width, (x) => [...pixels.subarray(3 * (y * width + x), 3 * (y * width + x + 1))]));
}

export const greensOf = async (scene) => (await albedoOf(scene)).map((row) => row.map(([, green]) => green));

/** The direction in which the values change least, in degrees from x between 0 and 180, by their structure tensor. */
export function directionOf(rows) {
  let [xx, yy, xy] = [0, 0, 0];
  for (let y = 1; y < rows.length - 1; y++) {
    for (let x = 1; x < rows.length - 1; x++) {
      // Scharr's weights, since plain differences lean towards the diagonals.
      const smoothed = (at) => 3 * at(-1) + 10 * at(0) + 3 * at(1);
      const right = smoothed((i) => rows[y + i][x + 1] - rows[y + i][x - 1]);
      const up = smoothed((i) => rows[y - 1][x + i] - rows[y + 1][x + i]);
      [xx, yy, xy] = [xx + right * right, yy + up * up, xy + right * up];
    }
  }
  return {
    degrees: (Math.atan2(2 * xy, xx - yy) * 90) / Math.PI + 90,
    coherence: Math.hypot(2 * xy, xx - yy) / (xx + yy),
  };
}
