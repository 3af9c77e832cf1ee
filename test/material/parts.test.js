/** A part of a solid must look as the same shape does alone. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { beam, expectNear, redOf } from '../helpers/media.js';
import { largest, mean } from '../helpers/numbers.js';
import { frontView, renderScene } from '../helpers/scenes.js';

const asPart = (object) => ({ shape: 'union', of: [object, { shape: 'sphere', radius: 0.01 }] });
const SUN = [{ type: 'sun', from: [1, 2, 3] }];

const triple = (least, most) => fc.tuple(...[0, 1, 2].map(() => fc.double({ min: least, max: most, noNaN: true })));
const placement = fc.record({
  scale: fc.oneof(fc.double({ min: 0.2, max: 0.28, noNaN: true }), triple(0.12, 0.28)),
  rotate: triple(-180, 180),
  translate: triple(-0.1, 0.1),
});

/** Each pixel's greatest gap, away from the rim, where a traced surface and an exact one may part. */
async function gapsBetween(place, material) {
  const ball = { shape: 'sphere', radius: 4, ...place, material };
  const view = (object) => frontView({ lights: SUN, objects: [object] }, { size: 12, view: 0.45 });
  const [alone, part] = [await view(ball), await view(asPart(ball))];
  expect(largest(alone.flatMap(({ color }) => color.map(Math.abs)))).toBeGreaterThan(0.01);
  return alone.map(({ color }, i) => largest(color.map((value, channel) => Math.abs(value - part[i].color[channel]))));
}

test.each([
  ['p and n', { emission: '0.2 * p + n' }, 1e-3],
  ['view', { emission: 'view + dot(n, view)' }, 1e-3],
  ['world', { emission: 'world' }, 1e-3],
  ['bump', { color: 0.7, bump: '0.1 * sin(4 * p.y + 3 * p.x)' }, 2e-3],
  ['gradient', { emission: 'gradient(sin(p.x) + p.y * p.z / 4)' }, 1e-3],
  ['curl', { emission: 'curl(vec3(p.y * p.z, sin(p.x), p.x) / 4)' }, 1e-3],
  ['a mix of bumps', { mix: [{ bump: '0.1 * sin(4 * p.y)' }, { roughness: 0.5 }], mask: '0.5 + p.x / 8' }, 2e-3],
])('%s follows a part that is moved, turned and stretched', async (_, material, most) => {
  const property = fc.asyncProperty(placement, async (place) => {
    expect(largest(await gapsBetween(place, material))).toBeLessThan(most);
  });
  await fc.assert(property, { seed: 22, numRuns: 4, examples: [[{ scale: [0.25, 0.12, 0.2], rotate: [20, 50, 70] }]] });
});

// A solid's mean normals come from a grid, whose ripple is in the curvature of any traced shape.
test('curvature is that of the part in its own space', async () => {
  for (const place of [{ scale: 0.2 }, { scale: [0.25, 0.12, 0.2], rotate: [20, 50, 70] }]) {
    const gaps = await gapsBetween(place, { emission: '4 * curvature(0.5)' });
    expect([mean(gaps) < 0.08, largest(gaps) < 0.2]).toEqual([true, true]);
  }
});

test('the transforms of nested parts add up', async () => {
  const material = { color: 0.7, bump: '0.1 * sin(4 * p.y)', emission: '0.2 * view' };
  const view = (object) => frontView({ lights: SUN, objects: [object] }, { size: 8, view: 1 });
  const alone = await view({ shape: 'sphere', radius: 4, scale: 0.25, rotate: [0, 70, 0], material });
  const inner = { shape: 'sphere', radius: 4, scale: 0.5, rotate: [0, 30, 0], material };
  const nested = await view(asPart({ ...asPart(inner), scale: 0.5, rotate: [0, 40, 0] }));
  expect(largest(alone.map(({ value }, i) => Math.abs(value - nested[i].value)))).toBeLessThan(2e-3);
});

test('a scaled part lets as much light through as the shape alone', async () => {
  const ball = { shape: 'sphere', radius: 10, scale: 0.1, material: { color: 0.8, subsurface: 3 } };
  const brightness = async (object) => {
    const { pixels } = await renderScene({
      image: { width: 8, height: 8, samples: 256 },
      camera: { type: 'orthographic', position: [0, 0, 6], height: 1.2 },
      lights: [{ type: 'sun', from: [0, 0, -1] }],
      objects: [object],
    });
    return mean([...pixels]);
  };
  expect((await brightness(asPart(ball))) / (await brightness(ball))).toBeCloseTo(1, 1);
});

test('light spreads under a stretched part as it does under the same shape alone', async () => {
  const slab = { shape: 'box', scale: [4, 4, 0.5], material: { color: 0.9, subsurface: 0.1 } };
  const blind = { shape: 'box', size: [20, 20, 0.01], translate: [-10, 0, 8], material: { color: 0 } };
  const inShadowOf = (object) =>
    redOf({ background: 0, camera: beam(-0.3), lights: [{ type: 'sun', from: [0, 0, 1] }], objects: [blind, object] });
  expectNear(await inShadowOf(asPart(slab)), await inShadowOf(slab), 0.05);
});
