import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { shaderFor } from '../../dist/export/shader/noise-shader.js';
import { DIALECTS } from '../../dist/field/backend/shader/dialect.js';
import { floatLiteral } from '../../dist/field/backend/shader/expression.js';
import { createNoise } from '../../dist/index.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import { browserTest, sharedPage } from '../helpers/browser.js';
import { workspaceWith } from '../helpers/commands.js';
import { randomDirection, seededRandom, times, worstGap } from '../helpers/numbers.js';
import { shadeWith } from '../helpers/shading.js';

const random = seededRandom(8);
const PLACES = times(400, (i) => {
  // Some are in the first cells, some lie past the tables' 256, and the first has no normal.
  const reach = i % 2 === 0 ? 4 : 300;
  const normal = randomDirection(random).map((part) => part * Math.sign(i) * 3);
  return [...times(4, () => random(-reach, reach)), ...normal].map(Math.fround);
});

const exported = (recipe, options) => shaderFor(resolveRecipe(recipe), { tableFile: 'table.bin', ...options });

function filled(noise, places) {
  const positions = Float32Array.from(places.flatMap((place) => place.slice(0, noise.dimensions)));
  const normals = Float32Array.from(places.flatMap((place) => place.slice(4)));
  return [...noise.fill(new Float32Array(places.length), positions, normals)];
}

describe.each(['glsl', 'wgsl'])('in %s', (target) => {
  const dialect = DIALECTS[target];
  const pageOf = sharedPage();
  async function shade(shader, main) {
    const pixels = await shadeWith(await pageOf(), target, shader, main, PLACES);
    return times(4, (channel) => PLACES.map((_, i) => pixels[4 * i + channel]));
  }

  browserTest.each([
    'surface',
    { preset: 'surface', period: [4, 6, 7], seed: 3 },
    { preset: 'surface', dimensions: 2 },
    { preset: 'surface', dimensions: 4 },
    'improved',
    'simplex',
    'projected',
    'projected-even',
    'two-level',
    { preset: 'projected-half', period: [6, 10, 14] },
    { preset: 'projected-stabilized', period: 6 },
    { preset: 'wavelet-projected', period: 8 },
    { preset: 'jittered', hash: 'tea', gradients: 'value', dimensions: 2, period: 7 },
    { preset: 'simplex', hash: 'mix', dimensions: 4, period: 5 },
    { preset: 'perlin-1985', hash: 'mix', dimensions: 1, seed: 'a\\\n*/ \u{1f30a} #error' },
    { preset: 'gabor', dimensions: 2 },
    { preset: 'cellular', distance: 'difference' },
    { preset: 'voronoise', dimensions: 2, smoothness: 0.5 },
  ])('%j has the values of `fill` and the gradient of `gradient`', async (recipe) => {
    const noise = createNoise(recipe);
    const point = noise.dimensions === 4 ? 'p' : 'p.xyz';
    const main = `color = vec4(surfletNoiseGradient(${point}, n).xyz, surfletNoise(${point}, n));`;
    const [x, y, z, values] = await shade(exported(recipe, { dialect }), main);
    expect(worstGap(values, filled(noise, PLACES))).toBeLessThan(1e-3);
    // Far out, float32 can put a point on the other side of a crease.
    const near = PLACES.flatMap((place, i) => (i % 2 === 0 ? [[place, [x[i], y[i], z[i]]]] : []));
    for (const [place, slope] of near) {
      const expected = noise.gradient(...place.slice(0, noise.dimensions), ...place.slice(4));
      expect(worstGap(slope, [...expected, 0, 0].slice(0, 3))).toBeLessThan(2e-3);
    }
  });

  browserTest('two prefixes share one shader, and a 4D noise also takes a vec3', async () => {
    const recipes = [{ preset: 'value' }, { preset: 'xor', hash: 'mix', dimensions: 4 }];
    const source = recipes.map((recipe, i) => exported(recipe, { prefix: ['oak', 'ash'][i], dialect }).source).join('');
    const main = {
      glsl: 'vec3 slope; color = vec4(oakNoise(p.xyz, n, slope), ashNoise(p.xyz, n), 0, 0);',
      wgsl: 'var slope: vec3f; color = vec4(oakNoiseSloped(p.xyz, n, &slope), ashNoise3(p.xyz, n), 0, 0);',
    }[target];
    const channels = await shade({ source }, main);
    const level = PLACES.map((place) => place.with(3, 0));
    for (const [i, recipe] of recipes.entries())
      expect(worstGap(channels[i], filled(createNoise(recipe), level))).toBeLessThan(1e-3);
  });
});

test('a literal is the shortest that gives its float', () => {
  expect([0, -2, 0.1, 1 / 3, 1e-18, 2 ** 24, Infinity].map(floatLiteral).join(' ')).toBe(
    '0.0 -2.0 0.1 0.33333334 1e-18 16777216.0 3e+38',
  );
  const values = times(2000, () => Math.fround(random(-1, 1) * 10 ** random(-30, 30)));
  expect(values.map((value) => Math.fround(Number(floatLiteral(value))))).toEqual(values);
});

test('export writes a shader that stands alone, or one with its table', () => {
  const { folder, run, read } = workspaceWith({ 'oak.yaml': 'preset: xor\nseed: oak\n' });
  expect(run('export', 'oak.yaml').status).toBe(0);
  expect(`${read('oak.glsl')}`).toBe(exported({ preset: 'xor', seed: 'oak' }).source);
  expect(`${read('oak.glsl')}`).toContain('float surfletNoise(vec3 p, vec3 n) {');
  expect(`${read('oak.glsl')}`).not.toMatch(/#|uniform|sampler|texture/i);

  const { table } = JSON.parse(run('export', 'two-level', '-o', 'a.b.glsl', '--json').stdout);
  expect(table).toMatchObject({ file: 'a.b.table.bin', internalFormat: 'RG32F' });
  expect([read(table.file).length, table.width * table.height]).toEqual([24 ** 3 * 8, 24 ** 3]);

  for (const words of [
    ['-o', 'oak.yaml'],
    ['--prefix', '9 lives', '-o', 'bad.glsl'],
  ])
    expect(run('export', 'oak.yaml', ...words).status).toBe(2);
  expect(readdirSync(folder).sort()).toEqual(['.surflet', 'a.b.glsl', 'a.b.table.bin', 'oak.glsl', 'oak.yaml']);
});
