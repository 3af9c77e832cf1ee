import { describe, expect, test } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { dot, finiteGradient, firstRoot, largest, scale, subtract, unit, worstGap } from '../helpers/numbers.js';
import { frontView, renderScene, sceneOf } from '../helpers/scenes.js';

const improved = createNoise('improved');
const standard = createNoise('projected-even');
const twin = createNoise({ preset: 'projected-even', projection: 'none' });

/** No case displaces this far, so beyond it the sign is that of the base shape. */
const SHELL = 0.3;

/** `Math.hypot` would take most of the time of the dense steps. */
const length = (x, y, z = 0) => Math.sqrt(x * x + y * y + z * z);
const boxField = (x, y, z = -Infinity) =>
  length(Math.max(x, 0), Math.max(y, 0), Math.max(z, 0)) + Math.min(Math.max(x, y, z), 0);
const pastCube = (x, y, z, reach) => Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) - reach;
const superquadricField =
  ([first, second]) =>
  (x, y, z) => {
    // The shape is within the unit cube, so far from that no powers are needed to know that a point is outside.
    const gap = pastCube(x, y, z, 1);
    if (gap > SHELL) return gap;
    const across = Math.abs(x) ** (2 / second) + Math.abs(z) ** (2 / second);
    return (across ** (second / first) + Math.abs(y) ** (2 / first)) ** (first / 2) - 1;
  };
const cube = (reach) => [
  [-reach, -reach, -reach],
  [reach, reach, reach],
];

const sphere = (x, y, z) => length(x, y, z) - 1;
const torus = (x, y, z) => length(length(x, z) - 0.8, y) - 0.3;
const block = (x, y, z) => boxField(Math.abs(x) - 0.8, Math.abs(y) - 0.5, Math.abs(z) - 0.6);
const cylinder = (x, y, z) => boxField(length(x, z) - 0.7, Math.abs(y) - 0.6);
const cut = (field, reach) => (x, y, z) => Math.max(field(x, y, z), pastCube(x, y, z, reach));
const displace =
  (field, height) =>
  (...point) => {
    const base = field(...point);
    return Math.abs(base) > SHELL ? base : base - height(point, unit(finiteGradient(field, point, 1e-5)));
  };

/** A turn of 30° about x and then 40° about y, undone. */
const ROTATE = [30, 40, 0];
const [sineX, cosineX, sineY, cosineY] = [30, 40].flatMap((degrees) =>
  [Math.sin, Math.cos].map((wave) => wave((degrees * Math.PI) / 180)),
);
function toObject(x, y, z) {
  const depth = sineY * x + cosineY * z;
  return [cosineY * x - sineY * z, cosineX * y + sineX * depth, cosineX * depth - sineX * y];
}

