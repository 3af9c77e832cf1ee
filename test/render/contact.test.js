import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScene } from '../../dist/index.js';
import { largest, mean } from '../helpers/numbers.js';
import { renderLoaded, temporaryFolder } from '../helpers/scenes.js';

const CUBE_OBJ = `v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1
f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 3 4 8 7\nf 2 3 7 6\nf 4 1 5 8\n`;
const GLASS = { transmission: 1 };
const bounds = [
  [-1.2, -1.2, -1.2],
  [1.2, 1.2, 1.2],
];

/** Each has flat faces at y = ±1 that cover the view. */
const BLOCKS = {
  box: { shape: 'box' },
  'turned box': { shape: 'box', rotate: [90, 37, 0] },
  'rounded box': { shape: 'box', rounding: 0.1 },
  cylinder: { shape: 'cylinder' },
  mesh: { shape: 'mesh', file: 'cube.obj', fit: false, rotate: [0, 20, 0] },
  field: { shape: 'implicit', field: 'max(abs(p.y), length(p.xz)) - 1', bounds },
};
const placed = (block, y, material, scale = 1) => ({ ...block, scale, translate: [0.03, y, 0.01], material });

/** Looks down on the origin from a little to one side. */
async function fromAbove(objects, { height = 0, samples = 64, ...more } = {}) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'cube.obj'), CUBE_OBJ);
  const scene = {
    image: { width: 8, height: 8, samples, bounces: 32 },
    camera: { position: [0.3, height + 9, 0.6], target: [0, height, 0], fov: 3 },
    background: 1,
    lights: [],
    objects,
    ...more,
  };
  writeFileSync(join(folder, 'scene.json'), JSON.stringify(scene));
  return (await renderLoaded(await loadScene(join(folder, 'scene.json')))).pixels;
}

describe.each(Object.entries(BLOCKS))('a glass %s', (_, block) => {
  // Over black, only the top face's reflection is left: ((1.5 − 1) / (1.5 + 1))².
  test.each([
    ['floor', 0, { shape: 'plane', material: { color: 0 } }],
    ['raised floor', 0.7, { shape: 'plane', translate: [0, 0.7, 0], material: { color: 0 } }],
    ['table', 0.3, placed(BLOCKS.mesh, 0.2, { color: 0 }, [40, 0.1, 40])],
    ['slab', 0.1, placed(BLOCKS.field, 0, { color: 0 }, [5, 0.1, 5])],
  ])('on a black %s shows no sky beneath it', async (_, height, floor) => {
    const pixels = await fromAbove([floor, placed(block, height + 1, GLASS)], { height });
    expect(mean(pixels)).toBeCloseTo(0.04, 2);
    expect(largest(pixels)).toBeLessThan(0.08);
  });

  test('on a glass table is as if it were sunk into it', async () => {
    const wallpaper = {
      shape: 'plane',
      translate: [0, -3, 0],
      material: { color: 0, emission: 'clamp(0.5 + p, 0, 1)' },
    };
    const camera = { position: [3, 9, 0.6], target: [0, 1, 0], fov: 3 };
    const sunkBy = (depth) =>
      fromAbove([wallpaper, placed(BLOCKS.mesh, -0.1, GLASS, [3, 0.1, 3]), placed(block, 1 - depth, GLASS)], {
        camera,
      });
    const [touching, sunk] = [await sunkBy(0), await sunkBy(0.002)];
    expect(largest(touching.map((value, i) => Math.abs(value - sunk[i])))).toBeLessThan(0.02);
  });
});

test('a liquid that fills its cup exactly is as if it overlapped the cup', async () => {
  const field = 'max(max(length(p.xz), abs(p.y)) - 1, min(0.9 - length(p.xz), p.y + 0.9))';
  const camera = { position: [0.3, 0.5, 9], target: [0, 0, 0], fov: 8 };
  const withRadius = (radius) =>
    fromAbove(
      [
        { shape: 'implicit', field, bounds, material: GLASS },
        {
          shape: 'implicit',
          field: `max(length(p.xz) - ${radius}, abs(p.y) - 0.9)`,
          bounds: [
            [-1, -1, -1],
            [1, 1, 1],
          ],
          material: { ...GLASS, ior: 1.33 },
        },
      ],
      { camera, background: '0.5 + 0.5 * p' },
    );
  const [exact, overlapping] = [await withRadius(0.9), await withRadius(0.902)];
  expect(largest(exact.map((value, i) => Math.abs(value - overlapping[i])))).toBeLessThan(0.02);
});

test('a thin pane far from the origin lies on its table', async () => {
  const far = (object) => ({ ...object, translate: [5000, object.translate[1] + 3000, 0] });
  const camera = { position: [5000.3, 3009, 0.6], target: [5000, 3000, 0], fov: 3 };
  const objects = [placed(BLOCKS.box, -1, { color: 0 }), placed(BLOCKS.box, 0.001, GLASS, [1, 0.001, 1])].map(far);
  expect(mean(await fromAbove(objects, { camera }))).toBeCloseTo(0.04, 2);
});
