import { describe, expect, test } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { beam, colorOf, expectNear, integral, meanColor, picture, redOf } from '../helpers/media.js';
import { CUBE, globe, objOf } from '../helpers/meshes.js';
import { seededRandom } from '../helpers/numbers.js';
import { sceneOf, WALL } from '../helpers/scenes.js';

const soot = (density, more) => ({ density, color: 0, ...more });
const ball = (volume, more) => ({ shape: 'sphere', volume, ...more });
const CLOUD = '12 * smoothstep(0, 0.3, 0.7 - length(p) + 0.5 * fbm(2 * p, 3))';
const WHOLE_BALL = { type: 'orthographic', position: [0, 0, 6], target: [0, 0, 0], height: 1.4 };
const bounds = [
  [-1.3, -1.3, -1.3],
  [1.3, 1.3, 1.3],
];
const flipped = ({ points, faces }) => ({ points, faces: faces.map((face) => face.toReversed()) });
const files = { 'cube.obj': objOf(CUBE), 'inward.obj': objOf(flipped(CUBE)), 'globe.obj': objOf(globe(48)) };

describe('transmittance', () => {
  // Each is crossed from z = 1 to z = −1 by a ray near its middle.
  const SHAPES = {
    sphere: { shape: 'sphere' },
    box: { shape: 'box' },
    'rounded box': { shape: 'box', rounding: 0.3 },
    cylinder: { shape: 'cylinder' },
    superquadric: { shape: 'superquadric', exponents: [0.5, 0.5] },
    icosphere: { shape: 'icosphere', subdivisions: 4 },
    mesh: { shape: 'mesh', file: 'cube.obj' },
    'mesh that faces inwards': { shape: 'mesh', file: 'inward.obj' },
    'mesh with a seam': { shape: 'mesh', file: 'globe.obj' },
    'displaced mesh': { shape: 'icosphere', radius: 0.5, subdivisions: 4, displace: 0.5 },
    'displaced solid': { shape: 'sphere', radius: 0.5, displace: 0.5 },
    'field that its bounds cut': {
      shape: 'implicit',
      field: 'length(p.xy) - 1',
      bounds: [
        [-2, -2, -1],
        [2, 2, 1],
      ],
    },
    intersection: {
      shape: 'intersection',
      of: [
        { shape: 'box', size: [4, 4, 2] },
        { shape: 'sphere', radius: 2 },
      ],
    },
  };
  test.each(Object.keys(SHAPES))('a varying density in a %s follows the law of Beer and Lambert', async (name) => {
    const objects = [{ ...SHAPES[name], volume: soot('0.3 + 0.4 * p.z + p.z * p.z') }];
    expectNear(await redOf({ objects, files }), Math.exp(-0.6 - 2 / 3));
  });

  test.each([
    ['torus', { shape: 'torus', tube: 0.3 }, 1.2],
    ['hollow ball', { shape: 'difference', of: [{ shape: 'sphere' }, { shape: 'sphere', radius: 0.6 }] }, 0.8],
  ])('a ray leaves and enters a %s again', async (_, shape, inside) => {
    expectNear(await redOf({ objects: [{ ...shape, volume: soot(1) }] }), Math.exp(-inside));
  });

  test('density is for each object unit, under any transform', async () => {
    const objects = [
      { shape: 'box', scale: [0.1, 5, 3], rotate: [0, 90, 0], translate: [0, 1, -2], volume: soot('1 + p.x') },
    ];
    expectNear(await redOf({ objects }), Math.exp(-2));
  });

  test('a noise is solid, and no ray passes its bound', async () => {
    const noise = createNoise('improved');
    const random = seededRandom(5);
    for (let i = 0; i < 4; i++) {
      const [x, y] = [random(-0.9, 0.9), random(-0.9, 0.9)];
      const density = (z) => Math.max(0, 0.2 + 2 * noise.at(3 * x, 3 * y, 3 * z) + noise.at(11 * x, 11 * y, 11 * z));
      const objects = [{ shape: 'box', volume: soot('0.2 + 2 * noise(3 * p) + noise(11 * p)') }];
      expectNear(await redOf({ objects, noise: 'improved', camera: beam(x, y) }), Math.exp(-integral(density, -1, 1)));
    }
  });

  test('a thin sheet is not stepped over', async () => {
    const objects = [{ shape: 'box', volume: soot('250 * step(abs(p.z - 0.123), 0.002)') }];
    expectNear(await redOf({ objects }), Math.exp(-1));
  });

  test.each([
    ['a sheet', { size: 2 }, '5000 * step(abs(p.z - 0.123), 0.0001)', 1],
    ['a puff', { size: 100 }, '20 * exp(-400 * dot(p, p))', Math.sqrt(Math.PI)],
  ])('%s that is dense and far smaller than a cell keeps its depth', async (_, box, density, depth) => {
    const objects = [{ shape: 'box', ...box, volume: soot(density) }];
    expectNear(await redOf({ objects, image: { samples: 1024 } }), Math.exp(-depth));
  });

  test('overlapping volumes add their densities, and each keeps its emission', async () => {
    const objects = [
      { shape: 'box', volume: { density: 0.5, emission: [1, 0, 0] } },
      { shape: 'implicit', field: 'length(p) - 1', bounds, volume: { density: 1.5, emission: [0, 1, 0] } },
    ];
    const stopped = 1 - Math.exp(-4);
    expectNear(
      await colorOf({ objects, background: [0, 0, 10], image: { samples: 4096 } }),
      [stopped / 4, (3 * stopped) / 4, 10 * Math.exp(-4)],
      0.03,
    );
  });

  test('copies have their own index', async () => {
    const objects = [ball(soot('0.001 * index'), { copies: 40, translate: [0, 0, '-0.7 * index'] })];
    expectNear(await redOf({ objects }), Math.exp(-0.002 * 780));
  });

  test('world is the place in the scene', async () => {
    const objects = [-2, -5].map((z) => ({ shape: 'box', translate: [0, 0, z], volume: soot('-0.1 * world.z') }));
    expectNear(await redOf({ objects }), Math.exp(-1.4));
  });

  test.each(['sphere', 'mesh', 'rounded box'])('a %s may hold the camera and an object', async (name) => {
    const wall = { ...WALL, translate: [0, 0, -0.25], material: { emission: 1 } };
    const objects = [{ ...SHAPES[name], volume: soot(1.2) }, wall];
    expectNear(await redOf({ objects, files, background: 0, camera: beam(0, 0, 0.5) }), Math.exp(-0.9));
  });

  test('a far camera and a far volume lose nothing', async () => {
    const objects = [ball(soot('1 + p.z'), { translate: [3e3, 0, -2e3] }), { shape: 'sphere', translate: [3e3, 9, 0] }];
    expectNear(await redOf({ objects, camera: beam(3e3, 0, 6) }), Math.exp(-2));
  });

  test('with a material, the object keeps its surface', async () => {
    expect(await redOf({ objects: [ball(soot(1), { material: { emission: 0.25 } })] })).toBe(0.25);
    expectNear(await redOf({ objects: [ball(soot(0.5), { material: { transmission: 1, ior: 1 } })] }), Math.exp(-1));
  });
});

