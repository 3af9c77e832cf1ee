import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PLYLoader } from 'three/examples/jsm/loaders/PLYLoader.js';
import { describe, expect, test } from 'vitest';
import { Vector } from '../../dist/field/vector.js';
import { collapseEdges } from '../../dist/geometry/meshing/collapse.js';
import { contour } from '../../dist/geometry/meshing/contour.js';
import { crossingsOf } from '../../dist/geometry/meshing/crossings.js';
import { coordinateOf, gridAround, indexOf, lengthOf } from '../../dist/geometry/meshing/grid.js';
import { Sampler } from '../../dist/geometry/meshing/sampling.js';
import { bake } from '../../dist/index.js';
import { finish } from '../../dist/support/work.js';
import { expectClosed, trianglesOfStl, volumeOf } from '../helpers/baking.js';
import { expectNear } from '../helpers/media.js';
import { CUBE, globe, objOf } from '../helpers/meshes.js';
import { cross, dot, largest, seededRandom, times } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

const { PI } = Math;
const within = (reach) => [-reach, reach].map((end) => [end, end, end]);

async function meshed(objects, options, extension = 'stl') {
  const warnings = [];
  const output = join(temporaryFolder(), `shape.${extension}`);
  const source = typeof objects === 'string' ? objects : { version: 2, objects: [objects].flat() };
  await bake(source, { output, triangles: 2000, onWarning: (text) => warnings.push(text), ...options });
  const bytes = readFileSync(output);
  return { bytes, warnings, triangles: extension === 'stl' ? trianglesOfStl(bytes) : undefined };
}

function fileOf(name, mesh) {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, objOf(mesh));
  return file;
}

test.each([
  ['a ball', { shape: 'sphere', radius: 2 }, (32 * PI) / 3, 2],
  ['a ring', { shape: 'torus', tube: 0.3 }, 2 * PI * PI * 0.09, 0],
  ['a mirrored cylinder', { shape: 'cylinder', scale: [-1, 0.5, 3], translate: [5, 0, 0] }, 3 * PI, 2],
  [
    'a displaced ball',
    { shape: 'sphere', displace: '0.3 * n.y * n.y' },
    ((4 * PI) / 3) * (1 + 0.3 + 0.27 / 5 + 0.027 / 7),
    2,
  ],
  [
    'a bored block',
    { shape: 'difference', of: [{ shape: 'box' }, { shape: 'cylinder', radius: 0.6, height: 3 }] },
    8 - 0.72 * PI,
    0,
  ],
  [
    'a hollow ball',
    { shape: 'difference', of: [{ shape: 'sphere' }, { shape: 'sphere', radius: 0.8 }] },
    (4 * PI * 0.488) / 3,
    4,
  ],
  ['a field that its bounds cut', { shape: 'implicit', field: 'length(p.xz) - 0.5', bounds: within(1) }, PI / 2, 2],
  [
    'a small thing in wide bounds',
    { shape: 'implicit', field: 'length(p - 3) - 0.1', bounds: within(100) },
    (0.004 * PI) / 3,
    2,
  ],
  [
    'a field that is NaN in half of space',
    { shape: 'implicit', field: 'length(p) - 1 + 0 * p.x + 1e-9 * sqrt(p.y)', bounds: within(2) },
    (2 * PI) / 3,
    2,
  ],
  ['a thin plate', { shape: 'box', size: [10, 0.01, 5] }, 0.5, 2],
  ['a simplified icosphere', { shape: 'icosphere' }, (4 * PI) / 3, 2],
])('%s is closed, and has its volume', async (_, object, volume, characteristic) => {
  const { triangles, warnings } = await meshed(object);
  expect([expectClosed(triangles), warnings]).toEqual([characteristic, []]);
  expect(triangles.length).toBeLessThanOrEqual(2000);
  expectNear(volumeOf(triangles), volume, 0.01);
});

test('a block that lies across the grid keeps its edges and corners exactly', async () => {
  const { triangles } = await meshed({ shape: 'union', of: [{ shape: 'box', size: [1, 2, 2], rotate: [20, 35, 50] }] });
  expect(triangles.length).toBe(12);
  expectNear(
    [volumeOf(triangles), ...triangles.flat().map((corner) => Math.hypot(...corner))],
    [4, ...times(36, () => 1.5)],
    1e-4,
  );
});

