import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bake, loadScene } from '../../dist/index.js';
import { bakedGlb, expectClosed, pointsOn, samplerOf, trianglesOfStl, volumeOf } from '../helpers/baking.js';
import { faceOn, folderOf, near } from '../helpers/dressed.js';
import { blockOf, CUBE, globe, insideOut, joined, objOf } from '../helpers/meshes.js';

const { PI } = Math;
/** One face is in two halves, so its neighbours' edges have a vertex that they lack. */
const WITH_JUNCTIONS = {
  points: [...CUBE.points, [0, -1, 1], [0, 1, 1]],
  faces: [...CUBE.faces.toSpliced(1, 1), [4, 8, 9, 6], [8, 5, 7, 9]],
};
const FILES = {
  'cube.obj': objOf(CUBE),
  'inward.obj': objOf(insideOut(CUBE)),
  'junctions.obj': objOf(WITH_JUNCTIONS),
  'overlapping.obj': objOf(joined(blockOf([-1, -1, -1], [0.3, 1, 1]), blockOf([-0.3, -1, -1], [1, 1, 1]))),
  'touching.obj': objOf(joined(blockOf([-1, -1, -1], [0, 1, 1]), blockOf([0, -1, -1], [1, 1, 1]))),
  'globe.obj': objOf(globe(64)),
  'open.obj': objOf({ ...CUBE, faces: CUBE.faces.slice(1) }),
  'red.obj': `mtllib red.mtl\nusemtl paint\n${objOf(CUBE)}`,
  'red.mtl': 'newmtl paint\nKd 1 0 0\n',
};
const mesh = (name, keys) => ({ shape: 'mesh', file: `${name}.obj`, ...keys });
const [union, intersection, difference] = ['union', 'intersection', 'difference'].map((shape) => (...of) => ({
  shape,
  of,
}));
const cube = mesh('cube');
const folder = folderOf(FILES);

async function printOf(object) {
  const warnings = [];
  const options = { folder, output: `${folderOf({})}/out.stl`, threads: 1, onWarning: (text) => warnings.push(text) };
  const triangles = trianglesOfStl((await bake({ objects: [object] }, options)).bytes);
  expect(warnings).toEqual([]);
  return { volume: volumeOf(triangles), characteristic: expectClosed(triangles) };
}

describe('a cut mesh is closed, and has its volume within 0.5%', () => {
  const drill = { shape: 'cylinder', radius: 0.5, height: 3 };
  test.each([
    ['a drilled cube', difference(cube, drill), 8 - PI / 2, 0],
    ['a drill that is flush with both faces', difference(cube, { ...drill, height: 2 }), 8 - PI / 2, 0],
    ...['inward', 'junctions', 'overlapping', 'touching'].map((name) => [
      `a drilled cube that is ${name}`,
      difference(mesh(name), drill),
      8 - PI / 2,
      0,
    ]),
    ['a hollowed cube', difference(cube, mesh('cube', { scale: 0.9 })), 8 - 1.8 ** 3, 4],
    ['a cube that is mirrored', difference(mesh('cube', { scale: [-1, 1, 1] }), drill), 8 - PI / 2, 0],
    ['a ball within a cube', intersection(cube, { shape: 'sphere', radius: 0.1 }), (4 * PI) / 3000, 2],
    ['a ring within a cube', intersection(cube, { shape: 'torus', radius: 0.6, tube: 0.2 }), 2 * PI ** 2 * 0.024, 0],
    ['a half of a globe', intersection({ shape: 'plane', rotate: [20, 0, 50] }, mesh('globe')), (2 * PI) / 3, 2],
    [
      'three quarters of a globe',
      difference(mesh('globe'), intersection({ shape: 'plane' }, { shape: 'plane', rotate: [90, 0, 0] })),
      PI,
      2,
    ],
    ['a lens', intersection(mesh('globe'), { shape: 'icosphere', translate: [1, 0, 0] }), (5 * PI) / 12, 2],
    [
      'a dome on a cube',
      union(cube, { shape: 'sphere', radius: 0.8, translate: [0, 1, 0] }),
      8 + (2 * PI * 0.512) / 3,
      2,
    ],
    ['cubes in a row', union(mesh('cube', { copies: 3, translate: ['2 * index', 0, 0] })), 24, 2],
    [
      'a cube that stands on a plane',
      difference(mesh('cube', { stand: true }), { shape: 'plane', translate: [0, 0.5, 0] }),
      6,
      2,
    ],
    ['a rounded peg', intersection(cube, { ...drill, height: 1, rounding: 0.5 }), PI / 6, 2],
    ['a swollen globe', intersection(mesh('globe', { displace: 0.5 }), { shape: 'plane' }), (2 * PI * 1.5 ** 3) / 3, 2],
    ['a wavy cut', difference(cube, { shape: 'plane', displace: '0.5 + 0.2 * sin(pi * p.x)' }), 2, 2],
  ])('%s', async (_, object, volume, characteristic) => {
    const print = await printOf(object);
    expect(Math.abs(print.volume / volume - 1)).toBeLessThan(0.005);
    expect(print.characteristic).toBe(characteristic);
  });

  test('whatever the cutter, what it takes and what it leaves make the whole', async () => {
    const three = (most) =>
      fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -4, max: 4 }).map((step) => (step * most) / 4)));
    const shapes = fc.constantFrom(
      { shape: 'box', size: 1 },
      { shape: 'sphere', radius: 0.7 },
      { shape: 'torus' },
      mesh('cube', { scale: 0.5 }),
    );
    await fc.assert(
      fc.asyncProperty(shapes, three(90), three(0.5), async (shape, rotate, translate) => {
        const cutter = { ...shape, rotate, translate };
        const [left, taken] = [await printOf(difference(cube, cutter)), await printOf(intersection(cube, cutter))];
        expect(left.volume + taken.volume).toBeCloseTo(8, 2);
      }),
      { numRuns: 8 },
    );
  });
});

