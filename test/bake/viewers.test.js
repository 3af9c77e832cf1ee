import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect } from 'vitest';
import { bake } from '../../dist/index.js';
import { bakedGlb, expectClosed, volumeOf } from '../helpers/baking.js';
import { browserTest, sharedPage } from '../helpers/browser.js';
import { folderOf, near } from '../helpers/dressed.js';
import { largest, mean, times, worstGap } from '../helpers/numbers.js';
import { riggedGlb } from '../helpers/rigged.js';
import { renderScene, temporaryFolder } from '../helpers/scenes.js';

const SIDE = 64;
const pageOf = sharedPage('test/helpers/three-page.js');
const textOf = (bytes) => Buffer.from(bytes).toString('base64');
const shown = async (bytes, request) =>
  (await pageOf()).evaluate((each) => window.showGlb(each), { model: textOf(bytes), side: SIDE, ...request });

browserTest("three.js plays a baked model's animation, and the pattern moves with each part", async () => {
  const file = join(folderOf({ 'rigged.glb': await riggedGlb() }), 'rigged.glb');
  const { bytes } = await bakedGlb(
    { version: 2, objects: [{ shape: 'mesh', file, material: { color: '0.5 + 0.25 * p' } }] },
    { size: 256 },
  );
  const pixels = await shown(bytes, { camera: { position: [0, 0, 5], height: 4 }, time: 1 });
  const middleOf = (place) => (Math.floor((place * SIDE) / 4) + 0.5) * (4 / SIDE);
  const expectAt = (place, restOf) => {
    const [x, y] = place.map(middleOf);
    const at = 3 * (Math.floor(((2 - y) * SIDE) / 4) * SIDE + Math.floor(((2 + x) * SIDE) / 4));
    expect(
      worstGap(
        pixels.slice(at, at + 3),
        restOf(x, y).map((part) => 0.5 + 0.25 * part),
      ),
    ).toBeLessThan(0.015);
  };
  expectAt([0.8, 1.2], (x, y) => [x - y / 1.5, y, 0.3]);
  expectAt([-0.7, -0.8], (x, y) => [-1 + (y + 1), -1 - (x + 1), 0.1]);
  expectAt([1.3, -0.8], (x, y) => [x, y, 0.1]);
});

browserTest.each([
  [
    'thin tinted glass',
    {
      shape: 'box',
      size: [4, 4, 0.05],
      material: { transmission: 1, absorption: { color: [0.002, 0.05, 0.9], distance: 1 } },
    },
    { position: [0, 0, 5], height: 2 },
    0.06,
  ],
  [
    'a cut-out',
    {
      shape: 'torus',
      material: {
        color: 0,
        specular: 0,
        emission: 'p.z > 0 ? vec3(1, 0, 0) : vec3(0, 0, 1)',
        opacity: 'abs(p.x) < 0.8',
      },
    },
    { position: [0, 1, 5], height: 3 },
    0.01,
  ],
])('three.js draws %s as the renderer does', async (_, object, camera, most) => {
  const image = { width: SIDE, height: SIDE, samples: 32 };
  const background = [0.9, 0.9, 0.9];
  const scene = {
    version: 2,
    image,
    camera: { type: 'orthographic', target: [0, 0, 0], ...camera },
    background,
    lights: [],
    objects: [object],
  };
  const found = await shown((await bakedGlb(scene, { size: 512 })).bytes, { camera, background });
  const { pixels } = await renderScene(scene);
  expect(Math.min(...pixels)).toBeLessThan(0.7);
  expect(mean(found.map((part, i) => Math.abs(part - pixels[i])))).toBeLessThan(most);
});

browserTest("three.js reads a 3MF's size and colours", async () => {
  const output = join(temporaryFolder(), 'block.3mf');
  const objects = [{ shape: 'sphere', radius: 2, material: { color: '0.5 + 0.2 * p' } }];
  await bake({ version: 2, units: 'cm', objects }, { output, triangles: 3000 });
  const bytes = readFileSync(output);
  expect(`${Buffer.from(unzipSync(bytes)['3D/3dmodel.model'])}`).toContain('unit="millimeter"');
  const [{ positions, colors }] = await (await pageOf()).evaluate((file) => window.read3mf(file), textOf(bytes));
  const triangles = times(positions.length / 9, (i) =>
    times(3, (k) => positions.slice(9 * i + 3 * k, 9 * i + 3 * k + 3)),
  );
  expect(expectClosed(triangles)).toBe(2);
  expect([volumeOf(triangles) / ((4 / 3) * Math.PI * 20 ** 3)]).toEqual(near([1], 2));
  const gaps = triangles.map((corners, i) => {
    const [x, y, z] = times(3, (axis) => mean(corners.map((corner) => corner[axis])) / 10);
    return worstGap(
      colors.slice(9 * i, 9 * i + 3),
      [x, z, -y].map((part) => 0.5 + 0.2 * part),
    );
  });
  expect(largest(gaps)).toBeLessThan(0.015);
});