test('any pattern of inside points gives a closed, manifold mesh, however far it is simplified', () => {
  const position = Vector.input();
  const sampler = new Sampler(position.length().minus(1), position);
  const grid = gridAround({ low: [-1, -1, -1], high: [1, 1, 1] }, 6);
  for (let seed = 0; seed < 30; seed++) {
    const random = seededRandom(seed);
    const isInner = (i) =>
      grid.counts.every((count, axis) => indexOf(grid, i, axis) > 0 && indexOf(grid, i, axis) < count - 1);
    const inside = Uint8Array.from(times(lengthOf(grid), (i) => isInner(i) && random() < 0.2 + seed / 50));
    const surface = finish(contour(grid, inside, finish(crossingsOf(sampler, { grid, inside, moved: new Map() }))));
    const byNumber = ({ indices }) =>
      times(indices.length / 3, (triangle) => [...indices.subarray(3 * triangle, 3 * triangle + 3)]);
    const characteristic = expectClosed(byNumber(surface));
    expect(expectClosed(byNumber(finish(collapseEdges(surface, { triangles: 4, tolerance: 0 }))))).toBe(characteristic);
  }
});

test('blocks that meet along an edge stay manifold when welded by position', async () => {
  const of = [1, -1].map((side) => ({ shape: 'box', translate: [side, side, 0] }));
  const { triangles } = await meshed({ shape: 'union', of });
  expectClosed(triangles);
  expectNear(volumeOf(triangles), 16, 0.01);
});

test.each([0, 3000])('objects that touch, %d from the origin, stay manifold when welded by position', async (far) => {
  const place = [`${far} + 2 * mod(index, 2)`, '2 * floor(index / 2)', 0];
  const { triangles } = await meshed({ shape: 'mesh', file: fileOf('cube.obj', CUBE), copies: 4, translate: place });
  expect(expectClosed(triangles)).toBe(8);
  expectNear(volumeOf(triangles), 32, 0.002);
});

test.each([
  ['ball', { shape: 'sphere' }, 100, (4 * PI) / 3],
  ['ring', { shape: 'torus' }, 300, (PI * PI) / 8],
])('a coarse %s keeps its volume', async (_, object, budget, volume) => {
  const { triangles } = await meshed(object, { triangles: budget });
  expectClosed(triangles);
  expectNear(volumeOf(triangles), volume, 0.003);
});

test('a coarse cylinder keeps its volume, and its caps where they are', async () => {
  const { triangles } = await meshed({ shape: 'cylinder' }, { triangles: 60 });
  expectNear(volumeOf(triangles), 2 * PI, 0.003);
  expectNear(largest(triangles.flat().map(([, , z]) => Math.abs(z))), 1, 1e-3);
});

const tray = (wall) => ({
  shape: 'difference',
  of: [{ shape: 'box' }, { shape: 'box', size: [2 - 2 * wall, 2, 2 - 2 * wall], translate: [0, 0.3, 0] }],
});

test.each([0.012, 0.002])('a tray keeps walls that are %d thick', async (wall) => {
  const { triangles, warnings } = await meshed(tray(wall));
  expect([expectClosed(triangles), warnings]).toEqual([2, []]);
  expectNear(volumeOf(triangles), 8 - 1.7 * (2 - 2 * wall) ** 2, 0.01);
});

test('walls that no grid can keep apart are warned of before the work', async () => {
  const controller = new AbortController();
  const onWarning = (text) => controller.abort(new Error(text));
  const leaves = { shape: 'implicit', field: 'max(sin(900 * p.y), length(p) - 1)', bounds: within(1.1) };
  await expect(meshed(leaves, { onWarning, signal: controller.signal })).rejects.toThrow(
    /too close together for the finest/,
  );
});

