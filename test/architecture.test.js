import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

/** Each folder may import only from itself and those before it. */
const LAYERS = [
  'support',
  'field',
  'noise',
  'geometry',
  'material',
  'render',
  'io',
  'scene',
  'run',
  'export',
  'lab',
  'explore',
  'cli',
];
const PORTABLE = ['support', 'field', 'noise'];

const imports = readdirSync('src', { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts') && file.includes('/'))
  .flatMap((file) =>
    [...readFileSync(`src/${file}`, 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)].map(([, target]) => ({
      file,
      target,
    })),
  );
const folderOf = (file) => file.split('/')[0];

test('imports point one way', () => {
  const local = imports.filter(({ target }) => target.startsWith('.'));
  const layerOf = (file) => LAYERS.indexOf(folderOf(file));
  expect(local.length).toBeGreaterThan(100);
  expect(
    local.filter(({ file, target }) => layerOf(file) < 0 || layerOf(posix.join(file, '..', target)) > layerOf(file)),
  ).toEqual([]);
});

test('no files import each other in a circle, even for types', () => {
  const left = new Map(imports.map(({ file }) => [file, []]));
  for (const { file, target } of imports)
    if (target.startsWith('.')) left.get(file).push(posix.join(file, '..', target).replace(/js$/, 'ts'));
  // A file whose imports are all settled is in no circle.
  for (let count = 0; count !== left.size; ) {
    count = left.size;
    for (const [file, targets] of left) if (!targets.some((target) => left.has(target))) left.delete(file);
  }
  expect([...left.keys()]).toEqual([]);
});

test('src has the thirteen folders', () => {
  expect(
    readdirSync('src')
      .filter((name) => !name.includes('.'))
      .sort(),
  ).toEqual(LAYERS.toSorted());
});

test('the noise library needs nothing from Node', () => {
  const packages = imports.filter(({ file, target }) => PORTABLE.includes(folderOf(file)) && !target.startsWith('.'));
  expect(new Set(packages.map(({ target }) => target.split('/')[0]))).toEqual(
    new Set(['zod', 'jsep', 'culori', 'fastest-levenshtein', 'fft.js']),
  );
});

test('the entries export only what is promised', async () => {
  expect(Object.keys(await import('../dist/index.js')).sort()).toEqual([
    'InputError',
    'analyze',
    'bake',
    'compare',
    'createNoise',
    'createRenderer',
    'diff',
    'dumpCode',
    'encodeImage',
    'exportShader',
    'joinFarm',
    'loadScene',
    'render',
    'renderToFiles',
    'stabilize',
    'texture',
    'tracePixel',
    'writeImage',
    'writeTable',
  ]);
  expect(Object.keys(await import('../dist/noise/index.js'))).toEqual(['createNoise']);
});
