import { describe, expect, test } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { PRESETS } from '../../dist/noise/presets.js';
import {
  along,
  cross,
  deviation,
  largest,
  mean,
  scale,
  subtract,
  tangentsOf,
  times,
  unit,
  worstGap,
} from '../helpers/numbers.js';
import { frontView, onUnitSphere, renderScene, WALL } from '../helpers/scenes.js';

async function worstError(emission, expected, preset = 'projected-even') {
  const cells = await frontView({
    noise: { preset, antialias: false },
    noises: { grain: 'improved' },
    objects: [{ shape: 'sphere', material: { emission } }],
  });
  return largest(onUnitSphere(cells).map(({ value, point }) => Math.abs(value - expected(point))));
}

describe('noise at a hit equals `at` with the right normal', () => {
  const noise = createNoise('projected-even');

  /** The noise at `warp(point)`, along the normal of the warped sphere. */
  const warped = (warp) => (point) => {
    const [first, second] = tangentsOf(point).map((tangent) =>
      subtract(warp(along(point, tangent, 1e-6)), warp(along(point, tangent, -1e-6))),
    );
    return noise.at(...warp(point), ...unit(cross(first, second)));
  };

  // A mean normal is the normal only on a plane, and has tests of its own.
  test.each(Object.keys(PRESETS).filter((preset) => PRESETS[preset].parts.projection !== 'mean'))(
    'for %s',
    async (preset) => {
      const each = createNoise(preset);
      expect(await worstError('noise(5 * p)', (point) => each.at(...scale(point, 5), ...point), preset)).toBeLessThan(
        1e-4,
      );
    },
  );

  test.each([
    ['p * vec3(2, 9, 4)', (point) => scale(point, [2, 9, 4])],
    ['p.zxy * 3 + vec3(p.y, 0, 7)', ([x, y, z]) => [3 * z + y, 3 * x, 3 * y + 7]],
    [
      '4 * p + sin(2 * p.yzx)',
      ([x, y, z]) => [4 * x + Math.sin(2 * y), 4 * y + Math.sin(2 * z), 4 * z + Math.sin(2 * x)],
    ],
    ['vec3(5 * p.xy, 0.3)', ([x, y]) => [5 * x, 5 * y, 0.3]],
  ])('under noise(%s)', async (argument, warp) => {
    expect(await worstError(`noise(${argument})`, warped(warp))).toBeLessThan(2e-4);
  });

  test('under a warp by another noise, which does not turn the normal', async () => {
    const grain = createNoise('improved');
    const warp = (point) => point.map((part) => 4 * part + grain.at(...point));
    expect(await worstError('noise(4 * p + grain(p))', (point) => noise.at(...warp(point), ...point))).toBeLessThan(
      2e-4,
    );
  });

  test.each(['vec3(5 * p.x, 0.3, 0.6)', 'vec3(5 * p.x, 0.3, 0.6) + 0 * floor(p)'])(
    'and is the solid twin where %s collapses the surface',
    async (argument) => {
      const twin = createNoise({ preset: 'projected-even', projection: 'none' });
      expect(await worstError(`noise(${argument})`, ([x]) => twin.at(5 * x, 0.3, 0.6))).toBeLessThan(1e-4);
    },
  );

  test.each([
    ['fbm(2 * p, 4)', 4, 2, 0.5, (value) => value],
    ['fbm(2 * p, 3, 2.7, 0.8)', 3, 2.7, 0.8, (value) => value],
    ['turbulence(2 * p, 3)', 3, 2, 0.5, Math.abs],
    ['ridged(2 * p, 2.25)', 2.25, 2, 0.5, (value) => (1 - Math.abs(value)) ** 2],
  ])('in %s', async (text, octaves, lacunarity, gain, shape) => {
    const octave = (point, k) =>
      Math.min(1, octaves - k) * gain ** k * shape(noise.at(...scale(point, 2 * lacunarity ** k), ...point));
    const expected = (point) => times(Math.ceil(octaves), (k) => octave(point, k)).reduce((a, b) => a + b);
    expect(await worstError(text, expected)).toBeLessThan(2e-4);
  });

  test('in object space, however the object is placed', async () => {
    const object = {
      shape: 'sphere',
      scale: [1, 1, 3],
      rotate: [0, 0, 90],
      translate: [0, 0, -2],
      material: { emission: 'noise(3 * p)' },
    };
    const cells = onUnitSphere(
      await frontView({ noise: { preset: 'projected-even', antialias: false }, objects: [object] }),
    );
    const expected = cells.map(({ point: [x, y, z] }) => noise.at(3 * y, -3 * x, 3 * z, y, -x, z));
    expect(
      worstGap(
        cells.map(({ value }) => value),
        expected,
      ),
    ).toBeLessThan(1e-4);
  });
});

