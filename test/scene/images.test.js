import { expect, test } from 'vitest';
import { loadScene } from '../../dist/index.js';
import { faceOn, folderOf, imageOf, near, squareGltf } from '../helpers/dressed.js';
import { largest, mean, times, unit } from '../helpers/numbers.js';

const FILES = {
  'ramp.png': await imageOf(256, 256, (x, y) => [x, 255 - y, 0]),
  'decal.png': await imageOf(8, 8, (x) => (x < 4 ? [255, 0, 0, 255] : [0, 255, 0, 0])),
  'stripes.png': await imageOf(63, 64, (x) => [x % 2 ? 255 : 0]),
  'square.gltf': squareGltf(),
  'bare.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3',
};
const images = {
  ramp: { file: 'ramp.png', linear: true },
  decal: 'decal.png',
  stripes: { file: 'stripes.png', wrap: true },
};
const WALL = { shape: 'box', size: 2 };
const show = (object, options, more) => faceOn(FILES, { images, objects: [object], ...more }, options);
// The middle of a pixel.
const [X, Y] = [0.3125, -0.4375];

test.each([
  [WALL, [(X + 1) / 2, (Y + 1) / 2]],
  [{ shape: 'mesh', file: 'square.gltf' }, [(X + 1) / 2, (Y + 1) / 2]],
  [
    { shape: 'sphere' },
    [0.5 + Math.atan2(X, Math.sqrt(1 - X * X - Y * Y)) / (2 * Math.PI), 0.5 + Math.asin(Y) / Math.PI],
  ],
  [{ shape: 'cylinder', radius: 1, height: 2 }, [0.5 + Math.asin(X) / (2 * Math.PI), (Y + 1) / 2]],
])('%j has its usual uv, and an image has (0, 0) at its bottom left', async (shape, uv) => {
  const { at } = await show({ ...shape, material: { color: 'ramp(uv)' } });
  expect(at('albedo', X, Y)).toEqual(near([...uv, 0], 2));
});

test('a decal has no fringe, and no alpha outside its square', async () => {
  const { at } = await show(
    { ...WALL, material: { color: 'decal(vec2(0.5, 0.5))', emission: 'decal.alpha(p.xy)' } },
    {},
    { background: 0 },
  );
  expect(at('albedo', 0, 0)).toEqual(near([1, 0, 0]));
  expect([0.2, 0.8, -0.5].map((x) => at('light', x, 0.5)[0])).toEqual(near([1, 0, 0]));
});

test('an image fades to its mean in linear light, and stays sharp across a long footprint', async () => {
  const rowOf = async (place) => {
    const { at } = await show({ ...WALL, material: { color: `stripes(${place})` } });
    return times(16, (i) => at('albedo', (i - 7.5) / 8, 0)[0]);
  };
  const far = await rowOf('p.xy * 3.3');
  expect(mean(far)).toBeCloseTo(31 / 63, 1.5);
  expect(largest(far.map((value) => Math.abs(value - 0.5)))).toBeLessThan(0.05);
  // One texel to a pixel across the stripes, and seven along them.
  expect(await rowOf('vec2((p.x + 1) * 8 / 63, p.y * 56 / 64)')).toEqual(
    near(
      times(16, (i) => i % 2),
      2,
    ),
  );
});

test.each([WALL, { shape: 'mesh', file: 'square.gltf' }])('an image bumps and displaces %j', async (shape) => {
  const tilted = near(unit([-0.2, 0, 1]), 1.7);
  expect((await show({ ...shape, material: { bump: '0.4 * ramp(uv).x' } })).at('normal', X, Y)).toEqual(tilted);
  const { at } = await show({ ...shape, displace: '0.4 * ramp(uv).x' });
  expect(at('depth', X, Y)[0]).toBeCloseTo((shape === WALL ? 4 : 5) - 0.2 * (X + 1), 2);
  expect(at('normal', X, Y)).toEqual(tilted);
});

test("an image is one of the scene's inputs, and of its hash", async () => {
  const data = { images, objects: [{ ...WALL, material: { color: 'ramp(uv)' } }] };
  const [first, second] = await Promise.all(
    ['ramp.png', 'decal.png'].map((name) => loadScene(data, { folder: folderOf({ 'ramp.png': FILES[name] }) })),
  );
  expect(first.inputs).toEqual([expect.stringMatching(/ramp.png$/)]);
  expect(first.bundle().hash).not.toBe(second.bundle().hash);
});

test.each([
  [{ shape: 'mesh', file: 'bare.obj', material: { color: 'uv.x' } }, /the mesh has none/],
  [{ ...WALL, material: { color: 'ramp(p)' } }, /must be a vec2/],
  [
    {
      shape: 'implicit',
      field: 'uv.x',
      bounds: [
        [-1, -1, -1],
        [1, 1, 1],
      ],
    },
    /only in a material/,
  ],
])('%j is refused', async (object, message) => {
  await expect(show(object)).rejects.toThrow(message);
});
