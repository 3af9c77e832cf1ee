import { describe, expect, test } from 'vitest';
import { displaceMesh } from '../../dist/geometry/mesh/displace.js';
import { render } from '../../dist/index.js';
import { perform } from '../../dist/support/work.js';
import { CUBE, globe, objOf, sceneWith } from '../helpers/meshes.js';
import { add, dot, largest, scale, times, unit, worstGap } from '../helpers/numbers.js';

/** Every face has vertices of its own, as in an STL. */
const loose = ({ points, faces }) => ({
  points: faces.flat().map((index) => points[index]),
  faces: faces.map((face, i) => face.map((_, corner) => face.length * i + corner)),
});

async function meshOf(text, keys = {}) {
  const { model, notices } = await sceneWith(
    { 'a.obj': text },
    { objects: [{ shape: 'mesh', file: 'a.obj', ...keys }] },
  );
  const { shape, displacement } = model.objects[0].form;
  const plain = await perform(shape.prototypes[0].build());
  const mesh = displacement
    ? (await perform(displaceMesh(plain, { ...model.inputs, height: displacement }))).mesh
    : plain;
  const triples = (values) => times(values.length / 3, (i) => [...values.subarray(3 * i, 3 * i + 3)]);
  return { ...mesh, points: triples(mesh.positions), directions: triples(mesh.normals), notices };
}

function openEdges({ indices }) {
  expect(indices.length).toBeGreaterThan(0);
  const edges = new Set(
    Array.from(indices, (from, corner) => `${from} ${indices[corner % 3 === 2 ? corner - 2 : corner + 1]}`),
  );
  return [...edges].filter((edge) => !edges.has(edge.split(' ').reverse().join(' ')));
}

describe('normals', () => {
  test('are creased at the edges of a cube, and smooth over the seam of a ball', async () => {
    const [cube, ball] = [await meshOf(objOf(loose(CUBE))), await meshOf(objOf(globe(8)))];
    expect([cube.points.length, cube.directions.length, ball.points.length, ball.directions.length]).toEqual([
      8, 24, 114, 114,
    ]);
    expect(cube.directions.map((normal) => largest(normal.map(Math.abs)))).toEqual(Array(24).fill(1));
    // A face's own normal would be off by half the angle between rings, which is π / 16.
    expect(largest(ball.points.map((point, i) => worstGap(point, ball.directions[i])))).toBeLessThan(Math.PI / 16 / 8);
  });

  test('follow the crease angle', async () => {
    const round = await meshOf(objOf(CUBE), { smooth: 100 });
    expect(largest(round.points.map((point, i) => worstGap(unit(point), round.directions[i])))).toBeLessThan(1e-6);
    expect((await meshOf(objOf(globe(4)), { smooth: false })).directions).toHaveLength(8 * (3 + 4 + 4 + 3));
  });

  test("are the file's own if it has them, and then say which side is outside", async () => {
    const text = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 3 -4\nf 1//1 2//1 3//1\n';
    expect(worstGap((await meshOf(text)).directions[0], [0, 0.6, -0.8])).toBeLessThan(1e-6);
    expect(worstGap((await meshOf(text, { displace: 2, smooth: 30 })).points[0], [0, 0, -2])).toBeLessThan(1e-6);
  });
});

describe('subdivision', () => {
  test('keeps flat faces flat, and rounds a coarse ball', async () => {
    const [cube, ball] = [
      await meshOf(objOf(CUBE), { subdivisions: 3 }),
      await meshOf(objOf(globe(6)), { subdivisions: 3 }),
    ];
    expect([cube.indices.length / 3, new Set(cube.points.map((point) => largest(point.map(Math.abs))))]).toEqual([
      12 * 64,
      new Set([1]),
    ]);
    // Its flat triangles lie up to 0.066 inside.
    expect(largest(ball.points.map((point) => Math.abs(Math.hypot(...point) - 1)))).toBeLessThan(0.012);
  });

  test.each([
    ['cube', loose(CUBE), [expect.stringMatching(/solid twin.*creases/)]],
    ['ball', globe(5), []],
  ])('and displacement leave a %s closed', async (_, shape, notices) => {
    const mesh = await meshOf(objOf(shape), { subdivisions: 2, displace: '0.3 * projected_even(2 * p)' });
    expect([openEdges(mesh), mesh.notices]).toEqual([[], notices]);
    expect(mesh.points.length - mesh.indices.length / 6).toBe(2);
  });
});

test('fit centres a mesh in the unit sphere', async () => {
  const { points } = await meshOf(
    objOf({ ...CUBE, points: CUBE.points.map((point) => add(scale(point, [2e12, 3e12, 6e12]), [1e13, 0, 0])) }),
    { fit: true },
  );
  expect(worstGap(points.flat().map(Math.abs), times(8, () => [2 / 7, 3 / 7, 6 / 7]).flat())).toBeLessThan(1e-6);
});

async function shoot(shape, scene, keys = {}) {
  const loaded = await sceneWith(
    { 'a.obj': objOf(shape) },
    { ...scene, objects: [{ shape: 'mesh', file: 'a.obj', material: { color: 1 }, ...keys }] },
  );
  return (await render(loaded, { threads: 1 })).pixels;
}

test.each([
  ['cube', loose(CUBE)],
  ['ball', globe(6)],
])('no light leaks into a closed %s', async (_, shape) => {
  const scene = {
    image: { width: 64, height: 64, samples: 8, bounces: 2 },
    camera: { position: [0, 0, 0], target: [1, 1, 1], fov: 140 },
    background: 1e6,
    lights: [{ type: 'sun', intensity: 1e6 }],
  };
  expect(largest(await shoot(shape, scene))).toBe(0);
});

test('a coarse ball whose coordinates are far from the origin has a smooth terminator', async () => {
  const [center, toSun, ball] = [[1e5, -2e5, 3e5], unit([1, 0.3, 0.2]), globe(10)];
  const camera = { type: 'orthographic', position: add(center, [0, 0, 5]), target: center, height: 1.2 };
  const scene = {
    image: { width: 48, height: 48, samples: 1 },
    camera,
    background: 0,
    lights: [{ type: 'sun', from: toSun, intensity: Math.PI }],
  };
  const pixels = await shoot({ ...ball, points: ball.points.map((point) => add(point, center)) }, scene);
  const errors = times(48 * 48, (i) => {
    const [x, y] = [(i % 48) - 23.5, 23.5 - Math.floor(i / 48)].map((step) => step / 40);
    return Math.abs(pixels[3 * i] - Math.max(0, dot([x, y, Math.sqrt(1 - x * x - y * y)], toSun)));
  });
  expect(largest(errors)).toBeLessThan(0.04);
});