const CASES = [
  ['sphere', { shape: 'sphere' }, sphere],
  ['box', { shape: 'box', size: [1.6, 1, 1.2] }, block],
  ['rounded box', { shape: 'box', size: [2, 1.4, 1.6], rounding: 0.2 }, (...point) => block(...point) - 0.2],
  ['cylinder', { shape: 'cylinder', radius: 0.7, height: 1.2 }, cylinder],
  [
    'rounded cylinder',
    { shape: 'cylinder', radius: 0.8, height: 1.4, rounding: 0.1 },
    (...point) => cylinder(...point) - 0.1,
  ],
  ['torus', { shape: 'torus', radius: 0.8, tube: 0.3 }, torus],
  ...[
    [0.1, 0.1],
    [0.3, 1],
    [1, 1],
    [1.5, 0.5],
    [2, 2],
    [3, 3],
    [0.1, 3],
    [3, 0.1],
  ].map((exponents) => [
    `superquadric ${exponents}`,
    { shape: 'superquadric', exponents },
    superquadricField(exponents),
  ]),
  [
    'displaced sphere',
    { shape: 'sphere', displace: '0.1 * noise(4 * p)' },
    displace(sphere, (p, n) => 0.1 * standard.at(...scale(p, 4), ...n)),
  ],
  [
    'sphere under stretched noise',
    { shape: 'sphere', displace: '0.05 * noise(p * vec3(2, 9, 4))' },
    displace(sphere, (p, n) => 0.05 * standard.at(...scale(p, [2, 9, 4]), ...scale(n, [1 / 2, 1 / 9, 1 / 4]))),
  ],
  [
    'displaced torus',
    { shape: 'torus', radius: 0.8, tube: 0.3, displace: '0.05 * noise(6 * p)' },
    displace(torus, (p, n) => 0.05 * standard.at(...scale(p, 6), ...n)),
  ],
  [
    'displaced plane',
    { shape: 'plane', displace: '0.1 * solid(2 * p)' },
    (x, y, z) => y - 0.1 * improved.at(2 * x, 2 * y, 2 * z),
  ],
  [
    'displaced box',
    { shape: 'box', size: [1.6, 1, 1.2], displace: '0.1 * noise(3 * p)' },
    displace(block, (p) => 0.1 * twin.at(...scale(p, 3))),
  ],
  [
    'shrunken cylinder',
    { shape: 'cylinder', radius: 0.7, height: 1.2, displace: -0.2 },
    (...point) => cylinder(...point) + 0.2,
  ],
  ['swelling sphere', { shape: 'sphere', displace: '0.15 * dot(p, p)' }, displace(sphere, (p) => 0.15 * dot(p, p))],
  [
    'displaced smooth superquadric',
    { shape: 'superquadric', exponents: [0.4, 0.8], displace: '0.06 * noise(4 * p)' },
    displace(superquadricField([0.4, 0.8]), (p, n) => 0.06 * standard.at(...scale(p, 4), ...n)),
  ],
  [
    'displaced pinched superquadric',
    { shape: 'superquadric', exponents: [2.5, 2.5], displace: '0.1 * solid(5 * p)' },
    displace(superquadricField([2.5, 2.5]), (p) => 0.1 * improved.at(...scale(p, 5))),
  ],
  ['steep field', { shape: 'implicit', field: '1000 * (length(p) - 1)', bounds: cube(1) }, sphere],
  ['shallow field in wide bounds', { shape: 'implicit', field: '0.001 * (length(p) - 1)', bounds: cube(100) }, sphere],
  [
    'quartic',
    { shape: 'implicit', field: 'dot(pow(2.6 * p, 4) - 5 * pow(2.6 * p, 2), vec3(1)) + 11.8', bounds: cube(1.2) },
    (...point) => point.reduce((total, part) => total + (2.6 * part) ** 4 - 5 * (2.6 * part) ** 2, 11.8),
  ],
  ['field with a pole', { shape: 'implicit', field: '1 - 1 / dot(p, p)', bounds: cube(1.5) }, sphere],
  [
    'repeated field',
    { shape: 'implicit', field: 'length(mod(p, 0.7) - 0.35) - 0.25', bounds: cube(0.7) },
    cut((...point) => Math.hypot(...point.map((part) => part - 0.7 * Math.floor(part / 0.7) - 0.35)) - 0.25, 0.7),
  ],
  [
    'noise cut by its bounds',
    { shape: 'implicit', field: 'noise(2 * p)', bounds: cube(0.7) },
    cut((x, y, z) => twin.at(2 * x, 2 * y, 2 * z), 0.7),
  ],
];

describe.each(CASES)('%s', (_, object, field) => {
  const view = (emission) =>
    frontView(
      {
        noise: 'projected-even',
        noises: { solid: 'improved' },
        objects: [{ ...object, rotate: ROTATE, material: { emission } }],
      },
      { size: 36, view: 3 },
    );

  test('is hit where its equation first changes sign, with the normal of that equation', async () => {
    const [places, normals] = [await view('p + 10'), await view('n')];
    let hits = 0;
    for (const [i, { x, y, color }] of places.entries()) {
      const pointAt = (distance) => toObject(x, y, 6 - distance);
      const distance = firstRoot((t) => field(...pointAt(t)), 0.5, 12, 1500);
      const point = subtract(color, [10, 10, 10]);
      if (color[0] === 0) {
        expect(distance, `a hole at ${x}, ${y}`).toBeUndefined();
        continue;
      }
      // The tracer may find a sliver that the dense steps pass over, but only if it is really there.
      const found = dot(subtract(point, pointAt(0)), subtract(pointAt(1), pointAt(0)));
      expect(found, `a farther hit at ${x}, ${y}`).toBeLessThan((distance ?? Infinity) + 1e-3);
      const slope = finiteGradient(field, point, 1e-5);
      expect(Math.abs(field(...point)) / Math.hypot(...slope), `off the surface at ${x}, ${y}`).toBeLessThan(2e-5);
      expect(dot(unit(slope), normals[i].color)).toBeGreaterThan(0.999);
      hits++;
    }
    expect(hits).toBeGreaterThan(40);
  });
});

