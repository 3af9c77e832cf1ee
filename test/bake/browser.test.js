import { expect } from 'vitest';
import { bake, loadScene } from '../../dist/index.js';
import { browserTest, sharedPage } from '../helpers/browser.js';
import { dot, mean, times, unit } from '../helpers/numbers.js';
import { renderLoaded } from '../helpers/scenes.js';

const SIDE = 256;
const CAMERA = { position: [2.2, 2, 4.2], target: [0, 0, 0], fov: 35 };
const pageOf = sharedPage('test/helpers/viewer.js');

const CUT = [
  { shape: 'sphere', radius: 1.3 },
  { shape: 'box', rotate: [10, 20, 30], translate: [0.9, 1, 1.05], material: 'oak' },
];

browserTest.each([
  [
    'a cut solid with bump and two materials',
    { shape: 'difference', of: CUT, material: { preset: 'marble', bump: '0.03 * noise(6 * p)' } },
    {},
  ],
  [
    'a mirrored, stretched and simplified rock',
    {
      shape: 'icosphere',
      subdivisions: 6,
      displace: '0.15 * fbm(2 * p, 4)',
      scale: [-1.2, 0.8, 1],
      rotate: [20, 30, 0],
      material: { color: '0.5 + noise3(4 * p)' },
    },
    { triangles: 6000 },
  ],
  [
    'turned copies that share a mesh',
    {
      shape: 'torus',
      copies: 2,
      rotate: ['80 * index', 10, 0],
      scale: '1.1 - 0.4 * index',
      material: { color: '0.5 + 0.4 * sin(7 * p)', bump: '0.02 * sin(15 * p.x)' },
    },
    {},
  ],
])('three.js shows %s as our own extra images do', async (_, object, options) => {
  const description = {
    version: 2,
    image: { width: SIDE, height: SIDE, samples: 64, integrator: 'direct' },
    camera: CAMERA,
    objects: [object],
  };
  const { bytes } = await bake(description, { size: 1024, ...options });
  const { aovs } = await renderLoaded(await loadScene(description), { aov: ['albedo', 'normal', 'depth'] });
  const page = await pageOf();
  const shown = await page.evaluate((request) => window.showModel(request), {
    model: Buffer.from(bytes).toString('base64'),
    side: SIDE,
    ...CAMERA,
  });

  // Outlines, where a coarse mesh must differ, are left out. Seams are not.
  const depthAt = (pixel) => aovs.depth.pixels[3 * pixel];
  const inner = times(SIDE * SIDE, (pixel) => pixel).filter(
    (pixel) =>
      depthAt(pixel) > 0 &&
      [-2, 2, -2 * SIDE, 2 * SIDE].every((step) => Math.abs(depthAt(pixel + step) - depthAt(pixel)) < 0.08),
  );
  const threeAt = (values, pixel) => times(3, (channel) => values[3 * pixel + channel]);
  const colorGaps = inner.map((pixel) =>
    Math.max(
      ...threeAt(shown.color, pixel).map((part, i) => Math.abs(part - Math.min(1, aovs.albedo.pixels[3 * pixel + i]))),
    ),
  );
  const angles = inner.map(
    (pixel) =>
      (Math.acos(Math.min(1, dot(unit(threeAt(shown.normal, pixel)), unit(threeAt(aovs.normal.pixels, pixel))))) *
        180) /
      Math.PI,
  );
  const nearlyWorst = (values) => values.toSorted((a, b) => b - a)[Math.floor(values.length / 1000)];
  expect(inner.length).toBeGreaterThan(8000);
  expect(mean(colorGaps)).toBeLessThan(0.015);
  expect(nearlyWorst(colorGaps)).toBeLessThan(0.15);
  expect(mean(angles)).toBeLessThan(2);
  expect(nearlyWorst(angles)).toBeLessThan(15);
});
