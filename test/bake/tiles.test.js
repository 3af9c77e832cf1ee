import { expect, test } from 'vitest';
import { texture } from '../../dist/index.js';
import { workspaceWith } from '../helpers/commands.js';
import { mean, times, unit, worstGap } from '../helpers/numbers.js';

const SIDE = 96;
const drawn = (material, options) =>
  texture(
    { version: 2, materials: { mine: material }, objects: [] },
    { material: 'mine', size: SIDE, origin: [0, 0, 0], ...options },
  );

test('each map has its property, and a pattern that repeats by itself is not changed', async () => {
  const wave = (x) => Math.sin(Math.PI * x);
  const { maps } = await drawn({
    color: '0.5 + 0.4 * sin(pi * p)',
    bump: '0.1 * sin(pi * p.y)',
    roughness: '0.5 + 0.3 * sin(pi * p.x)',
    metallic: 1,
    emission: 3,
  });
  expect(Object.keys(maps)).toEqual(['color', 'normal', 'roughness', 'metallic', 'height', 'emission']);
  const expected = {
    color: (x, y) => [0.5 + 0.4 * wave(x), 0.5 + 0.4 * wave(y), 0.5],
    normal: (_, y) => unit([0, -0.1 * Math.PI * wave(y + 0.5), 1]).map((part) => 0.5 + part / 2),
    roughness: (x) => 0.5 + 0.3 * wave(x),
    metallic: () => 1,
    height: (_, y) => 0.1 * wave(y),
    emission: () => [3, 3, 3],
  };
  for (const [name, valueAt] of Object.entries(expected)) {
    const values = times(SIDE * SIDE, (i) =>
      valueAt((2 * ((i % SIDE) + 0.5)) / SIDE, 2 - (2 * (Math.floor(i / SIDE) + 0.5)) / SIDE),
    ).flat();
    expect(worstGap([...maps[name].pixels], values), name).toBeLessThan(1e-3);
  }
});

test('no step is greater across the edges of any map than inside it', async () => {
  const { maps, width, height } = await drawn(
    { color: '0.5 + 0.4 * noise3(3.3 * p)', bump: '0.1 * cell_distance(2.7 * p)', roughness: '0.5 + noise(1.9 * p)' },
    { size: [160, 120] },
  );
  for (const name of ['color', 'normal', 'roughness', 'height']) {
    const { pixels } = maps[name];
    const at = (column, row) =>
      pixels[((row % height) * width + (column % width)) * (pixels.length / (width * height))];
    const afterColumn = times(width, (column) =>
      mean(times(height, (row) => Math.abs(at(column, row) - at(column + 1, row)))),
    );
    const afterRow = times(height, (row) =>
      mean(times(width, (column) => Math.abs(at(column, row) - at(column, row + 1)))),
    );
    for (const steps of [afterColumn, afterRow]) expect(steps.at(-1), name).toBeLessThan(1.8 * mean(steps));
  }
});

test('one command writes the set, for a built-in material or for a scene', () => {
  const { run } = workspaceWith({ 'stones.yaml': 'materials:\n  mine: { color: "noise(p)" }\n' });
  const filesOf = (...words) => JSON.parse(run('texture', ...words, '--size', '16', '--json').stdout).files;
  expect(filesOf('marble')).toEqual(
    ['color', 'normal', 'roughness', 'metallic'].map((map) => `renders/marble.${map}.png`),
  );
  expect(filesOf('stones.yaml', '--material', 'mine', '-o', 'out')[0]).toBe('out/mine.color.png');
  expect(run('texture', 'oak', '--relief', '1')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/not for a material/),
  });
});

/** The mean step across the left and top edges, over the mean step inside. */
function seamOf({ pixels, width, height }) {
  const at = (column, row) => pixels[((row % height) * width + (column % width)) * (pixels.length / (width * height))];
  const columns = times(width, (x) => mean(times(height, (y) => Math.abs(at(x, y) - at(x + 1, y)))));
  const rows = times(height, (y) => mean(times(width, (x) => Math.abs(at(x, y) - at(x, y + 1)))));
  return Math.max(...[columns, rows].map((steps) => steps.at(-1) / Math.max(...steps.slice(0, -1))));
}

test.each(['sandstone', 'walnut'])('%s goes on past its edge as it began', async (name) => {
  const { maps, seamless } = await texture(name, { size: 128 });
  expect([seamless, seamOf(maps.color) < 1.1]).toEqual([true, true]);
});

test('a warped noise is called seamless only when it is', async () => {
  const options = { expression: 'noise(1.37 * p + noise(0.9 * p))', size: 128, period: 4, cells: 4 };
  const [plain, tiled] = [await texture('improved', options), await texture('improved', { ...options, tile: true })];
  expect([plain.seamless, seamOf(plain) > 2]).toEqual([false, true]);
  expect([tiled.seamless, seamOf(tiled) < 1.1]).toEqual([true, true]);
});
