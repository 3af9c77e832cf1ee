import { describe, expect, test } from 'vitest';
import { bake } from '../../dist/index.js';
import { catalog } from '../../dist/scene/catalog.js';
import { bakedGlb, trianglesOfStl, volumeOf } from '../helpers/baking.js';
import { workspaceWith } from '../helpers/commands.js';
import { folderOf, near } from '../helpers/dressed.js';
import { facing, greensOf } from '../helpers/faces.js';
import { glbOf } from '../helpers/gltf.js';
import { blockOf } from '../helpers/meshes.js';
import { deviation, largest, mean, worstGap } from '../helpers/numbers.js';
import { renderLoaded } from '../helpers/scenes.js';

const MILLIMETRES = { m: 1000, cm: 10, mm: 1, in: 25.4 };

/** The mean spacing of the dark lines down a picture that is `height` high. Each is counted as it ends. */
function spacingIn(rows, height) {
  const profile = rows.map((row) => mean(row.slice(0, 8)));
  const [middle, margin] = [mean(profile), 0.3 * deviation(profile)];
  const ends = [];
  let isDark = false;
  for (const [y, value] of profile.entries()) {
    if (isDark && value > middle + margin) ends.push(y);
    if (Math.abs(value - middle) > margin) isDark = value < middle;
  }
  return ((ends.at(-1) - ends[0]) / (ends.length - 1)) * (height / rows.length);
}

const expectAlike = (a, b) =>
  expect(deviation(a.flat().map((value, i) => value - b.flat()[i]))).toBeLessThan(0.1 * deviation(b.flat()));

describe('under units', () => {
  /** Only the rings have a colour of their own. */
  const ringsOf = (preset, figures) => ({
    preset,
    cut: 'quarter',
    colors: { wood: 1, ring: 0 },
    figures: { pores: 0, rays: 0, streaks: 0, knots: 0, contrast: 1, ...figures },
  });
  const spacingOn = async (material, units = 'mm') => {
    const size = [900, 200, 20].map((side) => side / MILLIMETRES[units]);
    const scene = facing(
      { units, objects: [{ shape: 'box', size, material }] },
      { view: 150 / MILLIMETRES[units], size: 500 },
    );
    return spacingIn(await greensOf(scene), 150);
  };

  test.each([
    ['oak', 'm', 3],
    ['pine', 'in', 3.6],
    ['ash', 'cm', 4.5],
  ])('the rings of %s in %s are %d mm apart', async (preset, units, width) => {
    expect((await spacingOn(ringsOf(preset), units)) / width).toBeCloseTo(1, 1);
  });

  test('a figure sets that width, and scale multiplies it', async () => {
    expect((await spacingOn(ringsOf('pine', { ring_width: 2 }))) / 2).toBeCloseTo(1, 1);
    expect((await spacingOn({ ...ringsOf('pine'), scale: 1.5 })) / 5.4).toBeCloseTo(1, 1);
  });

  test.each([
    ['m', { size: [2, 2, 0.2] }],
    ['in', { size: [80, 80, 8] }],
    ['mm', { size: 1, scale: [5000, 2000, 100] }],
  ])("a brick's course is 75 mm in %s", async (units, keys) => {
    const material = { preset: 'brick', colors: { clay: 1, burnt: 1, mortar: 0 } };
    const scene = facing(
      { units, objects: [{ shape: 'box', ...keys, material }] },
      { view: 1500 / MILLIMETRES[units], size: 500 },
    );
    const rows = (await greensOf(scene)).map((row) => [Number(mean(row) > 0.25)]);
    expect(spacingIn(rows, 1500)).toBeCloseTo(75, 0);
  });

  test('a scale on the object changes neither the pattern nor its bump', async () => {
    const [sized, scaled] = await Promise.all(
      [{ size: [400, 100, 50] }, { size: 1, scale: [400, 100, 50] }].map(async (keys) => {
        const material = { unit: 10, color: 0.5, bump: '0.1 * sin(3 * p.x) * sin(2 * p.y)' };
        const scene = await facing(
          { units: 'mm', objects: [{ shape: 'box', ...keys, material }] },
          { view: 40, size: 24 },
        );
        return [...(await renderLoaded(scene, { aov: ['normal'] })).aovs.normal.pixels];
      }),
    );
    expect(worstGap(sized, scaled)).toBeLessThan(1e-3);
    // The steepest slope is 0.3, whatever the unit.
    expect(largest(sized.filter((_, i) => i % 3 === 0))).toBeCloseTo(0.3 / Math.hypot(0.3, 1), 1);
  });

  test.each(catalog().materials)(
    '$name has a size and figures, and is blank neither at 2 cm nor at 3 m',
    async ({ name, unit, figures }) => {
      expect(unit).toBeGreaterThan(0);
      expect(Object.keys(figures).length).toBeGreaterThan(1);
      const slab = { shape: 'box', size: [3000, 3000, 40], material: name };
      for (const view of [20, 3000]) {
        const greens = (await greensOf(facing({ units: 'mm', objects: [slab] }, { view, size: 24 }))).flat();
        expect(deviation(greens) / mean(greens)).toBeGreaterThan(0.005);
      }
    },
  );
});