describe('light', () => {
  test.each(['path', 'direct'])(
    'an emitting ball gives emission × (1 − transmittance) under %s',
    async (integrator) => {
      const objects = [ball({ density: 0.8, emission: [2, 1, 0.5] })];
      const stopped = 1 - Math.exp(-0.8 * 2 * 0.8);
      const found = await colorOf({ objects, background: 0, camera: beam(0.6), image: { integrator } });
      expectNear(found, [2 * stopped, stopped, stopped / 2]);
    },
  );

  test.each([0, 0.8, -0.5])('a white cloud with anisotropy %d vanishes under an even sky', async (anisotropy) => {
    const objects = [ball({ density: `3 * ${CLOUD}`, anisotropy })];
    expectNear(await redOf({ objects, camera: WHOLE_BALL, image: { samples: 16 } }), 1, 0.002);
  });

  test('a very thick one vanishes too', async () => {
    expectNear(await redOf({ objects: [ball({ density: 100 })], camera: WHOLE_BALL }), 1);
  });

  test('a volume in glass gets all of a small sun', async () => {
    // White glass and a white volume absorb nothing, so the ball sends on all the light that its disc takes.
    const objects = [ball({ density: 2 }, { material: { transmission: 1, ior: 1.5 } })];
    const lights = [0, 1, 2].flatMap((axis) =>
      [-1, 1].map((sign) => ({
        type: 'sun',
        from: [0, 0, 0].with(axis, sign),
        intensity: (4 * Math.PI) / 6,
        angle: 1,
      })),
    );
    const scene = { objects, lights, background: 0, camera: WHOLE_BALL, image: { samples: 128 } };
    expectNear(await redOf(scene), 1, 0.15);
  });

  test('it vanishes inside a glowing shell too, whose light is sampled', async () => {
    const shell = { shape: 'icosphere', radius: 9, subdivisions: 1, material: { emission: 1 } };
    const objects = [ball({ density: CLOUD, anisotropy: 0.7 }), shell];
    expectNear(await redOf({ objects, background: 0, camera: WHOLE_BALL }), 1);
  });

  const phase = (g, cosine) => (1 - g * g) / (4 * Math.PI * (1 + g * g - 2 * g * cosine) ** 1.5);

  test.each([
    ['path', 0, 0],
    ['path', 0.6, 20],
    ['direct', -0.4, 0],
  ])('single scattering of a sun under %s, with anisotropy %d', async (integrator, anisotropy, angle) => {
    const objects = [{ shape: 'box', size: [50, 2, 2], volume: { density: 0.7, color: 0.5, anisotropy } }];
    const lights = [{ type: 'sun', from: [0, 1, 0], intensity: 10, angle: angle / 4 }];
    const found = await redOf({ objects, lights, background: 0, image: { integrator, bounces: 0 } });
    expectNear(found, 10 * 0.5 * phase(anisotropy, 0) * Math.exp(-0.7) * (1 - Math.exp(-1.4)));
  });

  test.each([0, 0.3])('single scattering of a lamp of radius %d inside the volume', async (radius) => {
    const objects = [ball({ density: 0.05, anisotropy: 0.5 }, { radius: 4 })];
    const lights = [{ type: 'point', position: [0, 2, 0], intensity: 100, radius }];
    const scattered = (z) => {
      const gap = Math.hypot(2, z);
      return (0.05 * Math.exp(-0.05 * (4 - z + gap - (2 * radius) / 3)) * phase(0.5, z / gap) * 100) / gap ** 2;
    };
    expectNear(await redOf({ objects, lights, background: 0, image: { bounces: 0 } }), integral(scattered, -4, 4));
  });

  test.each([
    ['a sun', { lights: [{ type: 'sun', from: [1, 0, 1], intensity: 3 }] }, []],
    ['an emissive object', {}, [{ shape: 'sphere', radius: 0.05, translate: [6, 0, 6], material: { emission: 1e4 } }]],
  ])('a volume shades %s', async (_, scene, lamps) => {
    const cloud = ball(soot('1.5 * (1 - dot(p, p))'), { translate: [2, 0, 2] });
    const [clear, shaded] = await Promise.all(
      [[], [cloud]].map((more) => redOf({ ...scene, background: 0, objects: [WALL, ...lamps, ...more] })),
    );
    expectNear(shaded / clear, Math.exp(-2));
  });
});

