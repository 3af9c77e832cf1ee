import { readdirSync, readFileSync } from 'node:fs';
import { Document, NodeIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { workspaceWith } from '../helpers/commands.js';
import { CUBE, objOf, sceneWith } from '../helpers/meshes.js';
import { deviation, mean, worstGap } from '../helpers/numbers.js';
import { renderLoaded, renderScene, sceneOf, WALL } from '../helpers/scenes.js';

const NAMES = readdirSync('materials').map((file) => file.replace('.yaml', ''));
const frontOf = (height) => ({ type: 'orthographic', position: [0, 0, 6], target: [0, 0, 0], height });
const sceneFor = (material, more, view = 2) => ({
  version: 2,
  image: { width: 16, height: 16, samples: 1, integrator: 'direct' },
  camera: frontOf(view),
  objects: [{ ...WALL, material }],
  ...more,
});

async function albedoOf(...given) {
  const image = await renderScene(sceneFor(...given), { aov: ['albedo'] });
  expect(image.nonFiniteSamples).toBe(0);
  return [...image.aovs.albedo.pixels];
}

test('the library has at least 24 materials', () => {
  expect(NAMES.length).toBeGreaterThanOrEqual(24);
  expect(NAMES).toEqual(expect.arrayContaining(['marble', 'granite', 'oak']));
});

test.each(NAMES)('%s has a pattern, which its scale enlarges and its seed and main colour change', async (preset) => {
  // One copy serves for each setting, so that the material compiles once.
  const material = {
    preset,
    scale: 'index == 1 ? 2 : 1',
    seed: 'index == 2 ? 3 : 0',
    color: 'index == 3 ? vec3(0, 0, 1) : vec3(0.5, 0.1, 0)',
  };
  const objects = [
    {
      shape: 'box',
      size: [9, 9, 1],
      copies: 4,
      scale: 'index == 1 ? 0.1 : 0.2',
      translate: ['20 * index', 0, 0],
      material,
    },
  ];
  const image = await renderScene(
    {
      ...sceneFor(),
      image: { width: 320, height: 6, samples: 1, integrator: 'direct' },
      camera: { ...frontOf(1.5), position: [30, 0, 6], target: [30, 0, 0] },
      objects,
    },
    { aov: ['albedo'] },
  );
  const tileOf = (copy) =>
    Array.from(image.aovs.albedo.pixels, (albedo, i) => albedo + (preset === 'lava' ? image.pixels[i] : 0)).filter(
      (_, i) => Math.abs((Math.floor(i / 3) % 320) - (39.5 + 80 * copy)) < 1.6,
    );
  expect(image.nonFiniteSamples).toBe(0);
  expect(deviation(tileOf(0).filter((_, i) => i % 3 === 0))).toBeGreaterThan(1e-3);
  for (const copy of [1, 2, 3]) expect(worstGap(tileOf(copy), tileOf(0))).toBeGreaterThan(0.005);
});

test('scale enlarges the pattern exactly, and a file that is included is the same material', async () => {
  const plain = await albedoOf('marble');
  expect(worstGap(await albedoOf({ preset: 'marble', scale: 2 }, {}, 4), plain)).toBeLessThan(1e-3);
  const copied = await sceneWith(
    { 'mine.yaml': readFileSync('materials/marble.yaml') },
    sceneFor('marble', { include: ['mine.yaml'] }),
  );
  expect([...(await renderLoaded(copied, { aov: ['albedo'] })).aovs.albedo.pixels]).toEqual(plain);
});

test("a built-in material is untouched by the scene's names and noise", async () => {
  const scene = {
    noise: 'cellular',
    let: { q: 0, scale: 9, stone: 0 },
    functions: { 'line(a)': 0 },
    noises: { improved: 'value' },
  };
  expect(await albedoOf('marble', scene)).toEqual(await albedoOf('marble'));
});

test('other keys replace those of a preset, and colours are set by name', async () => {
  expect(sceneOf(sceneFor({ preset: 'granite', roughness: 0.7 })).model.objects[0].material.roughness.constant).toBe(
    0.7,
  );
  expect(mean(await albedoOf({ preset: 'marble', colors: { Stone: 0.25, cloud: 0.25, vein: 0.25 } }))).toBeCloseTo(
    0.25,
    6,
  );
});

test('a mask mixes every property of two materials', async () => {
  const materials = {
    dull: { color: 0.2 },
    both: { mix: ['dull', { color: 1, metallic: 1, emission: 4 }], mask: 0.25 },
  };
  const { color, metallic, emission } = sceneOf(sceneFor('both', { materials })).model.objects[0].material;
  expect([color.x.constant, metallic.constant, emission.x.constant]).toEqual([0.4, 0.25, 1]);
  const [halves, oak] = [await albedoOf({ mix: ['oak', { color: 1 }], mask: '99 * p.x' }), await albedoOf('oak')];
  expect(
    worstGap(
      halves,
      oak.map((value, i) => (i % 48 < 24 ? value : 1)),
    ),
  ).toBeLessThan(0.02);
});

test.each([
  ['granit', /Did you mean "granite"/],
  [{ preset: 'oka' }, /preset: unknown built-in material "oka". Did you mean "oak"/],
  [{ preset: 'oak', colors: { vein: 1 } }, /unknown colour of this material "vein".*wood, ring/],
  [{ scale: 2 }, /adjusts a built-in material/],
  [{ mix: ['oak', 'pine'] }, /Give both/],
  [{ mix: ['oak'], mask: 1 }, /needs at least 2/],
])('%j is refused', (material, message) => {
  expect(() => sceneOf(sceneFor(material))).toThrow(message);
});

test('materials that name each other in a cycle are refused', () => {
  expect(() => sceneOf(sceneFor('a', { materials: { a: 'b', b: { mix: ['a', 'oak'], mask: 1 } } }))).toThrow(
    /cycle a → b → a/,
  );
});

test('a bare model takes a built-in material, and list names them all', () => {
  const { run, read } = workspaceWith({ 'a.obj': objOf(CUBE), 'a.yaml': 'objects: []' });
  const small = ['--width', '16', '--samples', '1'];
  expect([
    run('render', 'a.obj', ...small, '-o', 'a.pfm').status,
    run('render', 'a.obj', ...small, '--material', 'oak', '-o', 'b.pfm').status,
  ]).toEqual([0, 0]);
  expect(read('a.pfm').equals(read('b.pfm'))).toBe(false);
  expect(run('render', 'a.yaml', '--material', 'oak')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--material is for a mesh file/),
  });
  expect(JSON.parse(run('list', '--json').stdout).materials.map(({ name, summary }) => summary && name)).toEqual(
    NAMES.toSorted(),
  );
});