describe('anti-aliasing', () => {
  /** One cell of `noise(p)` is `1 / cellsPerPixel` pixels wide. */
  async function wall(
    emission,
    cellsPerPixel,
    { antialias = true, samples = 1, preset = 'projected-even', size = 64 } = {},
  ) {
    const object = {
      shape: 'plane',
      rotate: [70, 10, 20],
      translate: [0.3, 0.2, -size * cellsPerPixel],
      material: { emission },
    };
    const cells = await frontView(
      { noise: { preset, antialias }, objects: [object] },
      { size, view: size * cellsPerPixel, samples },
    );
    return cells.map(({ value }) => value);
  }

  test('leaves alone what the samples resolve', async () => {
    expect(worstGap(await wall('noise(p)', 0.3), await wall('noise(p)', 0.3, { antialias: false }))).toBeLessThan(1e-6);
  });

  test('removes what they cannot, also when only one axis is stretched', async () => {
    expect(deviation(await wall('noise(p)', 2, { antialias: false }))).toBeGreaterThan(0.25);
    expect(deviation(await wall('noise(p)', 2))).toBe(0);
    expect(deviation(await wall('noise(p * vec3(20, 1, 1))', 0.1))).toBe(0);
  });

  test.each(
    ['surface', 'projected-even', 'improved', 'projected-half'].flatMap((preset) => [
      [preset, 'turbulence'],
      [preset, 'ridged'],
    ]),
  )('keeps the brightness of %s %s at any distance', async (preset, name) => {
    const unfiltered = mean(await wall(`${name}(p, 5)`, Math.PI, { preset, antialias: false, size: 128 }));
    for (const cellsPerPixel of [0.7, 50])
      expect(mean(await wall(`${name}(p, 5)`, cellsPerPixel, { preset, size: 128 })) / unfiltered).toBeCloseTo(1, 1.4);
  });

  test('converges to the unfiltered pattern as samples are added', async () => {
    const truth = await wall('fbm(p, 4)', 0.5, { antialias: false, samples: 256, size: 24 });
    const errorAt = async (samples) => deviation(subtract(await wall('fbm(p, 4)', 0.5, { samples, size: 24 }), truth));
    const [few, some, many] = [await errorAt(1), await errorAt(16), await errorAt(256)];
    expect([few > 2 * some, some > 2 * many, many < 1e-4]).toEqual([true, true, true]);
  });

  test('follows perspective: a receding floor fades with distance', async () => {
    const image = await renderScene({
      image: { width: 200, height: 60, samples: 1 },
      camera: { position: [0, 1, 0], target: [0, 0, -4], fov: 26 },
      objects: [{ shape: 'plane', material: { emission: 'noise(4 * p)' } }],
      background: 0,
    });
    const row = (y) => [...image.pixels.subarray(600 * y, 600 * (y + 1))];
    expect(deviation(row(59))).toBeGreaterThan(0.15);
    expect(deviation(row(5))).toBe(0);
  });

  test('never touches geometry', async () => {
    const view = (antialias) =>
      frontView(
        {
          noise: { preset: 'improved', antialias },
          objects: [{ shape: 'sphere', displace: '0.02 * noise(40 * p)', material: { emission: 'p' } }],
        },
        { size: 16 },
      );
    expect((await view(true)).image.pixels).toEqual((await view(false)).image.pixels);
  });
});

describe('samples', () => {
  test.each([4, 16, 64, 2048])('%d of them are stratified along both axes and on a grid', async (samples) => {
    const [columns, rows] = [2, samples / 2];
    // Each channel is 1 in one stratum of the pixel, which must hold exactly one sample.
    const inside = (across, down) => `float(floor(fract(p.x) * ${across}) == 0 && floor(fract(p.z) * ${down}) == 0)`;
    const emission = [inside(samples, 1), inside(1, samples), inside(columns, rows)];
    const cells = await frontView({ objects: [{ ...WALL, material: { emission } }] }, { size: 2, view: 2, samples });
    expect(cells.flatMap(({ color }) => color)).toEqual(Array(12).fill(1 / samples));
  });

  test('of lights are independent of those of the pixel', async () => {
    // Half of each pixel is white, and half of the sun is hidden. Only independent halves give a quarter.
    const objects = [
      { ...WALL, material: { color: 'step(0.5, fract(p.x * 1000))' } },
      { shape: 'sphere', radius: 10 * Math.sqrt(1 / 8), translate: [0, 0, 10] },
    ];
    const cells = await frontView(
      { lights: [{ type: 'sun', from: [0, 0, 1], intensity: Math.PI, angle: 60 }], objects },
      { size: 16, view: 0.016, samples: 256 },
    );
    // The white sample of each of the 128 pairs is then lit on the toss of a coin.
    expect(deviation(cells.map(({ value }) => value)) / (Math.sqrt(128 / 4) / 256)).toBeCloseTo(1, 0.5);
    expect(mean(cells.map(({ value }) => value))).toBeCloseTo(0.25, 2);
  });
});

