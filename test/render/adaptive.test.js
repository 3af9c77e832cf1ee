import { expect, test } from 'vitest';
import { beam, expectNear, meanColor, picture } from '../helpers/media.js';
import { WALL } from '../helpers/scenes.js';

const glow = (density) => ({ shape: 'box', volume: { density, emission: 10 } });
const SUN = [{ type: 'sun', from: [0, 0, 1], intensity: 30 }];

const RARE_LIGHTS = [
  ['a thin glow', { objects: [glow(0.02)] }, 10 * (1 - Math.exp(-0.04))],
  ['a glow that a pixel meets about once', { objects: [glow(0.002)] }, 10 * (1 - Math.exp(-0.004))],
  ['a thin glow before a sky', { objects: [glow(0.005)], background: 0.1 }, 10 - 9.9 * Math.exp(-0.01)],
  ['a faint veil', { objects: [{ ...WALL, material: { opacity: 0.01 } }], lights: SUN }, (0.01 * 0.8 * 30) / Math.PI],
  ['specks', { objects: [{ ...WALL, material: { emission: '10 * step(0.98, hash(floor(4000 * p.xz)))' } }] }, 0.2],
];

test.each(RARE_LIGHTS)(
  '%s keeps its mean at any tolerance, and has no holes at a fine one',
  async (_, scene, expected) => {
    const whole = { camera: { ...beam(), height: 1 }, background: 0, ...scene };
    const [plain, ...adaptive] = await Promise.all(
      [undefined, 0.01, 0.1].map((tolerance) => picture({ ...whole, image: { width: 40, height: 40, tolerance } })),
    );
    const holesIn = ({ pixels }) => pixels.filter((value) => value === 0).length / pixels.length;
    expectNear(meanColor(plain)[0], expected, 0.03);
    for (const image of adaptive) expectNear(meanColor(image)[0], meanColor(plain)[0], 0.01);
    expect(holesIn(adaptive[0])).toBeLessThan(holesIn(plain) + 0.01);
  },
);

test('an even picture stops at its first round, and a black one at a quarter of its samples', async () => {
  const countsUnder = async (background) =>
    new Set((await picture({ background, image: { tolerance: 0.01 } }, { aov: ['samples'] })).aovs.samples.pixels);
  expect([await countsUnder(0.5), await countsUnder(0)]).toEqual([new Set([16]), new Set([64])]);
});
