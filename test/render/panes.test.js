import { describe, expect, test } from 'vitest';
import { errorsOf, floorView, underLamp } from '../helpers/floors.js';
import { globe, objOf } from '../helpers/meshes.js';
import { add, along, dot, mean, scale, subtract, times, unit } from '../helpers/numbers.js';

const GLASS = { transmission: 1 };
const BOUNDS = [
  [-1, -1, -1],
  [1, 1, 1],
];
const paneAt = (height, material = GLASS) => ({
  shape: 'box',
  size: [4000, 0.05, 4000],
  translate: [0, height, 0],
  material,
});

/** Fresnel's equations for unpolarised light, and Stokes's formula for a pile of plates. */
function transmittance(cosine, plates = 1) {
  const inside = Math.sqrt(1 - (1 - cosine ** 2) / 2.25);
  const reflectance =
    (((cosine - 1.5 * inside) / (cosine + 1.5 * inside)) ** 2 +
      ((1.5 * cosine - inside) / (1.5 * cosine + inside)) ** 2) /
    2;
  return (1 - reflectance) / (1 + (2 * plates - 1) * reflectance);
}

/** A floor so dark that its light does not come back, and so is scaled to white. */
async function darkFloor({ objects, image, ...scene }, options) {
  const dark = { shape: 'plane', translate: [0, 0.001, 0], material: { color: 0.01 } };
  const cells = await floorView({ ...scene, image: { bounces: 16, ...image }, objects: [dark, ...objects] }, options);
  return cells.map(({ point, value }) => ({ point, value: 100 * value }));
}

function expectClean(cells, truthAt, mostError = 0.1) {
  const { error, ratio } = errorsOf(cells, truthAt);
  expect(error).toBeLessThan(mostError);
  expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
}

describe.each(['sharp', 'soft'])('with %s caustics', (caustics) => {
  test.each([
    [1, 0, 1],
    [0.5, 0, 1],
    [0.3, 2, 1],
    [0.7, 20, 2],
  ])('a sun at a cosine of %d and %d° wide shines evenly through %d panes', async (cosine, angle, plates) => {
    const lights = [{ type: 'sun', from: [Math.sqrt(1 - cosine ** 2), cosine, 0], intensity: Math.PI, angle }];
    const objects = [paneAt(1), paneAt(1.2)].slice(0, plates);
    expectClean(
      await darkFloor({ image: { caustics }, lights, objects }),
      () => cosine * transmittance(cosine, plates),
    );
  });

  const center = [0.3, 2, 0];
  const LAMPS = {
    point: { lights: [{ type: 'point', position: center, intensity: 1 }], objects: [] },
    'soft point': { lights: [{ type: 'point', position: center, intensity: 1, radius: 0.2 }], objects: [] },
    emitter: {
      objects: [{ shape: 'icosphere', scale: 0.05, translate: center, material: { emission: 400 / Math.PI } }],
    },
  };

  test.each(Object.keys(LAMPS))('a %s lamp shines through a pane, and out of a shell', async (name) => {
    const { lights, objects } = LAMPS[name];
    const slant = (point) => transmittance(Math.cbrt(4 * Math.PI * underLamp(center, point)));
    expectClean(
      await darkFloor({ image: { caustics }, lights, objects: [...objects, paneAt(1)] }),
      (point) => slant(point) * underLamp(center, point),
      0.15,
    );
    const shell = {
      shape: 'implicit',
      field: 'abs(length(p) - 0.5) - 0.02',
      bounds: BOUNDS,
      translate: center,
      material: GLASS,
    };
    const { error, ratio } = errorsOf(
      await darkFloor({ lights, objects: [...objects, shell], image: { caustics, bounces: 16 } }),
      (point) => underLamp(center, point),
    );
    expect(error).toBeLessThan(0.2);
    // A black emitter at the middle takes back all that the shell reflects.
    expect(Math.abs(ratio - (name === 'emitter' ? transmittance(1) : 1))).toBeLessThan(0.01);
  });

  test.each([
    ['a pane', [paneAt(1)]],
    [
      'a shell',
      [
        {
          shape: 'implicit',
          field: 'abs(length(p) - 0.7) - 0.03',
          bounds: BOUNDS,
          translate: [0, 0.8, 0],
          material: GLASS,
        },
      ],
    ],
    [
      'a ball and a cube',
      [
        { shape: 'sphere', scale: 0.4, translate: [-0.5, 0.5, 0], material: GLASS },
        { shape: 'box', size: 0.7, translate: [0.5, 0.5, 0], material: GLASS },
      ],
    ],
    ['a mirror', [{ shape: 'sphere', translate: [0, 1.05, 0], material: { metallic: 1, color: 1, roughness: 0 } }]],
  ])('in a furnace that is sampled as a light, a white floor under %s stays white', async (_, objects) => {
    const lights = [{ type: 'point', position: [0, 0, 0], radius: 400, intensity: Math.PI * 400 ** 2 }];
    const cells = await floorView({ lights, objects, image: { caustics, bounces: 64, samples: 64 } });
    expect(Math.abs(mean(cells.map(({ value }) => value)) - 1)).toBeLessThan(0.025);
  });
});

