import { group } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { expectNear, integral } from '../helpers/media.js';
import { add, along, dot, largest, mean, scale, subtract, times, unit } from '../helpers/numbers.js';
import { frontView, onUnitSphere, pixelAt, renderScene, WALL } from '../helpers/scenes.js';

const sun = (from, more) => ({ type: 'sun', from, intensity: Math.PI, ...more });
const worstError = (cells, expected) => largest(cells.map((cell) => Math.abs(cell.value - expected(cell))));

describe('a Lambertian sphere matches its closed form', () => {
  const toSun = unit([-1, 2, 1.5]);
  test.each([
    [{ shape: 'sphere' }, 1e-5],
    [{ shape: 'superquadric' }, 1e-4],
    [{ shape: 'icosphere', subdivisions: 6 }, 0.005],
  ])('as %j under a sun', async (object, tolerance) => {
    const cells = await frontView(
      { lights: [sun(toSun, { intensity: 2 })], objects: [{ ...object, material: { color: 0.7 } }] },
      { size: 96 },
    );
    expect(
      worstError(onUnitSphere(cells), ({ point }) => (0.7 / Math.PI) * 2 * Math.max(0, dot(point, toSun))),
    ).toBeLessThan(tolerance);
  });

  test('under a coloured point light', async () => {
    const position = [2, 1, 3];
    const cells = await frontView({
      lights: [{ type: 'point', position, intensity: 20, color: [0.5, 1, 1] }],
      objects: [{ shape: 'sphere', material: { color: 0.7, emission: 0.1 } }],
    });
    const expected = ({ point }) => {
      const offset = subtract(position, point);
      return 0.1 + ((0.7 / Math.PI) * 10 * Math.max(0, dot(point, unit(offset)))) / dot(offset, offset);
    };
    expect(worstError(onUnitSphere(cells), expected)).toBeLessThan(1e-5);
  });

  test('when stretched into an ellipsoid', async () => {
    const cells = await frontView({
      lights: [sun(toSun)],
      objects: [{ shape: 'sphere', scale: [1, 1, 0.3], material: { color: 1 } }],
    });
    expect(
      worstError(onUnitSphere(cells), ({ point }) => Math.max(0, dot(unit(scale(point, [1, 1, 1 / 0.3])), toSun))),
    ).toBeLessThan(1e-4);
  });
});

test('a perspective camera has a vertical field of view, with x to the right and y up', async () => {
  const image = await renderScene({
    image: { width: 8, height: 4, samples: 1 },
    camera: { position: [0, 0, 3], target: [0, 0, 0], fov: 90 },
    objects: [{ ...WALL, material: { color: 0, emission: ['p.x', '-p.z', 0] } }],
  });
  const [x, y] = pixelAt(image, 7, 0);
  expect([x, y]).toEqual([expect.closeTo(3 * 1.75, 5), expect.closeTo(3 * 0.75, 5)]);
});

test.each([
  [16, 9],
  [9, 16],
])('with no camera or lights, objects are framed and lit at %d:%d', async (across, down) => {
  const objects = [
    { shape: 'sphere', radius: 30, translate: [500, 0, 0] },
    { shape: 'box', size: 20, translate: [560, 40, 0] },
  ];
  const image = await renderScene({ image: { width: 4 * across, height: 4 * down, samples: 1 }, objects });
  const isObject = (x, y) => pixelAt(image, x, y)[0] !== image.pixels[0];
  expect(times(image.width, (x) => isObject(x, 0) || isObject(x, image.height - 1))).not.toContain(true);
  expect(times(image.height, (y) => isObject(0, y) || isObject(image.width - 1, y))).not.toContain(true);
  expect(image.pixels.filter((value) => value > 0.2).length / image.pixels.length).toBeGreaterThan(0.04);
});

