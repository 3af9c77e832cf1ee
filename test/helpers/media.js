import { expect } from 'vitest';
import { sceneWith } from './meshes.js';
import { mean, times } from './numbers.js';
import { renderLoaded } from './scenes.js';

/** An orthographic camera whose rays all run along −z, very near to the line through (x, y). */
export const beam = (x = 0, y = 0, z = 6) => ({
  type: 'orthographic',
  position: [x, y, z],
  target: [x, y, z - 1],
  height: 1e-3,
});

/** A small picture under a white sky. `files` are beside the scene. */
export async function picture({ image, files = {}, ...scene }, options) {
  const whole = { version: 2, camera: beam(), background: 1, lights: [], objects: [], ...scene };
  return renderLoaded(
    await sceneWith(files, { ...whole, image: { width: 8, height: 8, samples: 256, ...image } }),
    options,
  );
}

export const meanColor = ({ pixels }) => times(3, (channel) => mean(pixels.filter((_, i) => i % 3 === channel)));

/** The mean colour of a picture in which no sample has a fault. */
export async function colorOf(scene) {
  const image = await picture(scene);
  expect([image.nonFiniteSamples, image.unresolvedRays]).toEqual([0, 0]);
  return meanColor(image);
}

export const redOf = async (scene) => (await colorOf(scene))[0];

/** Each found value is within `share` of the expected one. */
export function expectNear(found, expected, share = 0.02) {
  for (const [i, value] of [found].flat().entries())
    expect(Math.abs(value / [expected].flat()[i] - 1), `${found} against ${expected}`).toBeLessThan(share);
}

/** The midpoint rule. */
export const integral = (value, from, to, steps = 4000) =>
  mean(times(steps, (i) => value(from + ((i + 0.5) / steps) * (to - from)))) * (to - from);

export const EVERY_MEDIUM = `version: 2
image: { width: 48, height: 32, samples: 6, denoise: true }
fog: { density: 0.1, height: 1 }
objects:
  - { shape: plane, translate: [0, -1, 0], material: { subsurface: 0.1, roughness: 0.2 } }
  - shape: sphere
    copies: 5
    translate: [index - 2, random, 0]
    volume: { density: "4 * noise(3 * p + index)", emission: 0.2, color: 0.8, anisotropy: 0.5 }
  - { shape: torus, volume: { density: 3 }, material: { opacity: 0.5 + noise(4 * p) } }
  - { shape: icosphere, subdivisions: 1, translate: [0, 0, 1], material: { absorption: { color: "#f0a030" } } }
  - { shape: box, size: 0.7, translate: [0, 0, 1.5], material: { transmission: 1, ior: 1.2 } }
`;
