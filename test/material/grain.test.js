import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyze, loadScene } from '../../dist/index.js';
import { bakedGlb, pointsOn, samplerOf } from '../helpers/baking.js';
import { folderOf, near } from '../helpers/dressed.js';
import { albedoOf, directionOf, facing, greensOf } from '../helpers/faces.js';
import { glbOf } from '../helpers/gltf.js';
import { blockOf, joined, objOf } from '../helpers/meshes.js';
import { deviation, worstGap } from '../helpers/numbers.js';
import { sceneOf } from '../helpers/scenes.js';

const PLANK = { shape: 'box', size: [900, 120, 20] };
/** A flat-sawn face has arches, which slant. */
const STRAIGHT = { preset: 'oak', cut: 'quarter', figures: { rays: 0 } };
const AUTO = { grain: 'auto', color: '0.5 + 0.4 * sin(0.7 * p.x + 0.1 * p.z)' };

async function expectGrain(scene, wanted, within = 4) {
  const { degrees, coherence } = directionOf(await greensOf(scene));
  expect(Math.abs(((degrees - wanted + 450) % 180) - 90)).toBeLessThan(within);
  expect(coherence).toBeGreaterThan(0.6);
}

const closeUp = (objects, more) => facing({ units: 'mm', objects }, { view: 30, ...more });

const turned = ({ points, faces }, degrees) => {
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
  return { faces, points: points.map(([x, y, z]) => [cosine * x - sine * y, sine * x + cosine * y, z]) };
};

/** As an exporter leaves it, with vertices of their own for each face. */
const unwelded = ({ points, faces }) =>
  joined(...faces.map((face) => ({ points: face.map((i) => points[i]), faces: [[0, 1, 2, 3]] })));

/** Rails between stiles. The corners of the frame's opening are vertices of both. */
const BARS = [
  [[-200, 300, 0], [200, 360, 20], 0],
  [[-200, -360, 0], [200, -300, 20], 0],
  [[-260, -360, 0], [-200, 360, 20], 90],
  [[200, -360, 0], [260, 360, 20], 90],
].map(([low, high, degrees]) => ({
  mesh: blockOf(low, high),
  degrees,
  center: [0, 1].map((axis) => (low[axis] + high[axis]) / 2),
  part: {
    shape: 'box',
    size: high.map((end, axis) => end - low[axis]),
    translate: high.map((end, axis) => (end + low[axis]) / 2),
  },
}));
const FRAME = joined(...BARS.map(({ mesh }) => mesh));

