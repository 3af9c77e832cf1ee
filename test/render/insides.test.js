import { describe, expect, test } from 'vitest';
import { beam, colorOf, expectNear, meanColor, picture, redOf } from '../helpers/media.js';
import { CUBE, objOf } from '../helpers/meshes.js';
import { mean, worstGap } from '../helpers/numbers.js';
import { sceneOf, WALL } from '../helpers/scenes.js';

const files = { 'cube.obj': objOf(CUBE), 'sheet.obj': objOf({ ...CUBE, faces: CUBE.faces.slice(1, 2) }) };
const reflectanceOf = (outer, inner) => ((outer - inner) / (outer + inner)) ** 2;
/** A white wall that glows behind everything, in the dark. */
const backlit = (...objects) => ({
  files,
  background: 0,
  objects: [...objects, { ...WALL, translate: [0, 0, -9], material: { emission: 1 } }],
});
const SUN = { type: 'sun', from: [1, 0, 1], intensity: 3 };

/** The share of a wall's light that is left when `shade` stands between it and its source. */
async function shadowOf(shade, { lamps = [], ...scene } = { lights: [SUN] }) {
  const [clear, shaded] = await Promise.all(
    [[], shade].map((more) => colorOf({ files, background: 0, ...scene, objects: [WALL, ...lamps, ...more] })),
  );
  return shaded.map((value, channel) => value / clear[channel]);
}
const inSunbeam = (object) => ({ ...object, rotate: [0, 45, 0], translate: [3, 0, 3] });

describe('opacity', () => {
  const veil = (opacity, more) => ({ ...WALL, material: { color: 0, opacity }, ...more });

  test.each([
    [0.3, 0.7],
    [-1, 1],
    ['0.25 + 100 * p.x', 0.75],
  ])('%s lets %d of the light through', async (opacity, through) => {
    expectNear(await redOf({ objects: [veil(opacity)] }), through);
  });

  test('it counts at each surface, and costs no bounce', async () => {
    const objects = [veil(0.02, { copies: 40, translate: [0, 0, '-0.1 * index'] })];
    expectNear(await redOf({ objects, image: { bounces: 0 } }), 0.98 ** 40);
  });

  test.each([
    { shape: 'sphere' },
    { shape: 'mesh', file: 'cube.obj' },
    { shape: 'sphere', displace: '0.1 * noise(3 * p)' },
  ])('shadow rays pass both sides of %j', async (shape) => {
    const shade = [inSunbeam({ ...shape, material: { color: 0, opacity: 0.4 } })];
    for (const integrator of ['path', 'direct'])
      expectNear((await shadowOf(shade, { lights: [SUN], image: { integrator, samples: 1 } }))[0], 0.36);
  });

  test('an emitter that is a veil gives the light of both its sides', async () => {
    const lamp = (opacity) => ({ shape: 'sphere', translate: [3, 0, 3], material: { emission: 10, opacity } });
    const [solid, thin] = await Promise.all(
      [1, 0.5].map((opacity) => redOf({ background: 0, objects: [WALL, lamp(opacity)] })),
    );
    expectNear(thin / solid, 0.75);
  });

  test('a white veil vanishes under an even sky', async () => {
    const objects = [
      {
        shape: 'torus',
        rotate: [70, 0, 0],
        translate: [1, 0, 0],
        material: { color: 1, opacity: '0.5 + noise(4 * p)' },
      },
    ];
    expectNear(await redOf({ objects, image: { bounces: 64 } }), 1);
  });

  test('a pane of glass that is a veil lets light through in both ways', async () => {
    const pane = inSunbeam({
      shape: 'box',
      size: [2, 2, 0.1],
      material: { transmission: 1, ior: 1, color: 0.25, opacity: 0.5 },
    });
    expectNear((await shadowOf([pane]))[0], 0.75 ** 2);
  });

  test('a mix blends it', async () => {
    const material = { mix: [{ color: 0 }, { color: 0, opacity: 0 }], mask: 0.4 };
    expectNear(await redOf({ objects: [{ ...WALL, material }] }), 0.4);
  });

  test('NaN is counted', async () => {
    const image = await picture({ objects: [veil('sqrt(p.x - 1)')] });
    expect([image.nonFiniteSamples, meanColor(image)[0]]).toEqual([64 * 256, 0]);
  });
});