describe('a feature that is thinner than a cell', () => {
  const BALL = { shape: 'sphere', radius: 0.6 };
  const rod = (radius, rotate) => ({ shape: 'cylinder', radius, height: 2.4, rotate });
  const implicit = (field) => ({ shape: 'implicit', field, bounds: within(1.3) });
  const random = seededRandom(5);
  const turn = () => times(3, () => Math.round(360 * random()));
  const lens = [30, -30].map((y) => ({ shape: 'sphere', radius: Math.hypot(1, y), translate: [0, y, 0] }));

  test.each([
    ['a pin along an axis', { shape: 'union', of: [BALL, rod(0.002)] }, 1.2],
    ...[0.008, 0.002, 0.0003].map((radius) => [
      `a slanting pin of radius ${radius}`,
      { shape: 'union', of: [BALL, rod(radius, turn())] },
      1.2,
    ]),
    [
      'a pin on a rock',
      { shape: 'union', of: [{ ...BALL, displace: '0.1 * fbm(3 * p, 4)' }, rod(0.002, turn())] },
      1.2,
    ],
    [
      'a pin whose field is no distance',
      implicit('min(length(p) - 0.6, max(dot(p.xz - 0.2 * p.y, p.xz - 0.2 * p.y) - 9e-6, length(p) - 1.2))'),
      1.2,
    ],
    [
      'a pin whose field only jumps',
      implicit('1 - 2 * step(length(p.xz - 0.2 * p.y), 0.002) * step(length(p), 1.2)'),
      1.2,
    ],
    ['a needle', implicit('min(length(p) - 0.5, max(length(p.xz) - 0.02 * (1.2 - p.y), -p.y))'), 1.2],
    [
      'a fin',
      { shape: 'union', of: [BALL, { shape: 'box', size: [0.4, 0.001, 2.4], rotate: turn() }] },
      Math.hypot(0.2, 1.2),
    ],
    ['a round blade', { shape: 'union', of: [BALL, { shape: 'intersection', of: lens, rotate: turn() }] }, 1],
  ])('%s is kept whole, to its tip', async (_, object, reach) => {
    const { triangles, warnings } = await meshed(object);
    expect([expectClosed(triangles), warnings]).toEqual([2, []]);
    expectNear(largest(triangles.flat().map((corner) => Math.hypot(...corner))), reach, 0.01);
  });

  test.each([
    [
      'a knife',
      implicit('max(abs(0.8 * p.y + 0.6 * p.x) - 0.03 * (1 - p.z), abs(0.8 * p.x - 0.6 * p.y) - 0.5, -p.z - 1)'),
      0.12,
      2,
    ],
    ['a shell', implicit('abs(length(p) - 1) - 0.001'), 0.008 * PI, 4],
    ['a ball with a pinhole', { shape: 'difference', of: [BALL, rod(0.001, turn())] }, 0.288 * PI, 0],
    [
      'a ball that is sawn in two',
      { shape: 'difference', of: [BALL, { shape: 'box', size: [3, 0.001, 3], rotate: turn() }] },
      0.288 * PI,
      4,
    ],
  ])('%s has its volume and its topology', async (_, object, volume, characteristic) => {
    const { triangles } = await meshed(object);
    expect(expectClosed(triangles)).toBe(characteristic);
    expectNear(volumeOf(triangles), volume, 0.01);
  });

  test('a seam between two blocks is no crack, and a flush cut leaves no film', async () => {
    const of = [-0.5, 0.5].map((x) => ({ shape: 'box', size: 1, translate: [x, 0, 0] }));
    expect((await meshed({ shape: 'union', of })).triangles.length).toBe(12);
    const bored = { shape: 'difference', of: [{ shape: 'box' }, { shape: 'cylinder', radius: 0.5, height: 2 }] };
    expect(expectClosed((await meshed(bored)).triangles)).toBe(0);
  });
});

test('a solid whose field only jumps has smooth faces', async () => {
  const { triangles } = await meshed({ shape: 'implicit', field: '1 - 2 * step(length(p), 1)', bounds: within(1.2) });
  const cosines = triangles.map(([a, b, c]) => {
    const normal = cross(...[b, c].map((corner) => corner.map((part, axis) => part - a[axis])));
    return dot(normal, a) / Math.hypot(...normal) / Math.hypot(...a);
  });
  expect(Math.min(...cosines)).toBeGreaterThan(0.98);
});

test('cells put every point of a grid on the side that the field does', () => {
  const position = Vector.input();
  const waves = position.times(9).map((part) => part.sin());
  const field = position.length().minus(0.8).plus(waves.x.times(waves.y).times(waves.z).times(0.15));
  const grid = gridAround({ low: [-1, -1, -1], high: [1, 1, 1] }, 50);
  const { inside, moved } = finish(new Sampler(field, position).sidesOn(grid));
  const wrong = times(lengthOf(grid), (point) => point).filter((point) => {
    const place = times(3, (axis) => coordinateOf(grid, point, axis));
    const value = Math.hypot(...place) - 0.8 + 0.15 * place.reduce((all, part) => all * Math.sin(9 * part), 1);
    return Math.abs(value) > 1e-5 && !moved.has(point) && inside[point] !== Number(value < 0);
  });
  expect([wrong, inside.includes(1)]).toEqual([[], true]);
});

test('any count of threads gives the same file', async () => {
  const rock = { shape: 'sphere', displace: '0.2 * turbulence(2 * p, 3)' };
  const object = { shape: 'union', of: [rock, { shape: 'cylinder', radius: 0.002, height: 3, rotate: [10, 70, 40] }] };
  const [one, three] = [await meshed(object, { threads: 1 }), await meshed(object, { threads: 3 })];
  expect(three.bytes.equals(one.bytes)).toBe(true);
});

