import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createNoise, loadScene } from '../dist/index.js';
import { PRESETS } from '../dist/noise/presets.js';
import { CUBE, objOf } from './helpers/meshes.js';
import { deviation, randomDirection, seededRandom, times } from './helpers/numbers.js';
import { temporaryFolder } from './helpers/scenes.js';

const PAGES = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];
const matchesIn = (page, pattern) => [...readFileSync(page, 'utf8').matchAll(pattern)].map((match) => match.slice(1));
const examples = (language) =>
  PAGES.flatMap((page) => matchesIn(page, new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, 'g')).flat());

test('every link leads to a file', () => {
  const targets = PAGES.flatMap((page) => matchesIn(page, /\]\(([^)#]+)/g).map(([link]) => join(dirname(page), link)));
  expect(targets.length).toBeGreaterThan(20);
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});

test('the example scenes are valid', async () => {
  const [folder, notices] = [temporaryFolder(), []];
  writeFileSync(join(folder, 'model.obj'), objOf(CUBE));
  for (const text of examples('yaml')) {
    writeFileSync(join(folder, 'scene.yaml'), text);
    notices.push((await loadScene(join(folder, 'scene.yaml'))).notices);
  }
  expect(notices).toEqual([[], [], [], []]);
});

test('the example programs run', () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/surflet'), 'junction');
  cpSync('scenes', join(folder, 'scenes'), { recursive: true });
  for (const program of examples('js'))
    execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: folder });
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['starter.png', 'table.npy']));
});

const published = matchesIn('docs/noises.md', /\| `([\w-]+)` \| ([\d.]+) \| (±|0 to )([\d.]+) \|/g);

test('every preset is published', () => {
  expect(published.map(([preset]) => preset)).toEqual(Object.keys(PRESETS));
});

test.each(published)('%s has the published deviation of %s and range of %s%s', (preset, spread, sign, limit) => {
  const [noise, random, count] = [createNoise(preset), seededRandom(31), 60_000];
  const positions = new Float32Array(3 * count).map(() => random(-200, 200));
  const values = noise.fill(
    new Float32Array(count),
    positions,
    Float32Array.from(times(count, () => randomDirection(random)).flat()),
  );
  const { range } = noise.statistics();
  expect(Math.abs(deviation(values) / spread - 1)).toBeLessThan(0.02);
  expect(range[0]).toBeGreaterThanOrEqual(sign === '±' ? -limit : 0);
  expect(range[1]).toBeLessThanOrEqual(Number(limit));
  expect(values.filter((value) => value < range[0] || value > range[1])).toHaveLength(0);
});
