/** Other people's noises: JavaScript modules and expressions, beside the built-in ones. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { analyze, compare, createNoise } from '../../dist/index.js';
import { workspaceWith } from '../helpers/commands.js';
import { worstGap } from '../helpers/numbers.js';

const LIBRARY = new URL('../../dist/noise/index.js', import.meta.url);
const wrapping = (preset) => `
import { createNoise } from '${LIBRARY}';
const noise = createNoise('${preset}');
console.log('loaded');
export default (...values) => noise.at(...values);`;
const BALL = `
image: { width: 48, height: 48, samples: 2, integrator: direct }
objects: [{ shape: sphere, material: { color: 0.5 + noise(3 * p) / 2, bump: 0.03 * noise(3 * p) } }]`;

test('a module is measured and rendered as the noise that it wraps is', async () => {
  const { folder } = workspaceWith({ 'ball.yaml': BALL, 'mine.mjs': wrapping('projected-half') });
  const module = pathToFileURL(join(folder, 'mine.mjs'));
  const { cells } = await compare(join(folder, 'ball.yaml'), { noise: ['projected-half', module], equalize: false });
  const [own, wrapped] = cells;
  expect(wrapped.noise).toBe('mine');
  for (const name of ['lowLeak', 'deviation', 'contrastSpread', 'roughening', 'edgeJump'])
    expect(wrapped.metrics[name] / own.metrics[name]).toBeCloseTo(1, 2);
  expect(wrapped.metrics.rendering.sphere.error / own.metrics.rendering.sphere.error).toBeCloseTo(1, 1);
  const [first, second] = await Promise.all(cells.map(({ png }) => sharp(png).raw().toBuffer()));
  expect([new Set(first).size > 50, worstGap([...first], [...second]) <= 2]).toEqual([true, true]);
  const summed = await analyze('fbm(p, 2)', { noise: module, on: 'sphere' });
  expect(summed.metrics.deviation / own.metrics.deviation).toBeCloseTo(Math.sqrt(1.25), 1);
});

test('a module that goes wrong fails its own cell only', () => {
  const BROKEN = {
    'throws.mjs': ['\nthrow new Error("no licence");', /throws.mjs:2: .*as it loaded: no licence/],
    'loops.mjs': ['for (;;);', /over 10 s to load/],
    'stalls.mjs': ['export default () => { for (;;); };', /over 10 s to give one value/],
    'exits.cjs': ['process.exit(0);', /ended its thread/],
    'nan.mjs': ['export default (x) => (x < -20 ? NaN : Math.sin(x));', /gave NaN at \(-/],
    'text.cjs': ['exports.default = () => "1";', /gave a value of type string/],
    'late.cjs': ['module.exports = (x) => { if (x > 99) throw new RangeError("too far"); return x % 1; };', /too far/],
    'named.mjs': ['export const noise = () => 0;', /default export must be a function/],
  };
  const files = Object.fromEntries(Object.entries(BROKEN).map(([name, [text]]) => [name, text]));
  const { run, read } = workspaceWith({ ...files, 'ball.yaml': BALL, 'mine.mjs': wrapping('xor') });
  const noises = [...Object.keys(BROKEN), 'absent.mjs', './mine.mjs', 'improved'];
  const words = ['ball.yaml', '--noise', noises.join(), '--set', 'noise.seed=2', '-o', 'out', '--json'];
  const { status, stdout, stderr } = run('compare', ...words);
  const { cells, verdict } = JSON.parse(stdout);
  const expected = [...Object.values(BROKEN).map(([, message]) => message), /no such module/];
  expect(cells.map(({ error }) => error)).toEqual([
    ...expected.map((message) => expect.stringMatching(message)),
    undefined,
    undefined,
  ]);
  expect([status, cells.at(-1).relativeCost, verdict.speed.best]).toEqual([
    2,
    1,
    expect.stringMatching(/mine|improved/),
  ]);
  expect(stderr).toMatch(/mine.mjs is a module, so noise.seed does not change it.*loaded/s);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(read(`out/${cells.at(-2).image}`).length).toBeGreaterThan(1000);
});

test.each([
  ['render', 'named.yaml'],
  ['render', 'ball.yaml', '--noise', 'mark.mjs'],
  ['compare', 'ball.yaml', '--noise', 'recipe.yaml'],
  ['compare', 'named.yaml', '--vary', 'noise.seed=1'],
  ['compare', 'ball.yaml', '--vary', 'noise=./mark.mjs'],
  ['analyze', 'named.yaml'],
  ['analyze', 'recipe.yaml'],
  ['texture', 'mark.mjs'],
])('%s %s runs no module that a file or a setting names', (...words) => {
  const { run, folder } = workspaceWith({
    'mark.mjs': 'import { writeFileSync } from "node:fs"; writeFileSync("ran", ""); export default () => 0;',
    'ball.yaml': BALL,
    'named.yaml': `noise: ./mark.mjs${BALL}`,
    'recipe.yaml': './mark.mjs',
  });
  expect([run(...words).status, existsSync(join(folder, 'ran'))]).toEqual([2, false]);
});

test('a recipe can be an expression, in a file, a comparison or a program', () => {
  const { run } = workspaceWith({ 'ball.yaml': BALL, 'ridges.yaml': 'preset: xor\nexpression: ridged(p, 2)' });
  const { cells } = JSON.parse(run('compare', 'ball.yaml', '--noise', 'ridges.yaml,xor.ridged(p, 2)', '--json').stdout);
  expect(cells.map(({ noise }) => noise)).toEqual(['ridges', 'xor.ridged(p, 2)']);
  expect(cells[0].metrics).toMatchObject({
    mean: expect.closeTo(0, 1),
    deviation: expect.closeTo(0.27, 1),
    lowLeak: cells[1].metrics.lowLeak,
  });
  const [plain, ridges] = [createNoise('xor'), createNoise({ preset: 'xor', expression: 'ridged(p, 2)' })];
  const ridge = (scale) => (1 - Math.abs(plain.at(0.3 * scale, 1.7 * scale, 2.2 * scale))) ** 2 / scale;
  expect(ridges.at(0.3, 1.7, 2.2)).toBeCloseTo(ridge(1) + ridge(2), 12);
});