test.each(
  [0.1, 0.25, 0.5, 1, 1.5, 2, 2.5, 3].flatMap((value) => [
    [value, value],
    [value, 3.1 - value],
  ]),
)('the outline of superquadric [%d, %d] follows its equation', async (first, second) => {
  const exponents = [first, Math.min(3, Math.max(0.1, second))];
  // From the front the outline is the section z = 0, and from above it is y = 0.
  for (const [rotate, power] of [
    [[0, 0, 0], 2 / exponents[0]],
    [[90, 0, 0], 2 / exponents[1]],
  ]) {
    const cells = await frontView(
      { objects: [{ shape: 'superquadric', exponents, rotate, material: { emission: 1 } }] },
      { size: 150 },
    );
    const level = ({ x, y }) => (Math.abs(x) ** power + Math.abs(y) ** power) ** (1 / power) - 1;
    expect(cells.filter((cell) => Math.abs(level(cell)) > 1e-3 && cell.value !== Number(level(cell) < 0))).toEqual([]);
  }
});

test('a shell a ten-thousandth thick has no holes', async () => {
  const cells = await frontView(
    {
      objects: [
        { shape: 'implicit', field: 'abs(length(p) - 1) - 0.00005', bounds: cube(1.1), material: { emission: 'p.z' } },
      ],
    },
    { size: 100 },
  );
  const inside = cells.filter(({ x, y }) => Math.hypot(x, y) < 0.99);
  expect(
    largest(inside.map(({ x, y, value }) => Math.abs(value - Math.sqrt(1.00005 ** 2 - x * x - y * y)))),
  ).toBeLessThan(1e-3);
});

test('the walls of a stepped field have their own normals', async () => {
  const stairs = { shape: 'implicit', field: 'p.y + floor(2 * p.z) / 2', bounds: cube(2), material: { emission: 'n' } };
  for (const { color } of await frontView({ objects: [stairs] }, { size: 8 }))
    expect(worstGap(color, [0, 0, 1])).toBeLessThan(1e-6);
});

test.each(['sphere', 'box', 'cylinder', 'superquadric', 'icosphere'])(
  'a %s is seen and lit from inside',
  async (shape) => {
    const image = await renderScene({
      image: { width: 16, height: 16, samples: 1 },
      camera: { position: [0, 0.1, 0.2], target: [0, 0, -1], fov: 120 },
      lights: [{ type: 'point', position: [0, 0, 0], intensity: 3 }],
      objects: [{ shape }],
    });
    expect(image.pixels).toHaveLength(3 * 16 * 16);
    expect(Math.min(...image.pixels)).toBeGreaterThan(0.1);
  },
);

test('scale, rotate and translate apply in that order', async () => {
  const object = {
    shape: 'box',
    size: 1,
    scale: [1.6, 0.4, -1],
    rotate: [0, 0, 90],
    translate: [0.5, 0.2, 0],
    material: { emission: 'p.x + 1' },
  };
  for (const { x, y, value } of await frontView({ objects: [object] })) {
    expect(value).toBeCloseTo(Math.abs(x - 0.5) < 0.2 && Math.abs(y - 0.2) < 0.8 ? (y - 0.2) / 1.6 + 1 : 0, 5);
  }
});

test('rays that run out of steps are counted', async () => {
  // The bounds cannot see that the two terms cancel, so no step can be proved free.
  const field = 'sin(1e5 * p.z) - sin(1e5 * p.z) + 1e-3';
  const { image } = await frontView(
    {
      objects: [
        {
          shape: 'implicit',
          field,
          bounds: [
            [-0.01, -0.01, -1],
            [0.01, 0.01, 1],
          ],
        },
      ],
    },
    { size: 2, view: 0.01, expectClean: false },
  );
  expect(image.unresolvedRays).toBe(4);
});

test.each([
  [{ shape: 'sphere', displace: '0.1 * noise(p)' }, undefined],
  [{ shape: 'icosphere', displace: '0.1 * noise(p + noise(p))' }, undefined],
  [{ shape: 'box', displace: '0.1 * solid(p)' }, undefined],
  [{ shape: 'box', rounding: 0.4, displace: '0.1 * noise(p)' }, undefined],
  [{ shape: 'box', rounding: 0.01, displace: '0.1 * noise(p)' }, 'creases'],
  [{ shape: 'cylinder', displace: '0.1 * noise(p)' }, 'creases'],
  [{ shape: 'superquadric', exponents: [2, 1], displace: '0.1 * noise(p)' }, 'creases'],
  [{ shape: 'sphere', displace: '0.1 * noise(abs(p))' }, 'warped'],
  [{ shape: 'implicit', field: 'noise(p)', bounds: cube(1) }, 'no normal'],
])('%j tells of a solid twin: %s', (object, cause) => {
  const { notices } = sceneOf({ noise: 'projected-even', noises: { solid: 'improved' }, objects: [object] });
  expect(notices).toEqual(cause ? [expect.stringMatching(new RegExp(`^objects\\[0\\].*solid twin.*${cause}`))] : []);
});
