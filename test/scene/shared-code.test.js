import fc from 'fast-check';
import { expect, test } from 'vitest';
import { float, input } from '../../dist/field/algebra.js';
import { ask } from '../../dist/field/constants.js';
import { buildShared } from '../../dist/field/templates.js';
import { dumpCode } from '../../dist/index.js';
import { finish } from '../../dist/support/work.js';
import { deviation, seededRandom, times } from '../helpers/numbers.js';
import { renderScene, sceneOf } from '../helpers/scenes.js';

const SIDE = 10;
const COUNT = 3;

/** It has every property, so that the scene's other code is the same whichever objects are beside it. */
const DECOY = {
  shape: 'torus',
  translate: [0, 50, 0],
  material: { bump: 'p.x', emission: 'p', roughness: 'p.x', metallic: 'p.y', transmission: 'p.z', specular: 'p.x' },
};

/** Each object is alone in a square of the picture, lit only by its own emission and by a sun behind the camera. */
function rowOf(objects, noise) {
  return {
    noise,
    image: { width: COUNT * SIDE, height: SIDE, samples: 2, integrator: 'direct' },
    camera: { type: 'orthographic', position: [0, 0, 9], height: 3 },
    lights: [{ type: 'sun', from: [0, 0.3, 1] }],
    objects: [...objects.map((object, i) => ({ ...object, translate: [3 * i - 3, 0, 0] })), DECOY],
  };
}

async function squareOf(objects, noise, index) {
  const crop = { x: index * SIDE, y: 0, width: SIDE, height: SIDE };
  const { pixels, aovs } = await renderScene(rowOf(objects, noise), { crop, aov: ['albedo', 'normal', 'depth'] });
  return [pixels, ...Object.values(aovs).map((image) => image.pixels)];
}

const sphereWith = (material) => ({ shape: 'sphere', material });

/** Each makes an object from a source of numbers. */
const KINDS = {
  marble: (n) => sphereWith({ color: `abs(sin(${n()} * p.x + ${n()} * turbulence(${n()} * p + ${n()}, 3)))` }),
  'a stretched sum': (n) =>
    sphereWith({ color: `0.5 + ${n()} * fbm(p * vec3(${n()}, ${n()}, 2), 3, ${1 + n()}, ${n() / 4})` }),
  'two noises that may be the same': (n) =>
    sphereWith({ emission: `(1 + noise(${4 * n()} * p)) * (1 + noise(${4 * n()} * p + 1))`, roughness: n() / 4 }),
  'bump and powers': (n) =>
    sphereWith({ bump: `length(vec3(p.x, ${n()}, ${n()})) + p.y / ${1 + n()}`, color: `pow(abs(p.y), ${n()})` }),
  torus: (n) => ({
    shape: 'torus',
    radius: 0.5 + n() / 8,
    tube: 0.2 + n() / 20,
    material: { color: 'abs(noise(2 * p))' },
  }),
  superquadric: (n) => ({ shape: 'superquadric', exponents: [0.25 + n() / 2, 0.25 + n() / 2] }),
  'a displaced sphere': (n) => ({ shape: 'sphere', displace: `${n() / 20} * noise(${1 + n()} * p + ${n()})` }),
  'a displaced mesh': (n) => ({ shape: 'icosphere', subdivisions: 1, displace: `${n() / 20} * noise(${1 + n()} * p)` }),
  'a cut field': (n) => ({
    shape: 'implicit',
    field: `length(p) - 1 + ${n() / 20} * sin(${n()} * p.x) * floor(${n()} * p.y)`,
    bounds: [
      [-1, -0.5 - n() / 8, -1],
      [1, 1, 1],
    ],
  }),
};

// The special values are those that the algebra takes shortcuts for.
const number = fc.oneof(fc.constantFrom(0, 0.5, 1, 2, 4), {
  arbitrary: fc.integer({ min: 1, max: 4000 }).map((count) => count / 1001),
  weight: 5,
});

test.each(Object.entries(KINDS))('%s has the floats in shared code that it has in its own', async (_, make) => {
  const numbers = fc.array(number, { minLength: 16, maxLength: 16 });
  const property = fc.asyncProperty(numbers, fc.constantFrom('projected-even', 'surface'), async (values, noise) => {
    const left = [...values];
    const objects = times(COUNT, () => make(() => left.pop()));
    // The first stands for its family, so the last is the one that tests the sharing.
    const alone = objects.map((object, i) => (i === COUNT - 1 ? object : { shape: 'sphere' }));
    const [shared, own] = [await squareOf(objects, noise, COUNT - 1), await squareOf(alone, noise, COUNT - 1)];
    expect(deviation(own[2])).toBeGreaterThan(0.1);
    expect(shared).toEqual(own);
  });
  await fc.assert(property, { numRuns: 2 });
});

test.each(Object.entries(KINDS))('forty of %s take little more code than four', async (_, make) => {
  const random = seededRandom(5);
  const sizeFor = async (count) => {
    const objects = times(count, () => make(() => random(1.1, 1.4)));
    // Past eight objects, none is written into the code for itself.
    return (await dumpCode(sceneOf({ objects: [...objects, ...times(8, () => ({ shape: 'box' }))] }))).length;
  };
  expect((await sizeFor(40)) / (await sizeFor(4))).toBeLessThan(1.25);
});

test('graphs that would take different branches get different code, and the rest share', () => {
  const x = input();
  const graphs = [3, -1, 5, -2, 7].map((value) => ({ roots: [x.times(value), float(value)] }));
  const built = finish(
    buildShared(graphs, ([, constant]) => ({
      code: { isPositive: ask([constant], ([value]) => value > 0) },
      figures: [constant.times(10)],
    })),
  );
  expect(built.map(({ code, figures }) => [code.isPositive, ...figures])).toEqual([
    [true, 30],
    [false, -10],
    [true, 50],
    [false, -20],
    [true, 70],
  ]);
  expect(new Set(built.map(({ code }) => code)).size).toBe(2);
});

test('code that reads a constant is shared only by graphs that have the same one', () => {
  const graphs = [3, 4, 3].map((value) => ({ roots: [float(value)] }));
  const built = finish(buildShared(graphs, ([constant]) => ({ code: [constant.constant] })));
  expect(built.map(({ code }) => code)).toEqual([[3], [4], [3]]);
  expect(built[2].code).toBe(built[0].code);
});
