/** The default noise on surfaces that are not flat: ripples, edges and warps. */
import { describe, expect, test } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { glbOf } from '../helpers/gltf.js';
import { CUBE } from '../helpers/meshes.js';
import { largest, mean, scale, times, unit, worstGap } from '../helpers/numbers.js';
import { frontView, WALL } from '../helpers/scenes.js';
import { lowLeakOf } from '../helpers/spectrum.js';
import { CUBE_FILE, patternOn, ripples, sheet, slopeOf, stepAcrossMiddle } from '../helpers/surfaces.js';

test.each([
  ['5 * p', [5, 5, 5]],
  ['p * vec3(2, 9, 4)', [2, 9, 4]],
])('on a plane, noise(%s) is `at` along the normal', async (argument, stretch) => {
  const [noise, emission] = [createNoise('surface'), `noise(${argument} + 0.3)`];
  const cells = await frontView({ version: 2, objects: [{ ...WALL, material: { emission } }] });
  const expected = cells.map(({ x, y }) => noise.at(...scale([x, 0, -y], stretch).map((part) => part + 0.3), 0, 1, 0));
  expect(
    worstGap(
      cells.map(({ value }) => value),
      expected,
    ),
  ).toBeLessThan(1e-4);
});

test('on a slanted mesh, the normal is carried into a stretched noise', async () => {
  const [size, stretch, noise] = [32, [12, 30, 20], createNoise('surface')];
  const files = { 'sheet.obj': sheet(4, 1, (x, y) => 0.5 * x - 0.25 * y) };
  const { values } = await patternOn({ shape: 'mesh', file: 'sheet.obj' }, `noise(p * vec3(${stretch}))`, {
    size,
    view: 1,
    files,
  });
  const normal = unit([-0.5 / stretch[0], 0.25 / stretch[1], 1 / stretch[2]]);
  const expected = [...values].map((_, i) => {
    const [x, y] = [((i % size) + 0.5) / size - 0.5, 0.5 - (Math.floor(i / size) + 0.5) / size];
    return noise.at(...scale([x, y, 0.5 * x - 0.25 * y], stretch), ...normal);
  });
  expect(worstGap(values, expected)).toBeLessThan(1e-3);
});

describe('on ripples about a cell long', () => {
  const [SIDE, { formula, heightAt }] = [36, ripples(1)];
  const half = SIDE / 2;
  const files = { 'sheet.obj': sheet(SIDE, 8 * SIDE, heightAt), 'flat.obj': sheet(SIDE, 8 * SIDE, () => 0) };
  const SURFACES = {
    'a mesh': { shape: 'mesh', file: 'sheet.obj' },
    'a displaced mesh': { shape: 'mesh', file: 'flat.obj', displace: formula('p.y') },
    'a displaced box': { shape: 'box', size: [SIDE, SIDE, 8], displace: formula('p.y') },
    'a free field': {
      shape: 'implicit',
      field: `p.z - (${formula('p.y')})`,
      bounds: [
        [-half, -half, -4],
        [half, half, 1],
      ],
    },
  };
  const on = (object, noise) =>
    patternOn(object, 'noise(p + 0.37)', {
      noise,
      size: 256,
      view: 32,
      files: object.file ? { [object.file]: files[object.file] } : {},
    });
  const roughening = async (pattern, noise) =>
    slopeOf(pattern) / slopeOf(await on({ shape: 'box', size: [99, 99, 9] }, noise));

  test.each(Object.keys(SURFACES))('as %s, it roughens by at most 1.15 and leaks at most 3%', async (name) => {
    const pattern = await on(SURFACES[name]);
    expect(await roughening(pattern)).toBeLessThan(1.15);
    expect(lowLeakOf(pattern.values)).toBeLessThan(0.03);
  });

  test('as an endless displaced plane, it holds the same bars', async () => {
    const plane = (more) => on({ ...WALL, ...more });
    const [flat, rippled] = [await plane(), await plane({ displace: formula('p.z') })];
    expect(slopeOf(rippled) / slopeOf(flat)).toBeLessThan(1.15);
    expect(lowLeakOf(rippled.values)).toBeLessThan(0.03);
  });

  test("the hit's own normal fails the first bar, and a solid noise the second", async () => {
    expect(await roughening(await on(SURFACES['a mesh'], 'projected-even'), 'projected-even')).toBeGreaterThan(1.5);
    expect(lowLeakOf((await on(SURFACES['a mesh'], 'improved')).values)).toBeGreaterThan(0.08);
  });
});