test('STL has z up, and PLY and OBJ have y up', async () => {
  const tower = { shape: 'box', size: [1, 4, 2], translate: [0, 2, 1] };
  const farthest = (points) =>
    times(3, (axis) => Math.round(largest(points.map((point) => point[axis])) * 100) / 100 + 0);
  expect(farthest((await meshed(tower)).triangles.flat())).toEqual([0.5, 0, 4]);

  const { bytes } = await meshed([tower, tower], {}, 'ply');
  const { array } = new PLYLoader().parse(new Uint8Array(bytes).buffer).toNonIndexed().attributes.position;
  const corners = times(array.length / 3, (i) => [...array.subarray(3 * i, 3 * i + 3)]);
  expect([farthest(corners), corners.length]).toEqual([[0.5, 4, 2], 72]);

  const lines = `${(await meshed([tower, { ...tower, scale: 0.5 }], {}, 'obj')).bytes}`
    .split('\n')
    .map((line) => line.split(' '));
  const rowsOf = (keyword) => lines.filter(([first]) => first === keyword).map((words) => words.slice(1).map(Number));
  expect(farthest(rowsOf('v'))).toEqual([0.5, 4, 2]);
  expectNear(volumeOf(rowsOf('f').map((face) => face.map((number) => rowsOf('v')[number - 1]))), 9, 1e-4);
});

test('a budget is shared, and what a block does not need goes to the rest', async () => {
  const objects = [
    { shape: 'sphere', copies: 3, translate: ['3 * index', 0, 0] },
    { shape: 'box', translate: [0, 9, 0], scale: 0.9 },
  ];
  const { triangles } = await meshed(objects, { triangles: 1212 });
  expect(triangles.length).toBe(1212);
});

describe('a mesh file', () => {
  test('keeps its place, its size and its triangles', async () => {
    const moved = { ...CUBE, points: CUBE.points.map((point) => point.map((part) => 50 * part + 200)) };
    const { triangles } = await meshed(fileOf('cube.obj', moved), { triangles: undefined });
    expect([triangles.length, expectClosed(triangles)]).toEqual([12, 2]);
    expectNear([volumeOf(triangles), largest(triangles.flat(2))], [1e6, 250], 1e-4);
  });

  test('that is open is simplified too, with a warning', async () => {
    const { triangles, warnings } = await meshed(
      fileOf('dome.obj', { ...globe(24), faces: globe(24).faces.slice(0, 1152) }),
      { triangles: 200 },
    );
    expect(triangles.length).toBeGreaterThan(150);
    expect(triangles.length).toBeLessThanOrEqual(200);
    expect(warnings).toEqual([expect.stringMatching(/not closed and manifold/)]);
  });
});

test('a budget that cannot be met is warned of', async () => {
  expect((await meshed({ shape: 'torus' }, { triangles: 8 })).warnings).toEqual([
    expect.stringMatching(/triangles and not 8/),
  ]);
});

test.each([
  [[{ shape: 'plane' }], {}, /objects\[0\]: its shape is endless/],
  [[{ shape: 'box' }, { shape: 'plane', displace: 'noise(p)' }], { object: 1 }, /objects\[1\]: its shape is endless/],
  [[{ shape: 'implicit', field: 'length(p) + 1', bounds: within(1) }], {}, /surface is empty/],
  [[{ shape: 'difference', of: [{ shape: 'sphere' }, { shape: 'box', size: 3 }] }], {}, /surface is empty/],
  [[{ shape: 'sphere', volume: {} }], {}, /only a volume/],
  [[], {}, /no objects/],
  [[{ shape: 'box' }], { object: 1 }, /no object 1/],
  [[{ shape: 'box' }], { size: 9000 }, /size.*8192/],
  [[{ shape: 'box' }], { triangles: 3e6 }, /triangles.*2000000/],
  [[{ shape: 'box', copies: 9 }], { triangles: 20 }, /too few for 9 objects/],
  [[{ shape: 'box' }], { maps: true }, /only the shape/],
  [[{ shape: 'box' }], { material: 'granit' }, /Did you mean "granite"/],
])('%j with %j is refused, and nothing is written', async (objects, options, message) => {
  const output = join(temporaryFolder(), 'shape.stl');
  await expect(bake({ version: 2, objects }, { output, ...options })).rejects.toThrow(message);
  expect(existsSync(output)).toBe(false);
});