describe('without units', () => {
  const ballOf = (radius, material, keys) =>
    greensOf(
      facing(
        { objects: [{ shape: 'sphere', radius, material, ...keys }] },
        { view: 1.3 * radius * (keys?.scale ?? 1), size: 32 },
      ),
    );

  test.each(['black_marble', 'oak'])('%s shrinks in proportion on an object under 1', async (material) => {
    expectAlike(await ballOf(0.02, material), await ballOf(0.5, material));
  });

  test('a larger object, a stated scale and a scaled object keep the pattern as it is written', async () => {
    const written = { preset: 'granite', scale: 1 };
    expect(await ballOf(0.6, 'granite')).toEqual(await ballOf(0.6, written));
    expectAlike(await ballOf(0.2, { preset: 'granite', scale: 0.2 }), await ballOf(1, written));
    expectAlike(await ballOf(1, 'granite', { scale: 0.02 }), await ballOf(1, written));
  });

  test("a user's own material keeps its p", async () => {
    expect((await ballOf(0.02, { color: 'length(p)' }))[9][9]).toBeCloseTo(0.02, 6);
  });
});

describe('files', () => {
  const { points, faces } = blockOf([0, 0, 0], [0.2, 0.1, 0.05]);
  const model = () =>
    glbOf(
      {
        points,
        faces: faces.flatMap(([a, b, c, d]) => [
          [a, b, c],
          [a, c, d],
        ]),
      },
      ({ node }) => node(),
    );
  const stlVolume = async (source, folder) =>
    volumeOf(trianglesOfStl((await bake(source, { folder, output: `${folder}/out.stl`, threads: 1 })).bytes));

  test.each(Object.keys(MILLIMETRES))(
    'in %s, glTF comes in and goes out in metres, and STL goes out in millimetres',
    async (units) => {
      const folder = folderOf({ 'block.glb': await model() });
      const scene = {
        units,
        objects: [{ shape: 'mesh', file: 'block.glb', material: {}, translate: [1000 / MILLIMETRES[units], 0, 0] }],
      };
      expect((await stlVolume(scene, folder)) / 1e6).toBeCloseTo(1, 4);
      const { primitives, root } = await bakedGlb(scene, { folder });
      expect(primitives[0].getAttribute('POSITION').getMax([])).toEqual(near([0.2, 0.1, 0.05], 5));
      expect(root.listNodes()[0].getWorldTranslation()).toEqual(near([1, 0, 0], 5));
    },
  );

  test('a bare glTF is printed in millimetres, and a scene with no units in its own numbers', async () => {
    const folder = folderOf({ 'block.glb': await model() });
    expect((await stlVolume(`${folder}/block.glb`, folder)) / 1e6).toBeCloseTo(1, 4);
    expect(await stlVolume({ objects: [{ shape: 'box' }] }, folder)).toBeCloseTo(8, 3);
  });

  test("check prints each object's size", async () => {
    const objects = [
      { shape: 'mesh', file: 'block.glb', scale: 2 },
      { shape: 'cylinder', radius: 3, height: 40 },
      { shape: 'plane' },
    ];
    const { run } = workspaceWith({
      'block.glb': await model(),
      'scene.json': JSON.stringify({ units: 'CM', objects }),
    });
    expect(run('check', 'scene.json').stdout).toMatch(
      /mesh.* 40 × 20 × 10 cm\n.*cylinder, 6 × 40 × 6 cm\n.*plane, endless/,
    );
  });
});
