import { describe, expect, test } from 'vitest';
import { createNoise, loadScene, render, texture } from '../../dist/index.js';
import { catalog } from '../../dist/scene/catalog.js';
import { KEYS } from '../../dist/scene/schema.js';
import { nearestName } from '../../dist/support/names.js';
import { workspaceWith } from '../helpers/commands.js';

const NAMED = { materials: { wood: {} }, noises: { grain: 'xor' }, let: { vein: 1 } };
const ball = (keys = {}, top = {}) => ({ ...NAMED, ...top, objects: [{ shape: 'sphere', ...keys }] });
const painted = (color, top) => ball({ material: { color } }, top);
const top = (keys) => ball({}, keys);
const reasonOf = (scene) =>
  loadScene(scene).then(
    () => expect.unreachable(),
    ({ reason }) => reason,
  );

describe('a suggestion', () => {
  const { presets, shapes, functions } = catalog();
  const lists = [...[presets, shapes, functions].map((list) => list.map(({ name }) => name)), ...Object.values(KEYS)];

  test('is made for any swap, lost letter, doubled letter or change of case in any name', () => {
    let tried = 0;
    for (const names of lists) {
      for (const name of names.filter(({ length }) => length > 2)) {
        for (let i = 1; i < name.length; i++) {
          const [before, letter, after] = [name.slice(0, i), name[i], name.slice(i + 1)];
          const swapped = before.slice(0, -1) + letter + before.at(-1) + after;
          for (const typo of [swapped, before + after, before + letter + letter + after, `${before}_${after}`])
            expect(nearestName(typo, names), typo).toBeDefined();
          for (const typo of [swapped, swapped.toUpperCase()].filter(() => !names.includes(swapped)))
            expect(nearestName(typo, names), typo).toBe(name);
          tried++;
        }
      }
    }
    expect(tried).toBeGreaterThan(500);
  });

  test.each([
    ...['dither(p)', 'fog(p)', 'rand(p)', 'posterize(1)', 'sdBox(p)', 'fog', 'st', 'color("stone")'].map((text) =>
      painted(text),
    ),
    ...['media', 'import', 'sky', 'world'].map((key) => top({ [key]: 1 })),
    ...['lathe', 'prism', 'cone', 'capsule', 'teapot'].map((shape) => ball({ shape })),
    ...['interior', 'count', 'name'].map((key) => ball({ [key]: 1 })),
    ...['pink', { hash: 'pcg' }, { warp: 1 }].map((noise) => top({ noise })),
    ball({ material: 'velvet' }),
  ])('is not made for a word that is only unknown (%#)', async (scene) => {
    expect(await reasonOf(scene)).toMatch(/^(?!.*Did you mean).*unknown/);
  });

  test('for an option is a near miss, the function that takes it, or else the list', async () => {
    await expect(texture('xor', { gamma: 2 })).rejects.toThrow(/"gamma".* Its options are expression, /);
    await expect(texture('xor', { Tile: true })).rejects.toThrow(/Did you mean "tile"/);
    await expect(render(await loadScene(ball()), { noise: 'xor' })).rejects.toThrow(/Give it to loadScene/);
  });
});

describe('a misplaced word', () => {
  test.each([
    [painted('worley(p)'), 'Here that is called "cellular"', painted('cellular(p)')],
    [painted('1 - two-level(p)'), 'Write two_level', painted('1-two_level(p)')],
    [painted('perlin.fbm(p, 4)'), 'Call it as improved.fbm(p, 4)', painted('improved.fbm(p, 4)')],
    [painted('oak.fbm(p, 4)'), 'define "oak" under "noises"', painted('oak.fbm(p, 4)', { noises: { oak: {} } })],
    [painted('2 * Sin'), 'is a function. Call it as sin(x)', painted('2 * sin(p.x)')],
    [painted('vein(p)'), 'is a value and not a function', painted('vein-sin(p.x-vein)')],
    [painted('noise(q)'), 'called "p"', painted('noise(p)')],
    [painted('red(1)'), 'Write color("red")', painted('color("red")')],
    [painted('2 * wood'), '"material: wood"', ball({ material: 'wood' })],
    [
      painted('viridis(p.x)'),
      'ramp(p.x, 0, color("navy"), 1, color("gold"))',
      painted('ramp(p.x, 0, color("navy"), 1, color("gold"))'),
    ],
    [painted('lerp(0, 1, p.x)'), 'called "mix"', painted('mix(0, 1, p.x)')],
    [ball({ roughness: 0 }), '"material: { roughness: … }"', ball({ material: { roughness: 0 } })],
    [ball({ material: { displace: 0 } }), 'goes beside its "shape"', ball({ displace: 0 })],
    [ball({ size: 1 }), 'whose shape is box', ball({ shape: 'box', size: 1 })],
    [ball({ position: [0, 0, 0] }), 'called "translate"', ball({ translate: [0, 0, 0] })],
    [ball({ material: 'red' }), 'material: { color: "red" }', painted('red')],
    [ball({ shape: 'fbm' }), 'fbm(p, 4), in "displace"', ball({ displace: 'fbm(p, 4)' })],
    [top({ samples: 1 }), '"image: { samples: … }"', top({ image: { samples: 1 } })],
    [top({ image: { fov: 9 } }), '"camera: { fov: … }"', top({ camera: { fov: 9 } })],
    [top({ sun: {} }), '"lights: [{ type: sun }]"', top({ lights: [{ type: 'sun' }] })],
    [top({ noise: 'fbm' }), 'An expression calls it, as in fbm(p, 4)', painted('fbm(p, 4)')],
    [top({ noise: 'grain' }), 'calls it as grain(p)', painted('grain(p)')],
    [top({ noises: { shape: 'quintic' } }), '"falloff: quintic"', top({ noises: { shape: { falloff: 'quintic' } } })],
    [top({ noise: { octaves: 4 } }), 'argument of fbm', painted('fbm(p, 4)')],
  ])('gets advice that works: %#', async (wrong, advice, right) => {
    expect(await reasonOf(wrong)).toContain(advice);
    await loadScene(right);
  });

  test('gets it outside a scene too, in the words of that call', async () => {
    expect(() => createNoise('turbulence')).toThrow(/is a function and not a noise/);
    await expect(texture('perlin(p)')).rejects.toThrow('Call it as improved(p)');
  });
});

test.each([
  ['rendre', /Did you mean render\?/],
  ['paint', /'paint'\. The commands are /],
  ['model.stl', /run "surflet render model.stl"/],
  ['render a --Widht=3', /Did you mean --width\?/],
  ['render a --fog', /'--fog'\. "surflet render --help" lists/],
  ['render a --exposure 1', /Write --set image.exposure=/],
  ['export xor --tile', /It is a flag of texture\./],
])('surflet %s is refused with advice', (line, advice) => {
  const { status, stderr } = workspaceWith().run(...line.split(' '));
  expect([status, stderr]).toEqual([2, expect.stringMatching(advice)]);
});
