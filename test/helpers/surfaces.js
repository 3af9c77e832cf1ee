/** Measures of a pattern as it lies on a rendered surface, written straight from their definitions. */
import { CUBE, objOf, sceneWith } from './meshes.js';
import { times } from './numbers.js';
import { renderLoaded } from './scenes.js';

/**
 * Looks down −z at `object`, with one ray to a pixel. Red is `pattern`, and green is 1 on the object.
 * `files` are the meshes that `object` names.
 */
export async function patternOn(object, pattern, { noise = 'surface', size, view, files = {}, more = {} }) {
  const scene = await sceneWith(files, {
    image: { width: size, height: size, samples: 1, integrator: 'direct' },
    camera: { type: 'orthographic', position: [0, 0, 4 * view], target: [0, 0, 0], height: view },
    background: 0,
    noise: { ...(typeof noise === 'string' ? { preset: noise } : noise), antialias: false },
    objects: [{ ...object, material: { emission: [pattern, 1, 0] } }],
    ...more,
  });
  const { pixels, nonFiniteSamples, unresolvedRays } = await renderLoaded(scene);
  if (nonFiniteSamples + unresolvedRays > 0) throw new Error('The picture has faults.');
  const [values, covered] = times(2, (channel) => pixels.filter((_, i) => i % 3 === channel));
  return { values, covered, size };
}

/** The pattern's RMS step between neighbouring pixels that both lie on the object. */
export function slopeOf({ values, covered, size }) {
  let squares = 0;
  let count = 0;
  for (let i = 0; i < values.length - size; i++) {
    for (const next of i % size === size - 1 ? [] : [i + 1, i + size]) {
      if (!covered[i] || !covered[next]) continue;
      squares += (values[next] - values[i]) ** 2;
      count++;
    }
  }
  if (count === 0) throw new Error('slopeOf found no neighbouring pixels on the object.');
  return Math.sqrt(squares / count);
}

/** Waves along x and y, whose RMS slope is 0.7. */
export function ripples(wavelength) {
  const [first, second] = [1, 1.13].map((ratio) => (2 * Math.PI * ratio) / wavelength);
  return {
    formula: (y) => `${0.7 / first} * sin(${first} * p.x) + ${0.7 / second} * sin(${second} * ${y})`,
    heightAt: (x, y) => (0.7 / first) * Math.sin(first * x) + (0.7 / second) * Math.sin(second * y),
  };
}

/** A square sheet of triangles that faces z. */
export function sheet(side, steps, heightAt) {
  const points = times((steps + 1) ** 2, (i) => {
    const [x, y] = [i % (steps + 1), Math.floor(i / (steps + 1))].map((step) => (step / steps - 0.5) * side);
    return [x, y, heightAt(x, y)].map((part) => Number(part.toFixed(4)));
  });
  const firsts = times(steps * steps, (i) => i + Math.floor(i / steps));
  return objOf({ points, faces: firsts.map((i) => [i, i + 1, i + steps + 2, i + steps + 1]) });
}

export const CUBE_FILE = { 'cube.obj': objOf(CUBE) };

/** The pattern's RMS step across a vertical edge in the middle of the picture, divided by the RMS step beside it. */
export function stepAcrossMiddle({ values, covered, size }) {
  const rows = times(size, (row) => row * size + size / 2).filter((i) => covered[i - 4] && covered[i + 4]);
  if (rows.length === 0) throw new Error('stepAcrossMiddle found no row in which the object spans the middle.');
  const squaresAt = (shift) => rows.reduce((total, i) => total + (values[i + shift] - values[i + shift - 1]) ** 2, 0);
  return Math.sqrt(squaresAt(0) / ((squaresAt(-3) + squaresAt(3)) / 2));
}
