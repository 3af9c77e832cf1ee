/** Scenes that must look alike do, whatever their materials, media and lights. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { picture } from '../helpers/media.js';
import { blockOf, insideOut, joined, objOf } from '../helpers/meshes.js';
import { mean, scale, times } from '../helpers/numbers.js';

const between = (least, most) => fc.integer({ min: 0, max: 100 }).map((step) => least + ((most - least) * step) / 100);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

const SURFACES = fc.record({
  kind: fc.constantFrom('paint', 'metal', 'glass', 'tinted', 'subsurface', 'glow'),
  color: between(0.4, 0.95),
  roughness: fc.constantFrom(0, 0.3, 0.8),
  ior: fc.constantFrom(1, 1.3, 1.6),
  opacity: maybe(between(0.3, 0.9)),
  pattern: fc.constantFrom('1', '(0.6 + 0.4 * checker(2 * Q))', '(0.8 + 0.4 * improved(2 * Q))', '(0.8 + 0.2 * n.y)'),
  hasBump: fc.boolean(),
});

const SCENES = fc.record({
  half: fc.tuple(...times(3, () => fc.constantFrom(0.5, 0.75, 1))),
  rotate: fc.tuple(...times(3, () => fc.constantFrom(0, 25, 90, -50))),
  surface: fc.option(SURFACES, { nil: undefined, freq: 6 }),
  density: maybe(between(0.3, 2)),
  around: fc.constantFrom('air', 'air', 'fog', 'smoke', 'water'),
  light: fc.constantFrom('sun', 'point', 'area'),
});

/** `unit` is the length in the object's own space that stands for 1. */
function materialOf({ kind, color, roughness, ior, opacity, pattern, hasBump }, unit) {
  const inUnits = (expression) => expression.replaceAll('Q', `(p / ${unit})`);
  const tint = inUnits(`${color} * ${pattern}`);
  const own = {
    paint: { color: tint, roughness: roughness + 0.2 },
    metal: { color: tint, roughness: roughness + 0.2, metallic: 1 },
    glass: { color: tint, roughness, ior, transmission: 1 },
    tinted: { roughness, ior, absorption: { color } },
    subsurface: { color: tint, subsurface: 0.2 * unit },
    glow: { color: 0.3, emission: tint },
  };
  return { ...own[kind], opacity, bump: hasBump ? inUnits(`${0.03 * unit} * sin(5 * Q.x + 3 * Q.y)`) : undefined };
}

const LIGHTS = {
  sun: { type: 'sun', from: [1, 2, 2], intensity: 1.5, angle: 40 },
  point: { type: 'point', position: [2, 3, 2], intensity: 20, radius: 1.2 },
  area: { type: 'area', position: [-2, 3, 2], size: 3, intensity: 25 },
};
const AROUND = {
  smoke: { shape: 'box', size: 5, volume: { density: 0.15, color: 0.7 } },
  water: { shape: 'sphere', radius: 2, material: { ior: 1.2, absorption: { color: 0.9 } } },
};

/** The block of `drawn` as the object that `form` makes of it. */
async function pictureOf(drawn, samples, { mesh, object = {}, wrap = (own) => own, unit = 1, image }) {
  const { half, rotate, surface, density = surface ? undefined : 1, around, light } = drawn;
  const shape = mesh ? { shape: 'mesh', file: 'a.obj' } : { shape: 'box', size: scale(half, 2 * unit) };
  const material = surface && materialOf(surface, unit);
  const volume = density && { density: density / unit, color: 0.8 };
  const { pixels, nonFiniteSamples, unresolvedRays } = await picture({
    files: mesh ? { 'a.obj': objOf(mesh) } : {},
    image: { width: 12, height: 12, samples, ...image },
    camera: { position: [1, 2, 6], fov: 22 },
    background: '0.4 + 0.3 * p.y + 0.1 * p.x',
    lights: [LIGHTS[light]],
    fog: around === 'fog' ? { density: 0.15, height: 2 } : undefined,
    objects: [
      { ...wrap({ ...shape, rotate, material, ...object }), volume },
      { shape: 'plane', translate: [0, -2.1, 0] },
      ...(AROUND[around] ? [AROUND[around]] : []),
    ],
  });
  expect([nonFiniteSamples, unresolvedRays]).toEqual([0, 0]);
  return times(9, (block) =>
    mean(times(16, (i) => pixels[3 * (12 * (4 * Math.floor(block / 3) + (i >> 2)) + 4 * (block % 3) + (i % 4))])),
  );
}

/** The block from one share of its length along x to another. */
const sliceOf = ([x, y, z], from, to) => blockOf([x * from, -y, -z], [x * to, y, z]);

const REWRITES = {
  'wound inward': ({ half }) => ({ mesh: insideOut(sliceOf(half, -1, 1)) }),
  'split into shells that overlap or lie buried': ({ half }) => ({
    mesh: joined(sliceOf(half, -1, 0.4), sliceOf(half, -0.3, 1), sliceOf(scale(half, 0.9), -1, 1)),
  }),
  'wrapped in a union': () => ({ wrap: (own) => ({ shape: 'union', of: [own] }) }),
  'given a scale in place of its size': () => ({ unit: 1 / 8, object: { scale: 8 } }),
  'sampled adaptively': () => ({ image: { tolerance: 0.02 } }),
};

const MOST_GAP = { mean: 0.01, block: 0.03 };

test.each(Object.keys(REWRITES))('a block looks the same when it is %s', async (name) => {
  const property = fc.asyncProperty(SCENES, async (drawn) => {
    const gapWith = async (samples) => {
      const [plain, rewritten] = [
        await pictureOf(drawn, samples, {}),
        await pictureOf(drawn, samples, REWRITES[name](drawn)),
      ];
      const ofBlocks = plain.map((value, block) => Math.abs(rewritten[block] / value - 1) / MOST_GAP.block);
      return Math.max(Math.abs(mean(rewritten) / mean(plain) - 1) / MOST_GAP.mean, ...ofBlocks);
    };
    // A gap that is only grain goes with more samples, and a fault stays.
    const quick = await gapWith(256);
    expect(quick < 1 ? quick : await gapWith(4096)).toBeLessThan(1);
  });
  await fc.assert(property, { seed: 24 + name.length, numRuns: Number(process.env.RUNS ?? 12), endOnFailure: true });
});