describe('a cut', () => {
  const bite = { shape: 'sphere', radius: 0.5, translate: [0, 0, 1] };
  const [RED, GREEN, BLUE] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const paint = (color) => ({ material: { color } });

  test.each([
    ["shows the cutter's material", { ...difference(cube, { ...bite, ...paint(GREEN) }), ...paint(RED) }, RED, GREEN],
    ["shows the whole's", { ...difference({ ...cube, ...paint(RED) }, bite), ...paint(BLUE) }, RED, BLUE],
    ['shows that of the part', difference({ ...cube, ...paint(RED) }, bite), RED, RED],
    ["shows the file's own", difference(mesh('red'), bite), RED, RED],
    [
      "shows the file's own in a mix",
      { ...difference(mesh('red'), bite), material: { mix: ['own', { color: BLUE }], mask: 0.5 } },
      [0.5, 0, 0.5],
      [0.5, 0, 0.5],
    ],
    [
      "shows that of the mesh's named part",
      difference(mesh('red', { parts: { paint: { color: BLUE } } }), bite),
      BLUE,
      BLUE,
    ],
    [
      'by a mesh shows what was cut',
      difference({ shape: 'box', ...paint(GREEN) }, mesh('red', { scale: 0.4, translate: [0, 0, 1] })),
      GREEN,
      GREEN,
    ],
    [
      'by a blend shows the materials of its parts',
      difference(
        { ...cube, ...paint(RED) },
        { ...union({ ...bite, ...paint(GREEN) }, { ...bite, radius: 0.1 }), blend: 0.01 },
      ),
      RED,
      GREEN,
    ],
  ])('%s', async (_, object, face, cut) => {
    const { at } = await faceOn(FILES, { objects: [object] });
    expect([at('albedo', 0.8, 0.8), at('albedo', 0.1, 0.1)]).toEqual([near(face), near(cut)]);
  });

  test('through several parts shows the inside of each, with a straight join', async () => {
    const halves = [RED, BLUE].map((color, i) =>
      mesh('cube', { scale: [0.6, 1, 1], translate: [i - 0.5, 0, 0], ...paint(color) }),
    );
    const { at } = await faceOn(FILES, {
      objects: [difference(union(...halves), { shape: 'plane', rotate: [-80, 0, 0] })],
    });
    for (const y of [-0.8, -0.3, 0.3, 0.8])
      expect([at('albedo', -0.2, y), at('albedo', 0.2, y)]).toEqual([near(RED), near(BLUE)]);
  });

  test("has the cutter's true normals, turned inward, and leaves the faces flat", async () => {
    const { at } = await faceOn(FILES, { objects: [difference(cube, bite)] });
    expect(at('normal', 0.3125, 0.0625)).toEqual(near([-0.625, -0.125, Math.sqrt(1 - 0.625 ** 2 - 0.125 ** 2)]));
    expect(at('normal', 0.5625, 0.0625)).toEqual(near([0, 0, 1]));
  });

  test("leaves a pattern where it was, and gives a part's its own space", async () => {
    const material = { color: '0.5 + 0.25 * p' };
    const { at } = await faceOn(FILES, {
      objects: [{ ...difference(cube, { shape: 'box', size: 1, translate: [0.5, 0.5, 1], material }), material }],
    });
    expect(at('albedo', -0.4375, -0.4375)).toEqual(near([0.390625, 0.390625, 0.75]));
    expect(at('albedo', 0.5625, 0.5625)).toEqual(near([0.515625, 0.515625, 0.375]));
  });

  test('is baked with its materials', async () => {
    const object = { ...difference(cube, { shape: 'plane', ...paint(GREEN) }), ...paint(RED) };
    const { material, primitives } = await bakedGlb({ objects: [object] }, { folder });
    const colorAt = await samplerOf(material.getBaseColorTexture());
    for (const { position, uv } of pointsOn(primitives[0]))
      expect(colorAt(uv).slice(0, 3)).toEqual(near(position[1] < 1e-3 ? GREEN : RED, 1));
  });
});

test.each([
  [difference(mesh('open'), { shape: 'sphere' }), /objects\[0\].of\[0\].file: the mesh is open, so it has no inside/],
  [difference(cube, mesh('missing')), /objects\[0\].of\[1\].file: "missing.obj"/],
  [{ ...union(cube, { shape: 'sphere' }), blend: 0.1 }, /cannot be blended/],
  [union(cube, { shape: 'plane' }), /must have an end/],
  [difference(cube, { shape: 'box', size: 3 }), /nothing is left/],
  [intersection(cube, { shape: 'sphere', translate: [9, 0, 0] }), /nothing is left/],
  [union(mesh('globe', { subdivisions: 5 })), /past the limit/],
])('%j is refused with the reason', async (object, message) => {
  await expect(loadScene({ objects: [object] }, { folder })).rejects.toThrow(message);
});

test('a mesh in a combination is watched, and turned by up', async () => {
  const scene = await loadScene({ objects: [union(mesh('cube', { scale: 1 }))] }, { folder, up: 'z' });
  expect(scene.inputs).toContain(`${folder}/cube.obj`);
  expect([scene.notices, JSON.parse(scene.bundle().text).data.objects[0].of[0].up]).toEqual([[], 'z']);
});