describe('soft lights', () => {
  const wall = { ...WALL, material: { color: 1 } };
  const options = { size: 4, view: 1e-3, samples: 1024 };

  test.each([
    sun([0, 0, 1], { angle: 90 }),
    sun([0, 0, 1], { angle: 0.01 }),
    { type: 'point', position: [0, 0, 2], intensity: 4 * Math.PI, radius: 1.5 },
  ])('%j gives the irradiance it states', async (light) => {
    expect(worstError(await frontView({ lights: [light], objects: [wall] }, options), () => 1)).toBeLessThan(1e-3);
  });

  test('a ball hides the share of a sun that its own disc covers', async () => {
    // The ball is behind the camera, and its angular radius has a sine of ¼ against the sun's ½.
    const objects = [wall, { shape: 'sphere', radius: 2.5, translate: [0, 0, 10] }];
    expect(
      worstError(await frontView({ lights: [sun([0, 0, 1], { angle: 60 })], objects }, options), () => 0.75),
    ).toBeLessThan(0.003);
  });

  test('an object behind a point light casts no shadow', async () => {
    const objects = [
      wall,
      { shape: 'torus', rotate: [0, 0, 90], translate: [0, 0, 9] },
      { shape: 'icosphere', subdivisions: 1, translate: [0, 0, 12] },
    ];
    const lights = [{ type: 'point', position: [0, 0, 7.5], intensity: 7.5 ** 2 * Math.PI }];
    expect(worstError(await frontView({ lights, objects }, { size: 4, view: 1e-3 }), () => 1)).toBeLessThan(1e-4);
  });
});

describe('gloss', () => {
  test('a metal follows the GGX formula', async () => {
    const [toSun, toViewer, alpha] = [unit([1, 1, 2]), [0, 0, 1], 0.5 ** 2];
    const cells = await frontView({
      lights: [sun(toSun, { intensity: 1 })],
      objects: [{ shape: 'sphere', material: { color: 0.6, metallic: 1, roughness: 0.5 } }],
    });
    const halfway = unit(add(toSun, toViewer));
    const lambda = (cosine) => (Math.sqrt(1 + alpha ** 2 * (1 / cosine ** 2 - 1)) - 1) / 2;
    const expected = ({ point }) => {
      if (dot(point, toSun) <= 0) return 0;
      const distribution = alpha ** 2 / (Math.PI * (dot(point, halfway) ** 2 * (alpha ** 2 - 1) + 1) ** 2);
      const fresnel = 0.6 + 0.4 * (1 - dot(halfway, toViewer)) ** 5;
      return (distribution * fresnel) / (1 + lambda(dot(point, toSun)) + lambda(point[2])) / (4 * point[2]);
    };
    // Further bounces scale the lobe by a factor that depends on the view alone, so a ring of the ball has one factor.
    const lit = onUnitSphere(cells).filter((cell) => expected(cell) > 0.02);
    const rings = [...group(lit, ({ point }) => point[2].toFixed(6)).values()];
    const gainsOn = (ring) => ring.map((cell) => cell.value / expected(cell));
    expect(largest(rings.map((ring) => largest(gainsOn(ring)) - Math.min(...gainsOn(ring))))).toBeLessThan(1e-4);
    const singleAlbedo = (cosine) => {
      const view = [Math.sqrt(1 - cosine ** 2), 0, cosine];
      const lobe = (polar, turn) => {
        const light = [Math.sin(polar) * Math.cos(turn), Math.sin(polar) * Math.sin(turn), Math.cos(polar)];
        const facets = alpha ** 2 / (Math.PI * (unit(add(view, light))[2] ** 2 * (alpha ** 2 - 1) + 1) ** 2);
        return (Math.sin(polar) * facets) / (1 + lambda(light[2]) + lambda(cosine)) / (4 * cosine);
      };
      return 2 * integral((polar) => integral((turn) => lobe(polar, turn), 0, Math.PI, 60), 0, Math.PI / 2, 100);
    };
    for (const ring of rings.filter((_, i) => i % 8 === 0))
      expectNear(gainsOn(ring)[0], 1 + 0.6 * (1 / singleAlbedo(ring[0].point[2]) - 1), 0.005);
  });

  test.each([0.4, 1])('white paint of roughness %d is white under an even sky', async (roughness) => {
    // Two half-spheres of sun make an even sky of radiance 1.
    const lights = [1, -1].map((side) => sun([0, 0, side], { angle: 180 }));
    const cells = onUnitSphere(
      await frontView(
        { lights, objects: [{ shape: 'sphere', material: { color: 1, roughness } }] },
        { size: 12, samples: 2048 },
      ),
      0.82,
    );
    expect(largest(cells.map(({ value }) => Math.abs(value - 1)))).toBeLessThan(0.01);
  });
});

