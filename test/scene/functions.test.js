import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScene } from '../../dist/index.js';
import { sceneFromManifest } from '../../dist/scene/load.js';
import { workspaceWith } from '../helpers/commands.js';
import { times } from '../helpers/numbers.js';
import { frontView, renderLoaded, sceneOf, WALL } from '../helpers/scenes.js';

const colorOf = ({ model }) => model.objects[0].material.color.parts.map((part) => part.constant);
const ball = (color) => [{ shape: 'sphere', material: { color } }];
const valueWith = (scene, color) => colorOf(sceneOf({ ...scene, objects: ball(color) }));

describe('functions', () => {
  test('take floats and vectors, call each other in any order, and see only their own arguments', () => {
    const functions = {
      'twice(x)': 'scaled(x, 2) + a',
      'Scaled( a , k )': 'a * k',
      'none()': [1, 2, 3],
      'same(red)': 'red',
    };
    const scene = { functions, let: { a: 100, b: 'twice(a)' } };
    expect(valueWith(scene, 'twice(none()) + same(1) + twice(b) - 800')).toEqual([3, 5, 7]);
  });

  test('give the same floats as the expression written out', async () => {
    const pictureOf = async (scene, emission) =>
      (await frontView({ ...scene, objects: [{ ...WALL, material: { emission } }] }, { size: 8 })).image.pixels;
    const functions = { 'vein(q, w)': 'abs(sin(w * q.x + turbulence(q, 3)))' };
    expect(await pictureOf({ functions }, 'vein(2 * p, 3)')).toEqual(
      await pictureOf({}, 'abs(sin(3 * (2 * p).x + turbulence(2 * p, 3)))'),
    );
  });

  test.each([
    [{ 'f(x)': 'g(x)', 'g(x)': '1 + F(x)' }, /cycle f → g → f/],
    [{ 'f(x)': 'f(x - 1)' }, /cycle f → f/],
    [{ 'f(x, x)': 1 }, /two arguments are named "x"/],
    [{ f: 1 }, /not the heading of a function/],
    [{ 'f(x)': 1, 'f(y)': 2 }, /two functions are named "f"/],
    [{ 'f(x)': '(x' }, /lacks a closing/],
  ])('%j is refused even if it is not used', (functions, message) => {
    expect(() => valueWith({ functions }, 1)).toThrow(message);
  });

  test('a cycle through let, a wrong count and an exponential tree of calls are refused', () => {
    expect(() => valueWith({ functions: { 'f(x)': 'x + a' }, let: { a: 'f(1)' } }, 1)).toThrow(/cycle a → f\(\) → a/);
    expect(() => valueWith({ functions: { 'f(x)': 'x' } }, 'f(1, 2)')).toThrow(
      /takes 1 argument, but got 2. Call it as f\(x\)/,
    );
    const functions = Object.fromEntries(
      times(40, (i) => [`f${i}(x)`, i === 0 ? 'x' : `f${i - 1}(2 * x) + f${i - 1}(2 * x + 1)`]),
    );
    expect(() => valueWith({ functions }, 'f39(1)')).toThrow(/limit of 20000 different calls/);
  });
});

