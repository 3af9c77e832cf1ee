import { rolldown } from 'rolldown';
import { expect } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { PRESETS } from '../../dist/noise/presets.js';
import { browserTest, openPage } from '../helpers/browser.js';

browserTest('the noise library gives the same values in a browser', async () => {
  const bundle = await rolldown({ input: 'dist/noise/index.js', platform: 'browser' });
  const [{ code, imports }] = (await bundle.generate({ format: 'iife', name: 'surflet' })).output;
  const { page, errors } = await openPage();
  await page.addScriptTag({ content: code });
  const recipes = Object.keys(PRESETS).map((preset) => ({
    preset,
    seed: 'oak',
    period: preset === 'two-level' ? 72 : 8,
  }));
  const sample = (noise) => [
    noise.at(0.3, 1.7, 2.2, 0, 3, 4),
    ...noise.fill(new Float32Array(1), Float32Array.of(5.1, -2, 0.4), Float32Array.of(1, 0, 0)),
  ];
  const values = await page.evaluate(
    `${JSON.stringify(recipes)}.map((recipe) => (${sample})(surflet.createNoise(recipe)))`,
  );
  expect([imports, errors, values]).toEqual([[], [], recipes.map((recipe) => sample(createNoise(recipe)))]);
});
