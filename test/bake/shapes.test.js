import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PLYLoader } from 'three/examples/jsm/loaders/PLYLoader.js';
import { describe, expect, test } from 'vitest';
import { Vector } from '../../dist/field/vector.js';
import { collapseEdges } from '../../dist/geometry/meshing/collapse.js';
import { contour } from '../../dist/geometry/meshing/contour.js';
import { crossingsOf } from '../../dist/geometry/meshing/crossings.js';
import { gridAround, indexOf, lengthOf } from '../../dist/geometry/meshing/grid.js';
import { Sampler } from '../../dist/geometry/meshing/sampling.js';
import { bake } from '../../dist/index.js';
import { finish } from '../../dist/support/work.js';
import { expectClosed, trianglesOfStl, volumeOf } from '../helpers/baking.js';
import { expectNear } from '../helpers/media.js';
import { CUBE, globe, objOf } from '../helpers/meshes.js';
import { largest, seededRandom, times } from '../helpers/numbers.js';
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

test('the grid is made fine enough for thin walls', { timeout: 240_000 }, async () => {
  const { triangles, warnings } = await meshed(tray(0.012));
  expect([expectClosed(triangles), warnings]).toEqual([2, []]);
  expectNear(volumeOf(triangles), 8 - 1.7 * 1.976 ** 2, 0.01);
});

test('walls that no grid can hold are warned of before the work', async () => {
  const controller = new AbortController();
  const onWarning = (text) => controller.abort(new Error(text));
  await expect(meshed(tray(0.002), { onWarning, signal: controller.signal })).rejects.toThrow(
    /too thin for the finest/,
  );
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