describe('fog', () => {
  const wall = { ...WALL, translate: [0, 0, -4], material: { emission: 1 } };

  test('even fog dims by distance', async () => {
    expectNear(await redOf({ objects: [wall], fog: { density: 0.1, color: 0 } }), Math.exp(-1));
  });

  test.each([
    [3, -0.4],
    [0, 0.3],
    [1, 0],
    [1, 1e-4],
    [900, -90],
  ])('fog thins with height, from y = %d at a slope of %d', async (y, slope) => {
    const camera = { position: [0, y, 6], target: [0, y + slope, 5], fov: 1e-4 };
    const density = slope < -10 ? 0.5 : 0.2;
    const depth = integral((run) => density * Math.exp(-(y + slope * run) / 2), 0, 10) * Math.hypot(1, slope);
    const objects = [{ ...wall, translate: [0, 7, -4] }];
    expectNear(await redOf({ objects, camera, fog: { density, height: 2, color: 0 } }), Math.exp(-depth));
  });

  test('fog that thins dims the sun, and even fog lets it in', async () => {
    const scene = { objects: [{ shape: 'plane' }], background: 0, lights: [{ type: 'sun', from: [0, 3, 4] }] };
    const camera = { position: [0, 1e-3, 0], target: [0, 0, 1e-3], fov: 1 };
    const [clear, thinning, even] = await Promise.all(
      [{ density: 0 }, { density: 0.2, height: 3 }, { density: 0.2 }].map((fog) =>
        redOf({ ...scene, camera, fog: { ...fog, color: 0 } }),
      ),
    );
    expectNear([thinning / clear, even / clear], [Math.exp(-1), 1]);
  });

  test.each([0, 0.2])('even fog dims a lamp of radius %d, however it is found', async (radius) => {
    const mirror = { ...WALL, material: { metallic: 1, roughness: 0.15 } };
    const scene = {
      objects: [mirror],
      background: 0,
      camera: beam(0, 0, 0.01),
      lights: [{ type: 'point', position: [0, 0, 5], radius }],
    };
    const [clear, dimmed] = await Promise.all(
      [0, 0.1].map((density) => redOf({ ...scene, fog: { density, color: 0 } })),
    );
    expectNear(dimmed / clear, Math.exp(-0.1 * (5 - 0.7 * radius)));
  });

  test.each([
    ['path', undefined],
    ['direct', 2],
  ])('under %s, with a height of %s, the halos of lamps need few samples', async (integrator, height) => {
    const places = [
      [0, 0.05, 2],
      [0.5, -0.2, -1],
    ];
    const densityAt = (y) => 0.05 * Math.exp(-y / (height ?? Infinity));
    const scattered = ([x, y, z]) =>
      integral(
        (along) => {
          const range = Math.hypot(x, y, along - z);
          const depth = densityAt(0) * (6 - along) + densityAt(y / 2) * range;
          return (densityAt(0) * Math.exp(-depth)) / (4 * Math.PI * range ** 2);
        },
        -4,
        6,
      );
    const found = await redOf({
      objects: [{ ...wall, material: { color: 0 } }],
      background: 0,
      lights: places.map((position) => ({ type: 'point', position, intensity: 1 })),
      fog: { density: 0.05, height, color: 1 },
      image: { integrator, samples: 64, bounces: 0 },
    });
    expectNear(found, scattered(places[0]) + scattered(places[1]));
  });

  test('even fog scatters a lamp as often as a wide volume does, and lets the sky in once', async () => {
    const medium = { density: 0.4, color: 0.7 };
    const lamp = { shape: 'sphere', radius: 2, translate: [0, 3, 4], material: { emission: 1 } };
    const scene = { objects: [lamp], background: 0, image: { samples: 1024 } };
    const wide = { shape: 'box', size: 400, volume: medium };
    expectNear(await redOf({ ...scene, fog: medium }), await redOf({ ...scene, objects: [lamp, wide] }));

    const lights = [{ type: 'point', position: [0, 3, 0], intensity: 1e-9 }];
    expectNear(await redOf({ lights, fog: medium, objects: [{ shape: 'sphere', translate: [0, 1e3, 0] }] }), 0.7);
  });

  test.each([undefined, 2])('white fog with a height of %s vanishes under an even sky', async (height) => {
    const objects = [{ shape: 'plane', translate: [0, -1, 0], material: { color: 1 } }, ball({ density: 2 })];
    const camera = { position: [0, 1, 6], target: [0, 0, 0] };
    expectNear(await redOf({ objects, camera, fog: { density: 0.2, height, color: 1 }, image: { samples: 64 } }), 1);
  });
});