describe("the step across a box's edge, over the steps beside it", async () => {
  const triangles = {
    ...CUBE,
    faces: CUBE.faces.flatMap(([a, b, c, d]) => [
      [a, b, c],
      [a, c, d],
    ]),
  };
  const face = { ...CUBE, faces: triangles.faces.slice(2, 4) };
  const files = {
    ...CUBE_FILE,
    'walls.glb': await glbOf(face, ({ node }) => {
      for (const turn of [0, 1, 2, 3])
        node().setRotation([0, Math.sin((turn * Math.PI) / 4), 0, Math.cos((turn * Math.PI) / 4)]);
    }),
  };
  const stepOn = async (object, pattern, noise) =>
    stepAcrossMiddle(
      await patternOn({ rotate: [0, 45, 0], ...object }, pattern, { noise, size: 400, view: 1.8, files }),
    );
  const BOXES = {
    'a shape': { shape: 'box', size: 2 },
    '12 triangles': { shape: 'mesh', file: 'cube.obj' },
    'four instances of one face': { shape: 'mesh', file: 'walls.glb' },
    'a free field': {
      shape: 'implicit',
      field: 'max(max(abs(p.x), abs(p.y)), abs(p.z)) - 1',
      bounds: [
        [-2, -2, -2],
        [2, 2, 2],
      ],
    },
  };

  test.each(
    Object.keys(BOXES).flatMap((name) => ['noise(3 * p)', 'turbulence(1.3 * p, 6)'].map((pattern) => [name, pattern])),
  )('is at most 1.6 as %s, for %s', async (name, pattern) =>
    expect(await stepOn(BOXES[name], pattern)).toBeLessThan(1.6),
  );

  test("is far more with the hit's own normal", async () => {
    expect(await stepOn(BOXES['a shape'], 'noise(3 * p)', 'projected-even')).toBeGreaterThan(4);
  });
});

describe.each([{ shape: 'sphere' }, { shape: 'icosphere' }])('on a %j', (object) => {
  const on = (pattern, noise) => patternOn(object, pattern, { noise, size: 200, view: 1.2 });

  test.each(['noise(4 * vec3(abs(p.x), p.y, p.z + abs(p.x)))', 'noise(4 * p + vec3(0, 0, 6) * max(p.x, 0))'])(
    'a crease in the argument of %s is no seam',
    async (pattern) => expect(stepAcrossMiddle(await on(pattern))).toBeLessThan(1.6),
  );

  test('long grain has no seam where it runs along the surface', async () => {
    const steepestColumn = ({ values, size }) =>
      largest(
        times(40, (i) => mean(times(size, (row) => (values[row * size + 80 + i] - values[row * size + 81 + i]) ** 2))),
      ) ** 0.5;
    const [projected, solid] = [await on('noise(vec3(1, 40, 40) * p)'), await on('noise(vec3(1, 40, 40) * p)', 'wide')];
    expect(steepestColumn(projected) / steepestColumn(solid)).toBeLessThan(1.3);
  });
});

describe('under a warp by other noises', () => {
  const more = {
    let: { q: 'vec3(warp.fbm(p, 4), warp.fbm(p + 5.2, 4), warp.fbm(p + 9.7, 4))' },
    noises: { warp: { preset: 'improved', antialias: false } },
  };
  async function roughening(noise) {
    const slopeFor = async (pattern) =>
      slopeOf(await patternOn({ shape: 'box', size: [99, 99, 8.6] }, pattern, { noise, size: 384, view: 12, more }));
    return (await slopeFor('noise(p + 0.5 * q)')) / (await slopeFor('noise(p)'));
  }

  test.each(['surface', 'projected-even', 'projected-half', 'wavelet-projected'])(
    '%s roughens at most 1.2 times as much as a solid noise',
    async (preset) => expect((await roughening(preset)) / (await roughening('wide'))).toBeLessThan(1.2),
  );
});
