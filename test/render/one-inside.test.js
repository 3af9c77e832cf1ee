/** One rule for what is inside an object, against Beer's law. */
import { describe, expect, test } from 'vitest';
import { beam, expectNear, picture, redOf } from '../helpers/media.js';
import { blockOf, CUBE, insideOut, joined, objOf } from '../helpers/meshes.js';
import { mean, times } from '../helpers/numbers.js';
import { WALL } from '../helpers/scenes.js';

const CLEAR = { transmission: 1, ior: 1 };
const tinted = (color, more) => ({ ior: 1, absorption: { color, distance: 1 }, ...more });
const soot = (density) => ({ density, color: 0 });
const meshOf = (mesh, more) => ({
  files: { 'a.obj': objOf(mesh) },
  objects: [{ shape: 'mesh', file: 'a.obj', ...more }],
});
const slab = (from, to, side = 1) => blockOf([-side, -side, from], [side, side, to]);

describe.each([
  ['wound inward', insideOut(CUBE), 2],
  ['of shells that overlap', joined(slab(-1.5, 0.5), slab(-0.5, 1.5, 0.9)), 3],
  ['of shells that touch', joined(slab(-1, 0), slab(0, 1)), 2],
  ['with a buried shell', joined(CUBE, slab(-0.5, 0.97, 0.5)), 2],
  ['with a cavity', joined(CUBE, insideOut(slab(-0.5, 0.5, 0.5))), 1],
])('a mesh %s', (_, mesh, depth) => {
  test.each([
    ['absorbs', { material: tinted(0.7) }, 0.7],
    ['holds a volume', { volume: soot(0.3) }, Math.exp(-0.3)],
  ])('%s along its depth', async (_, more, share) => {
    expectNear(await redOf(meshOf(mesh, more)), share ** depth, 0.01);
  });
});

test('a buried shell does not stop a walk under the surface', async () => {
  const scene = meshOf(joined(CUBE, slab(-0.03, 0.97, 0.5)), { material: { color: 0.7, subsurface: 0.05 } });
  expectNear(
    await redOf({ ...scene, background: 0, lights: [{ type: 'sun', from: [0, 0, 1], intensity: Math.PI }] }),
    0.7,
    0.03,
  );
});

test('a shell of another material inside glass is still there', async () => {
  const obj = `${objOf({ ...joined(CUBE, slab(-0.5, 0.5, 0.5)), faces: CUBE.faces })}o core\n${objOf({ points: [], faces: CUBE.faces.map((face) => face.map((index) => index + 8)) })}`;
  const seenWith = (core) =>
    redOf({
      files: { 'a.obj': obj },
      objects: [{ shape: 'mesh', file: 'a.obj', material: tinted(0.5), parts: { core } }],
    });
  expectNear([await seenWith({ emission: 3 }), await seenWith(tinted(0.9))], [3 * Math.sqrt(0.5), 0.5 * 0.9], 0.01);
});

test('a room that is wound inward keeps what stands in it', async () => {
  const room = joined(insideOut(blockOf([-9, -1, -9], [9, 9, 9])), CUBE);
  expectNear(await redOf(meshOf(room, { material: { emission: '2 + n.z + p.z' } })), 4, 1e-3);
});

describe('solid glass', () => {
  const LIGHT_BOX = { shape: 'box', size: [9, 9, 1], translate: [0, 0, -3.5], material: { emission: 1 } };
  const BLOCK = { shape: 'box', size: 4, material: CLEAR };
  const MEDIA = [
    ['even fog', { fog: soot(0.2) }, []],
    ['fog with a height', { fog: { ...soot(0.2), height: 50 } }, []],
    ['a volume', {}, [{ shape: 'box', size: 12, volume: soot(0.2) }]],
    ['an implicit volume', {}, [{ shape: 'box', size: 12, rounding: 1, volume: soot('0.2 + 0.01 * p.x') }]],
  ];

  test.each(MEDIA)('pushes %s aside', async (_, more, around) => {
    expectNear(await redOf({ ...more, background: 0, objects: [BLOCK, LIGHT_BOX, ...around] }), Math.exp(-1));
  });

  test.each(MEDIA)('pushes %s aside for shadow rays too', async (_, more, around) => {
    const lights = [{ type: 'point', position: [0, 0, 5], intensity: 64 * Math.PI }];
    const objects = [BLOCK, { ...WALL, translate: [0, 0, -3], material: { color: 1 } }, ...around];
    const scene = {
      ...more,
      lights,
      objects,
      background: 0,
      camera: beam(0, 0, -2.99),
      image: { integrator: 'direct' },
    };
    expectNear(await redOf(scene), Math.exp(-0.8));
  });

  test('keeps a volume that is inside it', async () => {
    const smoke = { shape: 'box', volume: soot(0.25) };
    expectNear(await redOf({ fog: soot(0.2), background: 0, objects: [BLOCK, smoke, LIGHT_BOX] }), Math.exp(-1.5));
  });

  test('leaves the halo of a lamp as smooth as it was', async () => {
    const scene = { background: 0, fog: { density: 0.02 }, camera: beam(0.3), image: { samples: 16, bounces: 0 } };
    const lights = [{ type: 'point', position: [0, 0, 0] }];
    const { pixels } = await picture({
      ...scene,
      lights,
      objects: [{ shape: 'sphere', translate: [9, 0, 0], material: CLEAR }],
    });
    expect(Math.max(...pixels) / Math.min(...pixels)).toBeLessThan(1.5);
  });

  test.each([0, 0.4, 1])('with an opacity of %d is there for that share of the rays', async (opacity) => {
    expectNear(
      await redOf({ objects: [{ shape: 'box', material: tinted(0.5, { opacity }) }] }),
      1 - 0.75 * opacity,
      0.01,
    );
    const block = { ...BLOCK, material: { ...CLEAR, opacity } };
    const expected = opacity * Math.exp(-1) + (1 - opacity) * Math.exp(-1.8);
    expectNear(await redOf({ fog: soot(0.2), background: 0, objects: [block, LIGHT_BOX] }), expected);
  });
});