describe('bad input', () => {
  test('a negative density counts as 0', async () => {
    expect(await redOf({ objects: [ball(soot(-3))], fog: { density: -1 } })).toBe(1);
    expectNear(await redOf({ objects: [ball(soot('2 * p.z'))] }), Math.exp(-1));
  });

  test('a density that is NaN is counted, and counts as 0', async () => {
    const image = await picture({ objects: [{ shape: 'box', volume: soot('1.5 * sqrt(p.z)') }] });
    expect(image.nonFiniteSamples).toBeGreaterThan(1000);
    expectNear(meanColor(image)[0], Math.exp(-1));
  });

  test('one that is NaN everywhere is not taken for a pole', async () => {
    const image = await picture({ objects: [ball(soot('sqrt(-1)'))], image: { samples: 4 } });
    expect([meanColor(image)[0], image.nonFiniteSamples > 0]).toEqual([1, true]);
  });

  test.each(['color', 'emission'])('%s that is NaN is counted', async (key) => {
    const image = await picture({ objects: [ball({ [key]: 'sqrt(p.z)' })] });
    expect(image.nonFiniteSamples).toBeGreaterThan(1000);
    expect(image.pixels.every(Number.isFinite)).toBe(true);
  });

  test.each(['1 / length(p)', '1 / (p.x - 0.3)', 'tan(3 * p.y)', '-log(abs(noise(p)))', '1 / 0'])(
    '%s has no bound',
    (density) => {
      expect(() => sceneOf(`objects:\n  - shape: sphere\n    volume:\n      density: ${density}`)).toThrow(
        /scene.yaml:4.*no finite bound.*Limit it/s,
      );
    },
  );

  test.each([
    ['a pole outside the shape', '0.1 / length(p - 0.9)', (z) => 0.1 / Math.hypot(0.9, 0.9, z - 0.9)],
    ['a pole that is limited', 'min(0.3 / length(p), 2)', (z) => Math.min(0.3 / Math.abs(z), 2)],
    ['a quotient that stays finite', '1 + p.z / length(p - vec3(0.2, 0, 0))', (z) => 1 + z / Math.hypot(0.2, z)],
    ['a bound that is only loose', '0.5 / (1 + p.z * p.z - p.z)', (z) => 0.5 / (1 + z * z - z)],
  ])('%s is taken', async (_, density, value) => {
    expectNear(await redOf({ objects: [ball(soot(density))] }), Math.exp(-integral(value, -1, 1)));
  });

  test.each(['1e30', '1e12 * step(0.5, p.z)', 'exp(200 * (0.5 - length(p)))'])(
    'a huge density of %s is opaque',
    async (density) => {
      expect(await redOf({ objects: [ball(soot(density))], image: { samples: 4 } })).toBe(0);
    },
  );

  test('a ray whose bounds stay far too high is given up and counted', async () => {
    const objects = [
      { shape: 'box', size: [0.01, 0.01, 9], volume: soot('1e9 * (noise(1e4 * p) - noise(1e4 * p + 1e-9) - 0.5)') },
    ];
    expect((await picture({ objects, image: { samples: 1 } })).unresolvedRays).toBe(64);
  });

  test.each([
    ['a box with no lid', { ...CUBE, faces: CUBE.faces.slice(1) }],
    ['a tube', { ...CUBE, faces: CUBE.faces.slice(2) }],
    ['a globe with one small hole', { ...globe(48), faces: globe(48).faces.toSpliced(2000, 1) }],
  ])('%s is refused as open', async (_, mesh) => {
    const scene = { files: { 'open.obj': objOf(mesh) }, objects: [{ shape: 'mesh', file: 'open.obj', volume: {} }] };
    await expect(picture(scene)).rejects.toThrow(/needs a closed mesh/);
  });

  test.each([
    [{ shape: 'plane', volume: {} }, /closed shape.*"fog"/],
    [{ shape: 'union', of: [ball({})] }, /Give the volume to the whole/],
    [ball({ density: 'n.y' }), /"n" has no value in a volume/],
    [ball({ anisotropy: 1 }), /anisotropy/],
    [{ shape: 'sphere', density: 2 }, /key of a volume/],
    [ball({ roughness: 1 }), /key of a material/],
  ])('%j is refused', (object, message) => {
    expect(() => sceneOf({ objects: [object] })).toThrow(message);
  });
});
