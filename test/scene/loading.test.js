import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { InputError, loadScene, render } from '../../dist/index.js';
import { sceneJsonSchema } from '../../dist/scene/schema.js';
import { times } from '../helpers/numbers.js';
import { sceneOf, temporaryFolder } from '../helpers/scenes.js';

/** The key is on line 3, and a colour on line 4. */
const sphere = (line) => `objects:\n  - shape: sphere\n    ${line}\n`;
const colored = (value) => sphere(`material:\n      color: ${value}`);
const empty = (text) => `${text}\nobjects: []\n`;

function faultOf(text) {
  try {
    sceneOf(text);
  } catch (error) {
    return error;
  }
}

test.each([
  [sphere('radious: 2'), 3, /"radious".*"radius"/],
  ['objects:\n  - shape: sphear', 2, /"sphear".*"sphere"/],
  ['objects:\n  - shap: sphere', 2, /"shap".*"shape"/],
  ['objects:\n  - radius: 2', 2, /needs a "shape"/],
  [sphere('material: { colour: red }'), 3, /"colour".*"color"/],
  [`${sphere('material: wod')}materials: { wood: {}, stone: {} }`, 3, /material "wod".*"wood"/],
  [colored('fmb(p, 5)'), 4, /function "fmb".*"fbm"/],
  [colored('>-\n        1 +\n        turbulance(p, 3)'), 6, /"turbulance".*"turbulence"/],
  [`noises: { grain: xor }\n${colored('grain.fmb(p, 2)')}`, 5, /"grain.fmb".*"grain.fbm"/],
  [colored('nvay'), 4, /"nvay".*"navy"/],
  [colored('x * 2'), 4, /"p.x"/],
  [colored('mix(red, 1, 0.5)'), 4, /color\("red"\)/],
  [colored('"#ff993"'), 4, /not a CSS colour/],
  [colored('process.exit(1)'), 4, /unknown function "process.exit"/],
  [colored('constructor'), 4, /unknown name "constructor"/],
  [colored('fbm(p)'), 4, /takes 2 to 4 arguments/],
  [colored('noise(p.x)'), 4, /"noise".*must be a vec3, but is a float/],
  [colored('p + vec2(1, 2)'), 4, /"\+".*vec3 with a vec2/],
  [colored('p.xy'), 4, /must be a vec3, but is a vec2/],
  [colored('p.w'), 4, /no such component/],
  [colored('"p.x ? 1 : 0"'), 4, /must be a condition/],
  [colored('p.x ^ 2'), 4, /pow\(x, y\)/],
  [colored('sin(p'), 4, /closing "\)"/],
  [colored('ramp(p.x, 1, 0, 0, 1)'), 4, /must rise/],
  [sphere('material: { bump: p }'), 3, /bump.*must be a float, but is a vec3/],
  [sphere('radius: big'), 3, /expected a number, but found "big"/],
  [sphere('translate: [1, 2]'), 3, /list of 3 numbers/],
  [sphere('scale: 0'), 3, /flattens/],
  [sphere('displace: 1 / p.x'), 3, /no bound/],
  [empty('let:\n  a: b + 1\n  b: 2 * a'), 3, /cycle a → b → a/],
  [empty('let:\n  unused: sine(1)'), 2, /"sine".*"sin"/],
  [empty('let:\n  2nd: 1'), 2, /cannot be used in an expression/],
  [
    'let:\n  up: n.y\nobjects:\n  - { shape: implicit, field: up, bounds: [[0, 0, 0], [1, 1, 1]] }',
    2,
    /"n" has no value/,
  ],
  ['objects:\n  - { shape: implicit, field: p.x }', 2, /needs the key "bounds"/],
  ['objects:\n  - { shape: box, rounding: 2 }', 2, /at most 1/],
  [empty('noise: projectd'), 1, /"projectd".*"projected"/],
  [empty('noises:\n  grain:\n    preset: wide\n    even: true'), 4, /projected noise/],
  [empty('camera: { position: [0, 0, 0] }'), 1, /at its target/],
  [empty('camera: { position: [0, 1, 0], up: [0, 2, 0] }'), 1, /line of sight/],
  [empty('lights: [{ type: sun, color: p }]'), 1, /constant/],
  ['newer: key\nversion: 3', 2, /version 3.*Update/],
  ['', 1, /empty/],

  [sphere('material: { color: fbm(p, 5) }'), 3, /"fbm\(p" at a comma. Quote/],
  [sphere('material: { color: [0.5, mix(0.1, 0.9, 0.9), 1] }'), 3, /comma. Quote/],
  [sphere('material: { color: p.x > 0 ? 1 : 0 }'), 3, /colon. Quote/],
  [colored('p.x > 0 ? 1 : 0'), 4, /colon. Quote/],
  [colored('#ff9933'), 4, /#ff9933 as a comment/],
  [sphere('material: { color: #ff9933 }'), 3, /#ff9933 as a comment/],
  [sphere('radius: 1,5'), 3, /decimals with a point/],
  ['objects:\n  - { shape: sphere, radius: 1,5 }', 2, /decimals with a point/],
  [sphere('radius:2'), 3, /space after the colon/],
  [empty('let:\n  a: 1\n  a: 2'), 3, /"a" is given twice/],
  [sphere('radius: 1\n    Radius: 2'), 4, /"radius" is given twice/],
  ['objects:\n\t- shape: sphere', 2, /tabs/],
  [empty('objects: []\n---'), 2, /several YAML documents/],

  [empty('image:\n  width: 100000'), 2, /limit of 65536/],
  [empty('\nimage: { width: 60000, height: 60000 }'), 2, /limit of 134217728 pixels/],
  ['objects:\n  - { shape: icosphere, subdivisions: 12 }', 2, /limit of 9/],
  [
    `objects:\n${times(3, (i) => `  - { shape: icosphere, subdivisions: 9, radius: ${i + 1} }\n`).join('')}`,
    4,
    /triangles, past the limit/,
  ],
  ['objects:\n  - { shape: superquadric, exponents: [1, 3.5] }', 2, /limit of 3/],
  [colored('fbm(p, 1000)'), 4, /octaves.*limit of 24/],
  [colored(`${'('.repeat(5000)}1${')'.repeat(5000)}`), 4, /nested.*limit/],
  [colored(`"${'-'.repeat(40_000)}1"`), 4, /nested.*limit/],
  [colored(Array(9000).fill('p.x').join('+')), 3, /operations, past the limit/],
  [`objects: ${'['.repeat(100_000)}`, 1, /nest past the limit/],
  [
    `a0: &a0 [1]\n${times(30, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}, *a${i}]\n`).join('')}`,
    1,
    /cannot be expanded/,
  ],
])('fault %# is reported on its line, with its cause', (text, line, message) => {
  const fault = faultOf(text);
  expect(fault).toBeInstanceOf(InputError);
  expect(fault.message).toMatch(message);
  expect(fault.message).toMatch(new RegExp(`^scene.yaml:${line}:`));
});

test('a damaged scene is accepted or refused with a line, and never crashes the loader', () => {
  const source = readFileSync('test/data/scenes/wood-blob.yaml', 'utf8');
  const edit = fc.tuple(
    fc.nat(source.length),
    fc.nat(12),
    fc.constantFrom('', ...'{}[](),:#"\'?-*&!|>.0\n ', 'null', '1e99', ' p '),
  );
  let faults = 0;
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
      const fault = faultOf(
        edits.reduce((text, [at, count, insert]) => text.slice(0, at) + insert + text.slice(at + count), source),
      );
      if (!fault) return;
      expect([fault.name, fault.line > 0], fault.stack).toEqual(['InputError', true]);
      faults++;
    }),
    { numRuns: 600 },
  );
  expect(faults).toBeGreaterThan(100);
});

describe('a file as people really save it renders the same', () => {
  const clean = `image: { width: 12, height: 8, samples: 2 }
noise: xor
let:
  height: >-
    0.1 *
    noise(2 * p)
materials:
  clay: { color: navy, bump: height }
objects:
  - shape: sphere
    radius: 1.5
    material: clay
`;
  const json = JSON.stringify(parse(clean), undefined, '\t');
  const pixelsOf = async (content, name = 'scene.yaml') => {
    const file = join(temporaryFolder(), name);
    writeFileSync(file, content);
    return (await render(await loadScene(file))).pixels;
  };

  test.each([
    ['a byte order mark', `\ufeff${clean}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['bare CR', clean.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['UTF-16, big-endian', Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()],
    ['a Latin-1 comment', Buffer.from(`# café\n${clean}`, 'latin1')],
    ['capitals', clean.toUpperCase()],
    ['mixed case', clean.replace('material: clay', 'Material: Clay').replace('sphere', 'Sphere')],
    ['stray spaces', clean.replaceAll('\n', '  \n').replace('sphere', '" sphere "').replace('navy', '" navy "')],
    ['no-break spaces', clean.replaceAll(' ', '\u00a0')],
    ['a quoted number', clean.replace('1.5', '"1.5"')],
    [
      'anchors',
      `${clean.replace('clay: {', 'base: &base { color: navy }\n  clay: { <<: *base,').replace('color: navy, bump', 'bump')}`,
    ],
    ['JSON', json, 'scene.json'],
    ['JSON with comments and trailing commas', `// A scene\n${json.replace(/\n}$/, ', /* done */\n}')}`, 'scene.JSON'],
  ])('with %s', async (_, content, name) => {
    expect(await pixelsOf(content, name)).toEqual(await pixelsOf(clean));
  });

  test.each([
    ['UTF-16 with no mark', Buffer.from(clean, 'utf16le'), /scene\.yaml: .*byte order mark.*saved as UTF-8/],
    ['a Latin-1 seed', Buffer.from('objects: []\nnoise: { seed: café }', 'latin1'), /yaml:2:.*not valid UTF-8/],
    [
      'a quoted Latin-1 seed',
      Buffer.from('objects: []\nnoise: { seed: "café" }', 'latin1'),
      /yaml:2:.*not valid UTF-8/,
    ],
  ])('but %s is refused', (_, content, message) => expect(pixelsOf(content)).rejects.toThrow(message));
});