describe('includes', () => {
  const FILES = {
    'scene.yaml': 'include: [lib/a.yaml]\nlet: { gain: 3 }\nobjects:\n  - { shape: sphere, material: stone }\n',
    'lib/a.yaml':
      'include: [b.yaml, ../lib/b.yaml]\nlet: { gain: 100 }\nmaterials:\n  stone:\n    color: tone(0.1)\n    bump: grain(p)\n',
    'lib/b.yaml': 'noises: { grain: xor }\nfunctions:\n  tone(x): gain * x\n',
  };
  const open = (changes, options) =>
    loadScene(join(workspaceWith({ ...FILES, ...changes }).folder, 'scene.yaml'), options);

  test("are named from their own file, and the scene's own names win", async () => {
    expect(colorOf(await open())[0]).toBeCloseTo(0.3, 12);
    const utf16 = Buffer.from(`\ufeff${FILES['lib/b.yaml'].replaceAll('\n', '\r\n')}`, 'utf16le');
    expect(colorOf(await open({ 'lib/b.yaml': utf16 }))[0]).toBeCloseTo(0.3, 12);
  });

  test('a fault gives its file and line, and those of the calls that led to it', async () => {
    const error = await open({
      'lib/b.yaml': 'noises: { grain: xor }\nfunctions:\n  tone(x): inner(x)\n  inner(y): y + gian\n',
    }).catch((fault) => fault);
    expect([error.file, error.line]).toEqual([expect.stringMatching(/b\.yaml$/), 4]);
    expect(error.message.split('\n')).toEqual([
      expect.stringMatching(/functions.inner\(y\): unknown name "gian". Did you mean "gain"/),
      expect.stringMatching(/b\.yaml:3:\d+: functions.tone\(x\): calls "inner"/),
      expect.stringMatching(/a\.yaml:5:\d+: materials.stone.color: calls "tone"/),
    ]);
  });

  test.each([
    [{ 'lib/b.yaml': 'include: [./a.yaml]' }, /b\.yaml:1:.*cycle lib\/a.yaml → lib\/b.yaml → lib\/a.yaml/],
    [{ 'lib/b.yaml': 'include: [../scene.yaml]' }, /cycle/],
    [{ 'lib/b.yaml': '\ninclude: [c.yaml]' }, /b\.yaml:2:.*"c.yaml": cannot be read/],
    [{ 'lib/b.yaml': '\nlett: {}' }, /b\.yaml:2:.*unknown key "lett"/],
    [{ 'lib/b.yaml': '\nnoises: { grain: xorr }' }, /b\.yaml:2:.*"xorr"/],
    [
      { 'lib/a.yaml': FILES['lib/a.yaml'].replace('../lib/b.yaml', 'c.yaml'), 'lib/c.yaml': 'noises: { grain: wide }' },
      /"b.yaml" and "c.yaml" both define "grain"/,
    ],
  ])('%j is refused at its place', async (changes, message) => {
    await expect(open(changes)).rejects.toThrow(message);
  });

  describe('that use the same names', () => {
    const fileOf = (name, level, noise) =>
      `let: { level: ${level}, twice: 2 * level }\nnoises: { grain: ${noise} }\nfunctions: { "tone(x)": x * level }\n` +
      `materials: { ${name}: { color: "vec3(twice, tone(0.5), 0)", bump: grain(p) } }`;
    const both = (scene, second = 'second') => {
      const files = { 'a.yaml': fileOf('first', 0.1, 'xor'), 'b.yaml': fileOf(second, 0.4, 'wide') };
      return loadScene({ include: Object.keys(files), ...scene }, { folder: workspaceWith(files).folder });
    };
    const wearing = (material) => ({ objects: [{ shape: 'sphere', material }] });

    test('each keep their own, unless the scene defines one', async () => {
      expect(colorOf(await both(wearing('first')))).toEqual([0.2, 0.05, 0]);
      expect(colorOf(await both(wearing('second')))).toEqual([0.8, 0.2, 0]);
      expect(colorOf(await both({ let: { level: 0.25 }, ...wearing('first') }))).toEqual([0.5, 0.125, 0]);
    });

    test.each(['level', 'tone(1)', 'grain(p)'])('leave %s ambiguous in the scene', async (color) => {
      await expect(both(wearing({ color }))).rejects.toThrow(/"a.yaml" and "b.yaml" both define/);
    });

    test('may not both define one material', async () => {
      await expect(both(wearing('first'), 'first')).rejects.toThrow(/both define "first" under "materials"/);
    });

    test('can be copies of built-in materials', async () => {
      const names = ['marble', 'black_marble', 'wood', 'oak', 'granite'];
      const objects = names.map((material, i) => ({ shape: 'sphere', translate: [2 * i, 0, 0], material }));
      const scene = { units: 'cm', image: { width: 60, samples: 1 }, objects };
      const [copied, builtIn] = [{ include: names.map((name) => `materials/${name}.yaml`), ...scene }, scene];
      const pixelsOf = async (data) => (await renderLoaded(await loadScene(data))).pixels;
      expect(await pixelsOf(copied)).toEqual(await pixelsOf(builtIn));
    });
  });

  test('are watched, hashed, and carried to a machine that has none of them', async () => {
    const { folder } = workspaceWith(FILES);
    const scene = await loadScene(join(folder, 'scene.yaml'));
    expect(scene.inputs).toContain(join(folder, 'lib/b.yaml'));
    const { text, files, hash } = scene.bundle();
    const contents = new Map([...files].map(([key, file]) => [key, file.read()]));
    writeFileSync(join(folder, 'lib/b.yaml'), FILES['lib/b.yaml'].replace('gain * x', 'x'));
    expect((await loadScene(join(folder, 'scene.yaml'))).bundle().hash).not.toBe(hash);
    expect(colorOf(await sceneFromManifest(JSON.parse(text), contents, new Map()))).toEqual(colorOf(scene));
  });
});

test("a scene's own names hide built-ins, in any letter case", async () => {
  const names = { Curvature: 1, index: 2, WORLD: 4, hash: 8, Random: 16, view: 32 };
  expect(valueWith({ let: names }, 'curvature + INDEX + world + hash + random + view')[0]).toBe(63);
  expect(valueWith({ let: { time: 1, Phase: 2, PI: 4, n: 8, p: 16 } }, 'time + phase + pi + n + p')[0]).toBe(31);
  expect(valueWith({ functions: { 'Sin(a)': 'a', 'noise(a)': '2 * a' } }, 'sin(5) + NOISE(1)')[0]).toBe(7);
  expect(valueWith({ functions: { 'SMIN(a)': 'a' } }, 'smin(5)')[0]).toBe(5);
  expect(
    colorOf(sceneOf({ materials: { Marble: { color: 0.25 } }, objects: [{ shape: 'sphere', material: 'marble' }] }))[0],
  ).toBe(0.25);
  const pictureOf = async (name, call) =>
    (
      await frontView(
        { noises: { [name]: 'xor' }, objects: [{ ...WALL, material: { emission: `${call}(p) + ${call}.fbm(p, 2)` } }] },
        { size: 6 },
      )
    ).image.pixels;
  const plain = await pictureOf('grain', 'grain');
  for (const [name, call] of [
    ['hash', 'hash'],
    ['Noise', 'noise'],
    ['Gabor', 'gabor'],
    ['brick', 'Brick'],
    ['improved', 'improved'],
  ])
    expect(await pictureOf(name, call)).toEqual(plain);
});

test('a definition may build on the built-in that it hides, and N is not n', async () => {
  expect(valueWith({ let: { pi: '2 * pi' } }, 'pi')[0]).toBeCloseTo(2 * Math.PI, 6);
  const [{ color }] = await frontView(
    { let: { N: 3 }, objects: [{ ...WALL, material: { emission: 'N * n' } }] },
    { size: 1 },
  );
  expect(color).toEqual([0, 3, 0]);
});