describe('a union whose parts have materials', () => {
  const part = (z, material) => ({ shape: 'box', size: [2, 2, 1], translate: [0, 0, z], material });

  test('has a surface around its volume only on those parts', async () => {
    const of = [{ shape: 'sphere' }, { shape: 'sphere', translate: [5, 0, 0], material: { emission: 3 } }];
    const objects = [{ shape: 'union', of, volume: soot(0.5) }];
    expectNear([await redOf({ objects }), await redOf({ objects, camera: beam(5) })], [Math.exp(-1), 3]);
  });

  test('absorbs in each part by its own colour', async () => {
    const of = [part(0.5, tinted(0.5)), part(-0.5, tinted(0.9))];
    expectNear(await redOf({ objects: [{ shape: 'union', of }] }), 0.45, 0.01);
  });

  test('shows an opaque part through a glass one', async () => {
    const of = [part(0.5, tinted(0.5)), part(-0.4, { emission: '2 + n.z' })];
    expectNear(await redOf({ objects: [{ shape: 'union', of }] }), 3 * 0.5 ** 0.9, 0.01);
  });
});

test.each([
  ['balls', [-0.5, 0, 0.5].map((x) => ({ shape: 'sphere', translate: [x, 0.3 * x * x, 0] }))],
  ['blocks', [-0.5, 0.5].map((x) => ({ shape: 'box', translate: [x, 0.1 * x, 0.1 * x] }))],
])('%s with subsurface scattering overlap as their union does', async (_, of) => {
  const material = { color: 0.9, subsurface: 0.1 };
  const scene = { camera: { ...beam(), height: 1.4 }, background: 0.3, lights: [{ type: 'sun', from: [1, 2, 1] }] };
  const apart = await redOf({ ...scene, objects: of.map((shape) => ({ ...shape, material })) });
  expectNear(apart, await redOf({ ...scene, objects: [{ shape: 'union', of, material }] }));
});

describe('what is white and lies in glass', () => {
  // So many small suns make an even sky of radiance 1, which only light samples can find.
  const SUNS = times(400, (i) => {
    const z = 1 - (2 * i + 1) / 400;
    const radius = Math.sqrt(1 - z * z);
    return {
      type: 'sun',
      from: [radius * Math.cos(2.39996 * i), radius * Math.sin(2.39996 * i), z],
      intensity: Math.PI / 100,
      angle: 5,
    };
  });
  const GLASS = { shape: 'sphere', material: { transmission: 1 } };

  test.each([
    ['its own volume', [{ ...GLASS, volume: { density: 4 } }]],
    ['a volume apart', [GLASS, { shape: 'sphere', radius: 0.7, volume: { density: 4 } }]],
    [
      'a drink',
      [GLASS, { shape: 'sphere', radius: 0.8, material: { transmission: 1, ior: 1.33 }, volume: { density: 4 } }],
    ],
    ['paint', [GLASS, { shape: 'sphere', radius: 0.8, material: { color: 1 } }]],
  ])('gets all the light of small suns: %s', async (_, objects) => {
    const image = { width: 48, height: 48, samples: 16 };
    const { pixels } = await picture({
      objects,
      lights: SUNS,
      background: 0,
      camera: { ...beam(), height: 1.4 },
      image,
    });
    expectNear(mean(pixels), 1);
  });
});