describe("a wood's grain", () => {
  test.each(['oak', 'pine', 'walnut'])('runs along a plank of %s', async (material) => {
    await expectGrain(closeUp([{ ...PLANK, material }]), 0);
    await expectGrain(closeUp([{ shape: 'box', size: [120, 900, 20], material }]), 90);
  });

  test('runs along a worktop with no units, and along a cube that is scaled into one', async () => {
    await expectGrain(
      facing({ objects: [{ shape: 'box', size: [2, 0.65, 0.04], material: 'oak' }] }, { view: 0.3 }),
      0,
    );
    await expectGrain(closeUp([{ shape: 'box', size: 1, scale: [900, 120, 20], material: 'oak' }]), 0);
  });

  test('turns with each copy, which shows the same wood', async () => {
    const objects = [
      {
        ...PLANK,
        copies: 3,
        rotate: [0, 0, 'index * (25 + 10 * index)'],
        translate: ['2000 * index', 0, 0],
        material: STRAIGHT,
      },
    ];
    await expectGrain(closeUp(objects, { center: [2000, 0] }), 35);
    const [first, last] = await Promise.all([0, 4000].map((x) => greensOf(closeUp(objects, { center: [x, 0] }))));
    const back = last.map((_, y) => last.map((__, x) => last[last.length - 1 - x][y]));
    expect(deviation(first.flat().map((value, i) => value - back.flat()[i]))).toBeLessThan(
      0.05 * deviation(first.flat()),
    );
  });

  describe.each([
    ['an OBJ', async () => [{ shape: 'mesh', file: 'frame.obj' }, { 'frame.obj': objOf(FRAME) }]],
    [
      'an OBJ with split vertices',
      async () => [{ shape: 'mesh', file: 'frame.obj' }, { 'frame.obj': objOf(unwelded(FRAME)) }],
    ],
    ['a union', async () => [{ shape: 'union', of: BARS.map(({ part }) => part) }]],
    [
      'a mesh with its face planed off',
      async () => [
        {
          shape: 'difference',
          of: [
            { shape: 'mesh', file: 'frame.obj' },
            { shape: 'plane', rotate: [-90, 0, 0], translate: [0, 0, 12] },
          ],
        },
        { 'frame.obj': objOf(FRAME) },
      ],
    ],
  ])('in a frame that is %s', (_, make) => {
    test('follows each piece, and no two are alike', async () => {
      const [object, files] = await make();
      const scenes = BARS.map(({ center }) => closeUp([{ ...object, material: 'ash' }], { center, files }));
      for (const [i, { degrees }] of BARS.entries()) await expectGrain(scenes[i], degrees, 6);
      const [top, bottom] = await Promise.all(scenes.slice(0, 2).map(greensOf));
      expect(worstGap(top.flat(), bottom.flat())).toBeGreaterThan(0.1);
    });
  });

  test('follows a bar that lies aslant in its file, at any angle and of any section', async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 5, max: 175 }), fc.constantFrom(20, 50), async (degrees, depth) => {
        const files = { 'bar.obj': objOf(turned(blockOf([-300, -25, 0], [300, 25, depth]), degrees)) };
        await expectGrain(closeUp([{ shape: 'mesh', file: 'bar.obj', material: AUTO }], { files }), degrees, 0.5);
      }),
      { numRuns: 8 },
    );
  });

  test("follows each of a glTF's instances", async () => {
    const { points, faces } = blockOf([-0.3, -0.03, 0], [0.3, 0.03, 0.02]);
    const triangles = faces.flatMap(([a, b, c, d]) => [
      [a, b, c],
      [a, c, d],
    ]);
    const model = await glbOf({ points, faces: triangles }, ({ node }) => {
      node();
      node()
        .setTranslation([1, 0, 0])
        .setRotation([0, 0, 0.5, Math.sqrt(0.75)]);
    });
    const view = (center) =>
      closeUp([{ shape: 'mesh', file: 'm.glb', material: AUTO }], { center, files: { 'm.glb': model } });
    await expectGrain(view([0, 0]), 0, 0.5);
    await expectGrain(view([1000, 0]), 60, 0.5);
  });

  test.each([
    ['a cube', [100, 96, 104], 90],
    ['a square slab', [300, 300, 20], 90],
    ['a block that is a little long', [120, 100, 100], 0],
  ])('of %s', (_, size, degrees) => expectGrain(closeUp([{ shape: 'box', size, material: AUTO }]), degrees, 0.5));

  test('is never end grain on a square top, or on a floor', async () => {
    for (const object of [{ shape: 'box', size: [600, 30, 600] }, { shape: 'plane' }])
      await expectGrain(closeUp([{ ...object, rotate: [90, 0, 0], material: 'oak' }], { center: [40, 60] }), 0, 6);
  });

  test('keeps to its first choice while an animation changes the proportions', async () => {
    const box = { shape: 'box', size: 100, scale: ['3 - 4 * phase', 2, 1], material: AUTO };
    await expectGrain((await closeUp([box])).at({ index: 1, frames: 2 }), 0, 0.5);
  });

  test("moves with a solid's part", async () => {
    const of = [
      { ...PLANK, rotate: [0, 0, 20], material: { ...AUTO, unit: 3 } },
      { shape: 'sphere', translate: [0, 900, 0] },
    ];
    const [part, alone] = await Promise.all(
      [[{ shape: 'union', of }], of].map((objects) => greensOf(closeUp(objects))),
    );
    expect(deviation(part.flat().map((value, i) => value - alone.flat()[i]))).toBeLessThan(
      0.05 * deviation(alone.flat()),
    );
  });

  test('is the same in a bake', async () => {
    const material = { grain: 'auto', color: '0.2 + 0.6 * abs(gradient(world.x))' };
    const scene = { objects: [{ shape: 'mesh', file: 'frame.obj', material }] };
    const baked = await bakedGlb(scene, { folder: folderOf({ 'frame.obj': objOf(FRAME) }), size: 512 });
    const colorAt = await samplerOf(baked.material.getBaseColorTexture());
    const fronts = pointsOn(baked.primitives[0]).filter(({ position }) => position[2] > 19.9);
    expect(fronts).toHaveLength(8);
    for (const { position, uv } of fronts) {
      const [red, green] = colorAt(uv);
      expect(green > red).toBe(Math.abs(position[0]) < 200);
    }
  });

  test('is the same in an analysis, on an object and with --on', async () => {
    const scene = await loadScene({ units: 'mm', objects: [{ ...PLANK, material: 'pine' }] });
    const [own, laid] = [await analyze(scene), await analyze('pine', { on: scene })];
    expect(laid.metrics.medianFrequency).toBe(own.metrics.medianFrequency);
  });
});

