import { expect, test } from 'vitest';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { along, firstRoot, largest } from '../helpers/numbers.js';
import { renderLoaded, sceneOf } from '../helpers/scenes.js';

const SIDE = 14;

test.each([
  { shape: 'plane', rotate: [70, 0, 0], displace: '0.5 * ridged(0.7 * p, 6) - 0.6' },
  { shape: 'sphere', displace: '0.25 * fbm(1.5 * p + noise(p), 5) - 0.05 * turbulence(4 * p, 2)' },
  {
    shape: 'implicit',
    field: 'p.z - 0.4 * fbm(p, 5, 1.7, 0.8) + 0.1 * sin(5 * p.x)',
    bounds: [
      [-2, -2, -2],
      [2, 2, 2],
    ],
  },
])('levels of detail find the first crossing that brute force does: $shape', async (object) => {
  const camera = { type: 'orthographic', position: [0, 0, 1.9], target: [0, 0, 0], height: 2 };
  const scene = sceneOf({ version: 2, image: { width: SIDE, height: SIDE, samples: 1 }, camera, objects: [object] });
  const { objects, inputs } = scene.model;
  const at = compileFloat64(inputs.position.parts, [objects[0].form.shape.field]).evaluate;
  const turn = ((object.rotate?.[0] ?? 0) * Math.PI) / 180;
  const inObject = ([x, y, z]) => [x, y * Math.cos(turn) + z * Math.sin(turn), z * Math.cos(turn) - y * Math.sin(turn)];
  const { depth } = (await renderLoaded(scene, { aov: ['depth'] })).aovs;
  const gaps = Array.from({ length: SIDE * SIDE }, (_, i) => {
    const origin = [(2 * ((i % SIDE) + 0.5)) / SIDE - 1, 1 - (2 * (Math.floor(i / SIDE) + 0.5)) / SIDE, 1.9];
    const root = firstRoot((distance) => at(...inObject(along(origin, [0, 0, -1], distance))), 0, 3.8, 1500);
    const found = depth.pixels[3 * i];
    return Math.abs((found > 0 && found < 3.8 ? found : 0) - (Number.isFinite(root) ? root : 0));
  });
  expect(largest(gaps)).toBeLessThan(2e-3);
  expect(depth.pixels.filter((value) => value > 0).length).toBeGreaterThan(SIDE * SIDE);
});