describe('absorption', () => {
  const TINT = [0.9, 0.5, 0.3];
  const tinted = (more) => ({ absorption: { color: TINT, distance: 2 }, ...more });
  const after = (distance) => TINT.map((share) => share ** (distance / 2));

  test.each([
    { shape: 'box', size: [4, 4, 3] },
    { shape: 'mesh', file: 'cube.obj', scale: 1.5 },
    { shape: 'box', size: 3, rounding: 0.2 },
  ])('a slab has the colour of its thickness, with all its reflections: %j', async (shape) => {
    const reflectance = reflectanceOf(1, 1.5);
    const expected = after(3).map((left) => ((1 - reflectance) ** 2 * left) / (1 - (reflectance * left) ** 2));
    expectNear(await colorOf(backlit({ ...shape, material: tinted() })), expected);
  });

  test('a slanted ray is tinted along its refracted way', async () => {
    const slab = (material) => ({ shape: 'box', size: [9, 9, 1], rotate: [0, 45, 0], material });
    const [clear, found] = await Promise.all(
      [{ transmission: 1 }, tinted()].map((material) => colorOf(backlit(slab(material)))),
    );
    expectNear(
      found.map((value) => value / clear[0]),
      after(1 / Math.sqrt(1 - 0.5 / 1.5 ** 2)),
    );
  });

  test('it tints shadows', async () => {
    const pane = inSunbeam({ shape: 'box', size: [2, 2, 1], material: tinted({ ior: 1 }) });
    expectNear(await shadowOf([pane]), after(1));
  });

  test.each([
    ['a box', { shape: 'box', size: 30 }],
    ['a sea', { shape: 'plane', translate: [0, 5, 0] }],
    ['a sea with waves', { shape: 'plane', translate: [0, 5, 0], displace: '0.1 * noise(p)' }],
  ])('%s may hold the camera and what it sees', async (_, shape) => {
    expectNear(await colorOf(backlit({ ...shape, material: tinted({ ior: 1.33 }) })), after(15));
  });

  test('the direct integrator tints what a camera inside sees', async () => {
    const scene = backlit({ shape: 'box', size: 30, material: tinted() });
    expectNear(await colorOf({ ...scene, image: { integrator: 'direct', samples: 1 } }), after(15));
  });

  test('a clear bubble inside takes its thickness away', async () => {
    const bubble = { shape: 'sphere', material: { transmission: 1, ior: 1 } };
    expectNear(await colorOf(backlit({ shape: 'box', size: 3, material: tinted({ ior: 1 }) }, bubble)), after(1));
  });

  test('a ray may enter by one part and leave by another', async () => {
    const of = [0.5, -0.5].map((z) => ({ shape: 'box', translate: [0, 0, z], material: tinted({ ior: 1 }) }));
    expectNear(await colorOf(backlit({ shape: 'union', of })), after(3));
  });

  test('light from a volume inside is tinted only on its way out', async () => {
    const objects = [
      { shape: 'box', size: 6, material: tinted({ ior: 1 }) },
      { shape: 'box', volume: { density: 1e3, emission: 1 } },
    ];
    expectNear(await colorOf({ objects, background: 0 }), after(2));
  });

  test.each([
    [{ color: 'p' }, /must be a constant.*"volume"/],
    [{ color: 0.5, distance: 0 }, /distance/],
    [{ color: 0.5, distance: '0 - 1' }, /distance must be/],
    [{ distance: 1 }, /color/],
  ])('%j is refused', (absorption, message) => {
    expect(() => sceneOf({ objects: [{ shape: 'box', material: { absorption } }] })).toThrow(message);
  });
});

describe('glass inside glass', () => {
  const glass = (ior) => ({ transmission: 1, ior });
  const block = (depth, ior, z = 0) => ({
    shape: 'box',
    size: [depth + 1, depth + 1, depth],
    translate: [0, 0, z],
    material: glass(ior),
  });
  /** Parallel surfaces' ratios of reflected to transmitted light add up. */
  const through = (...indices) => {
    const ratios = indices.slice(1).map((index, i) => 1 / (1 / reflectanceOf(indices[i], index) - 1));
    return 1 / (1 + mean(ratios) * ratios.length);
  };

  test.each([
    { shape: 'sphere' },
    { shape: 'icosphere', subdivisions: 1 },
    { shape: 'torus', rotate: [60, 0, 0], radius: 0.7 },
  ])('%j vanishes in glass of equal index', async (shape) => {
    const scene = {
      camera: { position: [1, 1, 7], target: [0, 0, 0], fov: 25 },
      background: '0.5 + 0.5 * sin(9 * p)',
      image: { width: 24, height: 24, samples: 8 },
    };
    const outer = { shape: 'sphere', radius: 1.5, material: glass(1.5) };
    const [alone, holding] = await Promise.all(
      [[outer], [{ ...shape, material: glass(1.5) }, outer]].map((objects) => picture({ ...scene, objects })),
    );
    expect(worstGap(alone.pixels, holding.pixels)).toBeLessThan(2e-3);
  });

  test.each([
    ['one inside another', [block(3, 2), block(1, 3)], [1, 2, 3, 2, 1]],
    ['a bubble', [block(1, 1), block(3, 2)], [1, 2, 1, 2, 1]],
    ['two that overlap', [block(2, 2, 0.7), block(1.5, 2.5, -0.7)], [1, 2, 2.5, 1]],
    ['two that touch', [block(2, 2, 1), block(1, 2.5, -0.5)], [1, 2, 2.5, 1]],
    [
      'five deep',
      [5, 4, 3, 2, 1].map((depth) => block(depth, 4 - depth / 2)),
      [1, 1.5, 2, 2.5, 3, 3.5, 3, 2.5, 2, 1.5, 1],
    ],
  ])('%s reflects by the ratios of the indices', async (_, blocks, indices) => {
    expectNear(await redOf({ ...backlit(...blocks), image: { bounces: 64 } }), through(...indices));
  });

  test('shadow rays take the same ratios', async () => {
    const blocks = [block(1, 2), block(0.5, 3)].map(inSunbeam);
    const scene = { lights: [SUN], image: { integrator: 'direct', samples: 1 } };
    expectNear((await shadowOf(blocks, scene))[0], through(1, 2, 3, 2, 1), 1e-3);
  });

  test('a single sheet has no inside', async () => {
    const sheet = { shape: 'mesh', file: 'sheet.obj', scale: [9, 9, 2], material: glass(2) };
    const behind = { ...block(1, 2), size: [30, 30, 1], translate: [0, 0, -3] };
    const beside = { ...block(1, 2), translate: [5, 0, 2] };
    expectNear(await redOf(backlit(sheet, behind, beside)), through(1, 2, 1, 2));
  });
});

