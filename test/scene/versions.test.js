import { describe, expect, test } from 'vitest';
import { createNoise, loadScene } from '../../dist/index.js';
import { planCells } from '../../dist/lab/compare/plan.js';
import { workspaceWith } from '../helpers/commands.js';
import { CUBE, objOf } from '../helpers/meshes.js';
import { renderLoaded, renderScene } from '../helpers/scenes.js';

const sceneWith = (more, color = 'noise(3 * p)') => ({
  image: { width: 16, height: 16, samples: 1 },
  objects: [{ shape: 'box', material: { color } }],
  ...more,
});
const pixelsOf = async (...parts) => (await renderScene(sceneWith(...parts))).pixels;

describe.each([
  [{}, 'projected-even', 'surface'],
  [{ version: 1 }, 'projected-even', 'surface'],
  [{ version: 2 }, 'surface', 'projected-even'],
  [{ Version: '2' }, 'surface', 'projected-even'],
])('with %j, the default is %s', (version, preset, other) => {
  test('for the scene', async () => {
    expect(await pixelsOf(version)).toEqual(await pixelsOf({ noise: preset }));
    expect(await pixelsOf(version)).not.toEqual(await pixelsOf({ noise: other }));
  });

  test('for a recipe that names no preset', async () => {
    const expected = await pixelsOf({ noise: { preset, seed: 5 } });
    expect(await pixelsOf({ ...version, noise: { seed: 5 } })).toEqual(expected);
    expect(await pixelsOf({ ...version, noises: { grain: { seed: 5 } } }, 'grain(3 * p)')).toEqual(expected);
  });
});

test('outside a scene, a recipe starts from projected-even, even when it is then used in version 2', async () => {
  const place = [0.3, 1.7, 2.2, 0, 0.6, 0.8];
  expect(createNoise({ seed: 5 }).at(...place)).toBe(createNoise({ preset: 'projected-even', seed: 5 }).at(...place));
  const { folder } = workspaceWith({ 'a.json': JSON.stringify(sceneWith({ version: 2 })), 'recipe.yaml': 'seed: 5' });
  const withNoise = async (noise) => (await renderLoaded(await loadScene(`${folder}/a.json`, { noise }))).pixels;
  expect(await withNoise(`${folder}/recipe.yaml`)).toEqual(await pixelsOf({ noise: { seed: 5 } }));
  expect(await withNoise({ seed: 5 })).toEqual(await pixelsOf({ noise: { preset: 'surface', seed: 5 } }));
});

test('check and render say in one line that version 2 exists, only for a scene with no version', () => {
  const { run } = workspaceWith({
    'none.json': JSON.stringify(sceneWith()),
    'one.json': JSON.stringify(sceneWith({ version: 1 })),
  });
  const hintsOf = (...words) => {
    const { stdout, stderr } = run(...words);
    return `${stdout}${stderr}`.split('\n').filter((line) => line.includes('version: 2')).length;
  };
  const counts = ['check', 'render'].flatMap((command) =>
    ['none.json', 'one.json'].map((file) => hintsOf(command, file)),
  );
  expect([...counts, hintsOf('render', 'none.json', '--quiet')]).toEqual([1, 0, 1, 0, 0]);
});

test('the starter and a bare model are of version 2, and use its noise', () => {
  const { run, read } = workspaceWith({ 'cube.obj': objOf(CUBE) });
  run('init', 'starter.yaml');
  for (const file of ['starter.yaml', 'cube.obj']) {
    expect(JSON.parse(run('check', file, '--json').stdout).version).toBe(2);
    const words = ['render', file, '--width', '16', '--samples', '1'];
    run(...words, '-o', 'own.pfm');
    run(...words, '-o', 'surface.pfm', '--noise', 'surface');
    expect(read('own.pfm').equals(read('surface.pfm'))).toBe(true);
  }
});

test("compare sweeps a scene's own noise from the default of its version", async () => {
  const { folder } = workspaceWith({ 'a.json': JSON.stringify(sceneWith({ version: 2, noise: { seed: 1 } })) });
  const sweeps = [{ path: 'version', values: [1, 2].map((value) => ({ text: `${value}`, value })) }];
  const cells = [{ sweeps }, { sweeps: [{ path: 'noise.seed', values: [{ text: '3', value: 3 }] }] }].flatMap(
    (request) => planCells({ scenes: [`${folder}/a.json`], set: {}, equalize: false, ...request }),
  );
  const recipes = await Promise.all(cells.map((cell) => cell.recipe()));
  expect(recipes.map(({ preset }) => preset)).toEqual(['projected-even', 'surface', 'surface']);
});
