/** There is one set of defaults, and a recipe means the same wherever it is written. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyze, createNoise, exportShader, loadScene, texture } from '../../dist/index.js';
import { planCells } from '../../dist/lab/compare/plan.js';
import { createNoise as createPortableNoise } from '../../dist/noise/index.js';
import { workspaceWith } from '../helpers/commands.js';
import { CUBE, objOf } from '../helpers/meshes.js';
import { largest } from '../helpers/numbers.js';
import { renderLoaded, renderScene } from '../helpers/scenes.js';

const PLACE = [0.3, 1.7, 2.2, 0, 0.6, 0.8];

test.each([{}, { version: 1 }, { Version: '2' }])('a scene with %j is as one of version 2', async (version) => {
  const { folder } = workspaceWith({ 'a.obj': objOf(CUBE) });
  const objects = [{ shape: 'mesh', file: 'a.obj', material: { color: '0.5 + noise(3 * p)', roughness: 0.1 } }];
  const [image, expected] = await Promise.all(
    [version, { version: 2, noise: 'surface' }].map((keys) => loadScene({ ...keys, objects }, { folder })),
  );
  expect(image.model.image).toMatchObject({ caustics: 'soft', dither: true });
  const options = { width: 16, samples: 2 };
  expect((await renderLoaded(image, options)).pixels).toEqual((await renderLoaded(expected, options)).pixels);
  expect(image.notices).toEqual([]);
});

test('with no recipe at all, the noise is surface', async () => {
  const expected = createNoise('surface').at(...PLACE);
  expect([createNoise().at(...PLACE), createPortableNoise().at(...PLACE)]).toEqual([expected, expected]);
  const drawn = (options) => texture('noise(p)', { size: 8, cells: 2, ...options });
  expect((await drawn()).pixels).toEqual((await drawn({ noise: 'surface' })).pixels);
});

test.each([{ seed: 5 }, { hash: 'xor', deviation: 0.5 }, { period: 3 }])(
  'the recipe %j is the same noise through every interface',
  async (keys) => {
    const recipe = { ...keys, antialias: false };
    const named = { preset: 'surface', ...recipe };
    const { folder } = workspaceWith({ 'recipe.json': JSON.stringify(recipe) });
    const file = join(folder, 'recipe.json');
    const noise = createNoise(named);
    for (const make of [createNoise, createPortableNoise]) expect(make(recipe).at(...PLACE)).toBe(noise.at(...PLACE));

    // Pixel i of each picture is at this place on the plane z = 0.25.
    const expected = (i) => noise.at(0.25 + (i % 4) / 2, 1.75 - Math.floor(i / 4) / 2, 0.25, 0, 0, 1);
    const expectNoise = ({ pixels }) => {
      const step = pixels.length / 16;
      expect(largest(Array.from({ length: 16 }, (_, i) => Math.abs(pixels[step * i] - expected(i))))).toBeLessThan(
        1e-4,
      );
    };
    const wall = (call, more) => ({
      image: { width: 4, height: 4, samples: 1 },
      camera: { type: 'orthographic', position: [1, 1, 5], target: [1, 1, 0], height: 2 },
      objects: [{ shape: 'box', size: [200, 200, 0.5], material: { emission: `${call}(vec3(p.xy, 0.25))` } }],
      background: 0,
      ...more,
    });
    expectNoise(await renderScene(wall('noise', { noise: recipe })));
    expectNoise(await renderScene(wall('own', { noises: { own: recipe } })));
    for (const source of [recipe, file]) {
      expectNoise(await renderLoaded(await loadScene(wall('noise'), { noise: source })));
      expectNoise(await texture(source, { size: 4, cells: 2, origin: [0, 0, 0.25], normal: [0, 0, 1] }));
      expect((await exportShader(source)).source).toBe((await exportShader(named)).source);
      const [cell] = planCells({ scenes: [], noises: [source], sweeps: [], set: {}, equalize: false });
      expect(await cell.recipe()).toMatchObject({ preset: 'surface', antialias: false });
    }
  },
);

test('analyze takes a recipe from surface, and gives any function the normal', async () => {
  const sampling = { size: 64, cells: 16, normal: [0, 0.6, 0.8] };
  const noise = createNoise({ preset: 'surface', seed: 5 });
  const deviations = [];
  for (const subject of [{ seed: 5 }, noise, (...place) => noise.at(...place)])
    deviations.push((await analyze(subject, sampling)).metrics.deviation);
  expect(deviations).toEqual(deviations.map(() => expect.closeTo(deviations[1], 5)));
});