describe('subsurface', () => {
  const COLOR = [0.9, 0.5, 0.15];

  test.each([
    ['a wall', WALL, 0.1],
    ['a wall with a length for each channel', WALL, [0.3, 0.1, 0.05]],
    ['a ball', { shape: 'sphere' }, 0.002],
    ['a scaled mesh', { shape: 'mesh', file: 'cube.obj', scale: [3, 1, 0.2] }, 0.01],
    ['a rounded box', { shape: 'box', rounding: 0.2 }, 0.01],
    ['a single sheet', { shape: 'mesh', file: 'sheet.obj' }, 0.01],
    ['a ball with a length too short to walk', { shape: 'sphere' }, 1e-9],
  ])('%s keeps its colour under an even sky', async (_, shape, subsurface) => {
    expectNear(
      await colorOf({
        files,
        objects: [{ ...shape, material: { color: COLOR, subsurface } }],
        image: { samples: 1024 },
      }),
      COLOR,
      0.03,
    );
  });

  test.each([0.003, 0.1, 3])('a white ball with a mean free path of %d vanishes', async (subsurface) => {
    expectNear(await redOf({ objects: [{ shape: 'sphere', material: { color: 1, subsurface } }] }), 1, 0.002);
  });

  test.each([{ roughness: 0.3 }, { metallic: 0.4 }, { transmission: 0.3, color: 0.5 }])(
    'with %j it is as bright as paint',
    async (more) => {
      const [paint, under] = await Promise.all(
        [0, 0.002].map((subsurface) =>
          redOf({ objects: [{ shape: 'sphere', material: { color: 0.6, subsurface, ...more } }], camera: beam(0.5) }),
        ),
      );
      expectNear(under, paint);
    },
  );

  // The figures are from "Radiative Transport and Wall Temperature Slip in an Absorbing Planar Medium", by Heaslet and Warming.
  test.each([
    [1, 0.553],
    [4, 0.246],
  ])('a white slab that is %d mean free paths thick lets %d through', async (thickness, share) => {
    const slab = { shape: 'box', size: [500, 500, 1], scale: 0.5, material: { color: 1, subsurface: 1 / thickness } };
    expectNear(await redOf({ objects: [slab], background: 'step(p.z, 0)', image: { samples: 1024 } }), share);
  });

  test('light spreads into a shadow, further in the channel with the longer path', async () => {
    const blind = { shape: 'box', size: [20, 20, 0.01], translate: [-10, 0, 8], material: { color: 0 } };
    const scene = { background: 0, camera: beam(-0.2), lights: [{ type: 'sun', from: [0, 0, 1], intensity: Math.PI }] };
    const [red, green, blue] = await colorOf({
      ...scene,
      objects: [blind, { ...WALL, material: { subsurface: [0.4, 0.1, 0.005] } }],
    });
    expect(red).toBeGreaterThan(1.5 * green);
    expect(green).toBeGreaterThan(0.03);
    expect(blue).toBeLessThan(1e-3);
  });

  test('NaN is counted, and is shaded as paint', async () => {
    const objects = [{ shape: 'sphere', material: { color: 0.5, subsurface: 'sqrt(p.x - 1)' } }];
    const image = await picture({ objects, image: { samples: 4 } });
    expect([image.pixels[0], image.nonFiniteSamples]).toEqual([expect.closeTo(0.5), 256]);
  });

  test('it is an expression, and the direct integrator shades it as paint', async () => {
    const scene = { background: 0, lights: [{ type: 'sun', from: [0, 0, -1] }] };
    const objects = [{ shape: 'box', size: [2, 2, 0.1], material: { subsurface: '0.1 * step(0, p.x)' } }];
    const seen = (x, integrator) => redOf({ ...scene, objects, camera: beam(x), image: { integrator } });
    expect(await seen(0.5, 'path')).toBeGreaterThan(0.3);
    expect([await seen(-0.5, 'path'), await seen(0.5, 'direct')]).toEqual([0, 0]);
  });
});
