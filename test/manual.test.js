import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createNoise, loadScene } from '../dist/index.js';
import { PRESETS } from '../dist/noise/presets.js';
import { sceneJsonSchema } from '../dist/scene/schema.js';
import { withTables } from '../tools/reference.ts';
import { sceneTypes } from '../tools/scene-types.ts';
import { workspaceWith } from './helpers/commands.js';
import { folderOf, imageOf, squareGltf } from './helpers/dressed.js';
import { commands, examples, matchesIn, PAGES, programs } from './helpers/manual.js';
import { CUBE, objOf } from './helpers/meshes.js';
import { deviation, randomDirection, seededRandom, times } from './helpers/numbers.js';

const anchorsIn = (page) =>
  matchesIn(page, /^#+ (.*)/gm).map(([title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a file, and to a heading that it has', () => {
  const links = PAGES.flatMap((page) =>
    matchesIn(page, /\]\(([^)#]*)#?([^)]*)\)/g).map(([link, anchor]) => [
      link ? join(dirname(page), link) : page,
      anchor,
    ]),
  );
  expect(links.length).toBeGreaterThan(20);
  expect(links.filter(([file, anchor]) => !existsSync(file) || (anchor && !anchorsIn(file).includes(anchor)))).toEqual(
    [],
  );
  expect(PAGES.slice(1).filter((page) => !readFileSync('README.md', 'utf8').includes(`(${page})`))).toEqual([]);
});

test('the reference tables are those of the schemas: if not, run `npm run schema`', () => {
  const sources = {
    schema: sceneJsonSchema(),
    ...JSON.parse(workspaceWith().run('list', '--json').stdout),
  };
  const texts = PAGES.map((page) => readFileSync(page, 'utf8').replaceAll('\r', ''));
  expect(texts.join().match(/<!-- generated/g).length).toBeGreaterThan(10);
  for (const text of texts) expect(text).toBe(withTables(text, sources));
});

test('the manual has every command and flag, and its examples use no other', () => {
  const known = matchesIn('src/cli/main.ts', /(?:command\('|(?=--))([\w-]+)/g).flat();
  const manual = PAGES.map((page) => readFileSync(page, 'utf8')).join();
  expect(known.length).toBeGreaterThan(80);
  expect(known.filter((word) => !new RegExp(`[\` ]${word}[\` ]`).test(manual))).toEqual([]);
  const used = commands.flatMap(([name, ...words]) => [name, ...words.filter((word) => word.startsWith('--'))]);
  expect(used.filter((word) => !known.includes(word))).toEqual([]);
});

test('the example scenes are valid', async () => {
  const chair = squareGltf({ nodes: ['Frame', 'Back'].map((name) => ({ name, mesh: 0 })) });
  const logo = await imageOf(2, 2, () => [0, 0, 0, 255]);
  const folder = folderOf({ 'model.obj': objOf(CUBE), 'chair.gltf': chair, 'logo.png': logo });
  const scenes = examples('yaml').filter((text) => text.includes('objects:'));
  expect(scenes.length).toBeGreaterThan(5);
  for (const text of scenes) {
    writeFileSync(join(folder, 'scene.yaml'), text);
    expect((await loadScene(join(folder, 'scene.yaml'))).notices).toEqual([]);
  }
});

test('every export is used in an example program', async () => {
  const isUsed = (name) => programs.some((program) => new RegExp(`\\b${name}[()]`).test(program));
  expect(Object.keys(await import('../dist/index.js')).filter((name) => !isUsed(name))).toEqual([]);
});

test('the types of scene data are those of the schema: if not, run `npm run schema`', () => {
  const unformatted = (text) => text.replace(/[\s|;(),]/g, '');
  expect(unformatted(readFileSync('src/scene/description.ts', 'utf8'))).toBe(
    unformatted(sceneTypes(sceneJsonSchema())),
  );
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