describe('an expression that is not finite', () => {
  const lights = [{ type: 'sun', from: [0, 1, 0.1] }];

  test.each(['color', 'emission', 'bump', 'roughness'])('in %s is counted and left out', async (key) => {
    const cells = await frontView(
      { lights, objects: [{ ...WALL, material: { [key]: 'sqrt(p.x)' } }] },
      { size: 8, samples: 4, expectClean: false },
    );
    expect(cells.image.nonFiniteSamples).toBe(8 * 4 * 4);
    expect(cells.map(({ value }) => value > 0)).toEqual(cells.map(({ x }) => x > 0));
    expect(cells.image.pixels.every(Number.isFinite)).toBe(true);
  });

  test('does not darken the rest of its pixel', async () => {
    const { image } = await frontView(
      { objects: [{ ...WALL, material: { emission: '0.5 + 0 * log(p.x)' } }] },
      { size: 1, samples: 16, expectClean: false },
    );
    expect([image.pixels[0], image.nonFiniteSamples]).toEqual([0.5, 8]);
  });

  test.each([
    { shape: 'icosphere', subdivisions: 2, displace: '0.1 * sqrt(p.x)' },
    { shape: 'sphere', displace: '0.1 * sqrt(p.x)' },
    {
      shape: 'implicit',
      field: 'length(p) - 1 + 0.1 * sqrt(p.x)',
      bounds: [
        [-1, -1, -1],
        [1, 1, 1],
      ],
    },
  ])('in the geometry of %j is counted, and the rest is drawn', async (object) => {
    const cells = await frontView(
      { objects: [{ ...object, material: { emission: 1 } }] },
      { size: 16, expectClean: false },
    );
    expect(cells.image.nonFiniteSamples).toBeGreaterThan(0);
    expect(cells.image.unresolvedRays).toBe(0);
    const rightHalf = onUnitSphere(cells, 0.8).filter(({ x }) => x > 0);
    expect(rightHalf.length).toBeGreaterThan(40);
    expect(rightHalf.filter(({ value }) => value !== 1)).toEqual([]);
  });
});

describe('the whole family in a scene', () => {
  test.each([
    [{ preset: 'gabor' }, 'p', (point) => point],
    [{ preset: 'wavelet-projected' }, 'p', (point) => point],
    [{ preset: 'simplex', dimensions: 2 }, '3 * p.zx', ([x, , z]) => [3 * z, 3 * x]],
    [{ preset: 'cellular', dimensions: 1 }, '3 * p.y', ([, y]) => [3 * y]],
    [
      { preset: 'projected-even', dimensions: 4, lattice: 'simplex', period: [3, 4, 5, 6] },
      'vec4(p, 0.3)',
      (point) => [...point, 0.3],
    ],
  ])('%j of %s is `at` of each hit', async (recipe, argument, positionOf) => {
    const noise = createNoise(recipe);
    const objects = [{ shape: 'sphere', material: { emission: `noise(${argument})` } }];
    const cells = onUnitSphere(await frontView({ noise: recipe, objects }, { size: 31 }), 0.8);
    expect(
      worstGap(
        cells.map(({ value }) => value),
        cells.map(({ point }) => noise.at(...positionOf(point), ...point)),
      ),
    ).toBeLessThan(1e-4);
  });

  test('a noise whose mean is not 0 fades to that mean', async () => {
    const view = (antialias) =>
      frontView({
        noise: { preset: 'cellular', antialias },
        objects: [{ ...WALL, material: { emission: 'fbm(97.3 * p + 0.2, 2)' } }],
      });
    const [faded, plain] = [await view(true), await view(false)].map((cells) => cells.map(({ value }) => value));
    expect([deviation(faded), mean(faded) / mean(plain)]).toEqual([expect.closeTo(0, 6), expect.closeTo(1, 1.2)]);
  });
});