const SUN = [{ type: 'sun', from: [0, 1, 0], intensity: Math.PI }];

test('a pane tints the light, under the direct integrator too', async () => {
  const objects = [paneAt(1, { ...GLASS, color: 0.4 })];
  for (const image of [{}, { integrator: 'direct', bounces: undefined }])
    expectClean(await darkFloor({ lights: SUN, objects, image }), () => 0.4 * transmittance(1));
});

test('something opaque behind a pane still casts its shadow', async () => {
  const cells = await floorView({ lights: SUN, objects: [paneAt(1), paneAt(2, { color: 0.5 })] });
  expect(mean(cells.map(({ value }) => value))).toBe(0);
});

test.each([{ shape: 'sphere' }, { shape: 'mesh', file: 'a.obj' }])(
  'a solid $shape is a lens, and no pane',
  async (ball) => {
    const objects = [{ ...ball, scale: 2, translate: [0, 3, 0], material: GLASS }];
    const cells = await floorView({ lights: SUN, objects, files: { 'a.obj': objOf(globe(24)) } });
    expect(mean(cells.map(({ value }) => value))).toBeLessThan(0.005);
  },
);

test('a soft caustic comes to its true brightness as the samples grow', async () => {
  const [CENTER, VIEW, RADIUS] = [[0, 1.5, 0], 0.6, (5 * Math.PI) / 180];
  const refracted = (direction, normal, eta) => {
    const cosine = -dot(direction, normal);
    return add(scale(direction, 1 / eta), scale(normal, cosine / eta - Math.sqrt(1 - (1 - cosine ** 2) / eta ** 2)));
  };
  // Photons from the sun's disc go through the ball, and those that land in the view are counted.
  const landed = times(100_000, (i) => {
    const [area, turn, slant, around] = [0.8566749, 0.7338919, 0.6287067, 0.5385973].map((step) => (i * step) % 1);
    const onDisc = (share, angle) =>
      [Math.cos(2 * Math.PI * angle), 0, Math.sin(2 * Math.PI * angle)].map((part) => part * Math.sqrt(share));
    const entry = onDisc(area, turn).with(1, Math.sqrt(1 - area));
    const heading = unit(scale(onDisc(slant, around), RADIUS).with(1, -1));
    const cosine = -dot(heading, entry);
    const inside = refracted(heading, entry, 1.5);
    const exit = along(entry, inside, -2 * dot(inside, entry));
    const leaving = refracted(inside, scale(exit, -1), 1 / 1.5);
    const start = add(exit, CENTER);
    const [x, , z] = subtract(start, scale(leaving, start[1] / leaving[1]));
    const surface = (2 * transmittance(cosine)) / (1 + transmittance(cosine));
    return Math.max(Math.abs(x), Math.abs(z)) < VIEW / 2 ? (surface ** 2 * cosine) / entry[1] : 0;
  });
  const truth = (Math.PI * mean(landed)) / VIEW ** 2;
  const scene = {
    lights: [{ ...SUN[0], angle: 10 }],
    objects: [{ shape: 'sphere', translate: CENTER, material: GLASS }],
  };
  const shares = [];
  for (const [samples, size] of [
    [16, 64],
    [256, 16],
    [4096, 6],
    [65_536, 4],
  ])
    shares.push(
      mean((await darkFloor({ ...scene, image: { samples } }, { size, view: VIEW })).map(({ value }) => value)) / truth,
    );
  expect(shares.toSorted((a, b) => a - b)).toEqual(shares);
  expect(Math.abs(shares.at(-1) - 1)).toBeLessThan(0.03);
});