describe('changes from outside the file', () => {
  const file = 'test/data/scenes/bump-spheres.yaml';
  const pixelsOf = async (options) => (await render(await loadScene(file, options), { width: 32, samples: 1 })).pixels;

  test('a noise can be a name, a recipe, a file or a setting', async () => {
    const recipe = join(temporaryFolder(), 'recipe.yaml');
    writeFileSync(recipe, 'preset: xor\nseed: 7\n');
    const expected = await pixelsOf({ noise: { preset: 'xor', seed: 7 } });
    expect(await pixelsOf({ noise: recipe })).toEqual(expected);
    expect(await pixelsOf({ set: { noise: 'xor', 'noise.seed': 7 } })).toEqual(expected);
    expect(await pixelsOf({ noise: 'xor' })).not.toEqual(expected);

    writeFileSync(recipe, 'preset: xor\nhash: nestd\n');
    await expect(pixelsOf({ noise: recipe })).rejects.toThrow(/recipe.yaml:2:7: hash: .*"nested"/);
  });

  test('a fault in a setting is blamed on it, and not on a line', async () => {
    await expect(pixelsOf({ set: { 'objects[1].radious': 2 } })).rejects.toThrow(
      /yaml with objects\[1\].radious set: .*"radius"/,
    );
    await expect(pixelsOf({ set: { 'objects.9.radius': 2 } })).rejects.toThrow(/list of 3/);
  });
});

describe('the JSON Schema', () => {
  const published = JSON.parse(readFileSync('scene.schema.json', 'utf8'));
  const accepts = new Ajv({ strict: false }).compile(published);

  test('is what the validator gives; `npm run schema` rewrites it', () => {
    expect(published).toEqual(sceneJsonSchema());
  });

  test.each(readdirSync('scenes'))('accepts %s', (name) => {
    expect(accepts(parse(readFileSync(join('scenes', name), 'utf8')))).toBe(true);
  });

  test.each([sphere('radious: 2'), sphere('translate: [1, 2]'), 'image: {}', empty('noise: { hash: sha }')])(
    'refuses %j',
    (text) => {
      expect(accepts(parse(text))).toBe(false);
    },
  );
});