describe('the parts of a model', () => {
  const quad = (i) => [
    [i - 2, -1, 0],
    [i - 1, -1, 0],
    [i - 1, 1, 0],
    [i - 2, 1, 0],
  ];
  const OBJ = [
    ...[0, 1, 2, 3].flatMap(quad).map((point) => `v ${point.join(' ')}`),
    ...[
      'f 1 2 3 4',
      'o Left Arm',
      'usemtl skin',
      'f 5 6 7 8',
      'g cuff hem',
      'f 9 10 11 12',
      'o Leg',
      'usemtl Cloth # blue',
      'f 13 14 15 16',
    ],
  ].join('\r\n');

  async function gltf() {
    const document = new Document();
    const positions = document
      .createAccessor()
      .setType('VEC3')
      .setArray(Float32Array.from([0, 1, 2, 0, 2, 3].flatMap((corner) => quad(0)[corner])))
      .setBuffer(document.createBuffer());
    const meshOf = (name, material) =>
      document
        .createMesh(name)
        .addPrimitive(
          document.createPrimitive().setAttribute('POSITION', positions).setMaterial(document.createMaterial(material)),
        );
    const [shared, other] = [meshOf('panel', 'paint'), meshOf('sheet', 'Cloth')];
    const nodes = [shared, shared, shared, other].map((mesh, i) =>
      document.createNode(['', 'door', 'cuff', ''][i]).setMesh(mesh).setTranslation([i, 0, 0]),
    );
    document
      .createScene()
      .addChild(nodes[0])
      .addChild(nodes[3])
      .addChild(document.createNode('Left Arm').addChild(nodes[1]).addChild(nodes[2]));
    return new NodeIO().writeBinary(document);
  }

  const open = (file, content, keys) =>
    sceneWith(
      { [file]: content },
      {
        image: { width: 4, height: 1, samples: 1 },
        camera: frontOf(1),
        background: 0,
        objects: [{ shape: 'mesh', file, material: { emission: 1 }, ...keys }],
      },
    );

  test.each([
    ['a.obj', {}],
    ['a.obj', { subdivisions: 2, displace: '0.1 * p.x' }],
    ['a.glb', {}],
  ])('of %s take materials by name, with %j', async (file, more) => {
    const parts = { 'left arm': { emission: 2 }, cuff: { emission: 3 }, cloth: { emission: 4 } };
    const { pixels } = await renderLoaded(await open(file, file === 'a.obj' ? OBJ : await gltf(), { parts, ...more }));
    expect([...pixels.filter((_, i) => i % 3 === 0)]).toEqual([1, 2, 3, 4]);
  });

  test('are listed if one is misnamed', async () => {
    await expect(open('a.obj', OBJ, { parts: { Lge: 'oak' } })).rejects.toThrow(
      /unknown part "Lge". Did you mean "Leg".*Left Arm, skin/,
    );
    await expect(open('a.obj', objOf(CUBE), { parts: { a: 'oak' } })).rejects.toThrow(/names no parts/);
  });
});