describe('bump', () => {
  test('tilts the normal against the slope of the height, with the projection held fixed', async () => {
    const [noise, toSun] = [createNoise('projected-even'), unit([1, 1, 3])];
    const cells = await frontView({
      noise: { preset: 'projected-even', antialias: false },
      lights: [sun(toSun)],
      objects: [{ shape: 'sphere', material: { color: 1, bump: '0.03 * noise(7.9 * p)' } }],
    });
    const expected = ({ point }) => {
      const slope = scale(noise.gradient(...scale(point, 7.9), ...point), 0.03 * 7.9);
      return dot(unit(subtract(point, along(slope, point, -dot(slope, point)))), toSun);
    };
    expect(worstError(onUnitSphere(cells, 0.55), expected)).toBeLessThan(1e-4);
  });

  const rough = { shape: 'sphere', material: { color: 1, bump: '0.2 * noise(8 * p)' } };

  test('leaves no black patches when lit from the camera', async () => {
    const cells = await frontView({ lights: [sun([0, 0, 1])], objects: [rough] }, { size: 128 });
    expect(onUnitSphere(cells).length).toBeGreaterThan(8000);
    expect(onUnitSphere(cells).filter(({ value, point }) => value < 0.15 * point[2])).toEqual([]);
  });

  test('fades to black at the shadow terminator, with no edge', async () => {
    const cells = await frontView({ lights: [sun([1, 0, 0])], objects: [rough] }, { size: 200 });
    // The fade allows 5/4 of the smooth cosine, over the cosine of the bump's tilt.
    const noise = createNoise();
    const slopes = onUnitSphere(cells).map(({ point }) => Math.hypot(...noise.gradient(...scale(point, 8), ...point)));
    const steepest = 1.25 * Math.hypot(1, 0.2 * 8 * largest(slopes));
    expect(onUnitSphere(cells).filter(({ value, x }) => value > steepest * Math.max(x, 0))).toEqual([]);
    expect(largest(cells.filter(({ x }) => x < 0.01).map(({ value }) => value))).toBeLessThan(0.03);
    expect(largest(cells.map(({ value }) => value))).toBeGreaterThan(0.9);
  });
});

test('a coarse smooth mesh does not shadow its own lit side', async () => {
  const toSun = unit([1, 0.3, 0.2]);
  const cells = await frontView(
    { lights: [sun(toSun)], objects: [{ shape: 'icosphere', subdivisions: 2, material: { color: 1 } }] },
    { size: 96 },
  );
  expect(worstError(onUnitSphere(cells, 0.9), ({ point }) => Math.max(0, dot(point, toSun)))).toBeLessThan(0.04);
});

test.each([
  [1e-4, 0],
  [1e4, 0],
  [1, 1e5],
])('the picture is the same at scale %d, %d units from the origin', async (size, offset) => {
  const sceneAt = (factor, shift) => ({
    image: { width: 96, height: 40, samples: 1 },
    camera: { position: [shift, 2 * factor, 8 * factor], target: [shift, 0, 0] },
    objects: ['sphere', 'torus', 'icosphere', 'box', 'plane'].map((shape, i) => ({
      shape,
      scale: factor,
      translate: [shift + (i - 1.5) * 2.2 * factor, shape === 'plane' ? -factor : 0, 0],
    })),
  });
  const [plain, moved] = [await renderScene(sceneAt(1, 0)), await renderScene(sceneAt(size, offset))];
  expect(mean([...plain.pixels].map((value, i) => Math.abs(value - moved.pixels[i])))).toBeLessThan(2e-4);
});