describe('grain, rotate and offset', () => {
  const SHOWS_P = '0.5 + 0.1 * p';
  const pointShown = async (material, object = { shape: 'box' }) =>
    (
      await albedoOf(facing({ objects: [{ ...object, material }] }, { view: 0.2, center: [0.3, 0.6], size: 1 }))
    )[0][0].map((value) => 10 * value - 5);

  test.each([
    [{ grain: 'y' }, [0.3, 0.6, 1]],
    [{ grain: ' X ' }, [-0.6, 0.3, 1]],
    [{ grain: 'z' }, [0.3, 1, -0.6]],
    [{ grain: [3, 4, 0] }, [0.24 - 0.36, 0.18 + 0.48, 1]],
    [{ grain: [0, -2, 0] }, [0.3, 0.6, 1]],
    [{ offset: [0.1, 0.2, 0.3] }, [0.2, 0.4, 0.7]],
    [{ rotate: [0, 0, 90] }, [0.6, -0.3, 1]],
    [{ rotate: [0, 0, 90], offset: 'vec3(0.1 + index, 0, 0)' }, [0.6, -0.2, 1]],
    [{ grain: 'auto', rotate: [0, 0, 90], offset: [0.1, 0, 0] }, [0.6, -0.2, 1]],
  ])('%j puts p where it should', async (keys, point) => {
    expect(await pointShown({ ...keys, color: SHOWS_P })).toEqual(near(point));
  });

  test('add up through a mix, and leave `world` alone', async () => {
    const inner = { color: SHOWS_P, offset: [0.1, 0, 0] };
    expect(await pointShown({ mix: [inner, inner], mask: 0, rotate: [0, 0, 90] })).toEqual(near([0.5, -0.3, 1]));
    expect(await pointShown({ color: '0.5 + 0.1 * world', grain: 'auto', rotate: [9, 50, 7] })).toEqual(
      near([0.3, 0.6, 1]),
    );
  });

  test('turn and move a built-in pattern as an object would', async () => {
    const angles = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -180, max: 180 })));
    await fc.assert(
      fc.asyncProperty(angles, fc.constantFrom('granite', 'sandstone', 'rock'), async (rotate, preset) => {
        const [inside, outside] = await Promise.all(
          [{ material: { preset, rotate } }, { material: preset, rotate }].map(async (keys) =>
            (await greensOf(facing({ objects: [{ shape: 'sphere', ...keys }] }, { view: 1.2, size: 32 }))).flat(),
          ),
        );
        expect(deviation(inside.map((value, i) => value - outside[i]))).toBeLessThan(0.1 * deviation(outside));
      }),
      { numRuns: 4 },
    );
  });

  test("replace a wood's auto, and turn it in the object's axes", async () => {
    await expectGrain(closeUp([{ ...PLANK, material: { preset: 'oak', grain: 'y' } }]), 90);
    await expectGrain(closeUp([{ ...PLANK, material: { ...STRAIGHT, grain: [1, 1, 0] } }]), 45);
    // These two share no code, although only a constant differs.
    const planks = [30, 120].map((z, i) => ({
      ...PLANK,
      translate: [0, 500 * i, 0],
      material: { ...STRAIGHT, rotate: [0, 0, z] },
    }));
    await expectGrain(closeUp(planks), 30);
    await expectGrain(closeUp(planks, { center: [0, 500] }), 120);
  });

  test.each([
    [{ grain: 'atuo' }, /unknown grain "atuo". Did you mean "auto"/],
    [{ grain: [0, 0, 0] }, /cannot be \[0, 0, 0\]/],
    [{ rotate: '90 * p' }, /"p" has no value here/],
    [{ offset: '1 + 1' }, /vec3/],
    [{ preset: 'marble', cut: 'quarter' }, /only a wood is sawn/],
    [{ preset: 'oak', figures: { ring_widht: 2 } }, /Did you mean "ring_width"/],
    [{ figures: { ring_width: 2 } }, /adjusts a built-in material/],
    [{ preset: 'oak', unit: 2 }, /Use "scale"/],
  ])('%j is refused', (material, message) => {
    expect(() => sceneOf({ objects: [{ shape: 'box', material }] })).toThrow(message);
  });
});
