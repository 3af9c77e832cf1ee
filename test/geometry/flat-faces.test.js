import { describe, expect, test } from 'vitest';
import { finish } from '../../dist/support/work.js';
import { globe, objOf, sceneWith } from '../helpers/meshes.js';
import { add, cross, dot, largest, seededRandom, subtract, times, unit } from '../helpers/numbers.js';
import { renderLoaded } from '../helpers/scenes.js';

const degreesBetween = (a, b) => (Math.atan2(Math.hypot(...cross(a, b)), dot(a, b)) * 180) / Math.PI;

/** An anticlockwise outline in x and y, drawn out along z and capped. */
function prism(outline, length = 2) {
  const count = outline.length;
  const sides = times(count, (i) => [i, (i + 1) % count, count + ((i + 1) % count), count + i]);
  return {
    points: [-length / 2, length / 2].flatMap((z) => outline.map(([x, y]) => [x, y, z])),
    faces: [...sides, times(count, (i) => count - 1 - i), times(count, (i) => count + i)],
  };
}

/** A square of side 2 whose corners are quarter circles in `steps` steps. One step is a chamfer. */
const rounded = (radius, steps) =>
  times(4, (corner) =>
    times(steps + 1, (step) => {
      const [middle, angle] = [corner + 0.5, corner + step / steps].map((turns) => (turns * Math.PI) / 2);
      return [Math.cos, Math.sin].map((part) => Math.sign(part(middle)) * (1 - radius) + radius * part(angle));
    }),
  ).flat();

const circle = (steps) => times(steps, (i) => [Math.cos, Math.sin].map((part) => part((2 * Math.PI * i) / steps)));

/** A rising profile of radii and heights, turned about z and capped. */
function lathe(profile, steps) {
  const at = (ring, step) => ring * steps + (step % steps);
  const band = (ring) => times(steps, (i) => [at(ring, i), at(ring, i + 1), at(ring + 1, i + 1), at(ring + 1, i)]);
  return {
    points: profile.flatMap(([radius, z]) => circle(steps).map(([x, y]) => [radius * x, radius * y, z])),
    faces: [
      ...times(profile.length - 1, band).flat(),
      times(steps, (i) => steps - 1 - i),
      times(steps, (i) => at(profile.length - 1, i)),
    ],
  };
}

const CHAMFERED_ROD = lathe(
  [
    [0.9, -1],
    [1, -0.9],
    [1, 0.9],
    [0.9, 1],
  ],
  24,
);

const load = (model, keys = {}, more = {}) =>
  sceneWith({ 'a.obj': objOf(model) }, { objects: [{ shape: 'mesh', file: 'a.obj', ...keys }], ...more });

/** Each corner's position and normal, and its triangle's normal. */
async function cornersOf(...given) {
  const [{ form }] = (await load(...given)).model.objects;
  const { positions, indices, normals, normalIndices = indices } = finish(form.shape.prototypes[0].build());
  const vectorAt = (list, index) => [...list.subarray(3 * index, 3 * index + 3)];
  return times(indices.length, (corner) => {
    const [a, b, c] = times(3, (turn) => vectorAt(positions, indices[corner - (corner % 3) + turn]));
    const face = unit(cross(subtract(b, a), subtract(c, a)));
    return { position: [a, b, c][corner % 3], normal: vectorAt(normals, normalIndices[corner]), face };
  });
}

const worstBend = (corners) => largest(corners.map(({ normal, face }) => degreesBetween(normal, face)));

describe('by default', () => {
  test.each([0.002, 0.1, 0.3, 0.5])('a block with chamfers of %f has only flat faces', async (size) => {
    expect(worstBend(await cornersOf(prism(rounded(size, 1))))).toBeLessThan(0.01);
  });

  test('so has one that is turned any way, and written with five decimals', async () => {
    const { points, faces } = prism(rounded(0.1, 1));
    const axes = [
      [2, 3, 6],
      [3, -6, 2],
      [6, 2, -3],
    ];
    const turned = points.map((point) => axes.map((axis) => (-dot(axis, point) / 7).toFixed(5)));
    expect(worstBend(await cornersOf({ points: turned, faces }))).toBeLessThan(0.02);
  });

  test('both slopes of a shallow roof are flat', async () => {
    const gable = [
      [-1, 0],
      [1, 0],
      [0, 0.2],
    ];
    expect(worstBend(await cornersOf(prism(gable)))).toBeLessThan(0.01);
  });

  test.each([
    [2, 0.3],
    [3, 0.3],
    [32, 0.3],
    [2, 0.7],
    [4, 0.85],
  ])('fillets of %i steps and radius %f have the normals of the true rounded block', async (steps, radius) => {
    const sides = (await cornersOf(prism(rounded(radius, steps)))).filter(({ face }) => Math.abs(face[2]) < 0.5);
    const truth = ([x, y]) => [...[x, y].map((part) => Math.sign(part) * Math.max(0, Math.abs(part) - 1 + radius)), 0];
    expect(largest(sides.map(({ position, normal }) => degreesBetween(normal, truth(position))))).toBeLessThan(0.01);
  });

  test('a chamfered rod has flat ends, a round side and conical chamfers', async () => {
    for (const { position, normal, face } of await cornersOf(CHAMFERED_ROD)) {
      const outward = unit([position[0], position[1], 0]);
      const end = [0, 0, Math.sign(face[2])];
      const truth = Math.abs(face[2]) > 0.9 ? end : Math.abs(face[2]) < 0.1 ? outward : add(outward, end);
      expect(degreesBetween(normal, truth)).toBeLessThan(0.3);
    }
  });

  const random = seededRandom(4);
  const rough = globe(12);
  const moved = ([x, y, z]) => [x + 0.1 * Math.sin(9 * y + 5 * z), y + 0.1 * Math.sin(7 * x), z + 0.1 * x * y];
  test.each([
    ...[7, 8, 12, 64].map((steps) => [`a cylinder of ${steps} steps`, prism(circle(steps), random(0.1, 9))]),
    ['an elliptic cylinder', prism(circle(24).map(([x, y]) => [2 * x, y]))],
    ...[4, 6, 16].map((rows) => [`a sphere of ${rows} rows`, globe(rows)]),
    ['a lumpy ball', { ...rough, points: rough.points.map(moved) }],
  ])('%s is as smooth as the angle alone makes it', async (_, model) => {
    const [before, after] = [await cornersOf(model, { smooth: 60 }), await cornersOf(model)];
    expect(largest(after.map(({ normal }, i) => degreesBetween(normal, before[i].normal)))).toBeLessThan(0.01);
  });

  test('subdivision keeps the flat ends of a rod in their planes, and rounds their rims', async () => {
    const ends = (await cornersOf(CHAMFERED_ROD, { subdivisions: 2 })).filter(({ normal }) => normal[2] > 0.99);
    expect(largest(ends.map(({ position }) => Math.abs(position[2] - 1)))).toBeLessThan(1e-6);
    const rim = (await cornersOf(CHAMFERED_ROD, { subdivisions: 2 })).filter(
      ({ position, normal }) => position[2] > 0.999 && normal[2] < 0.99,
    );
    // The middle of an unbent edge would be short by 0.0077.
    expect(largest(rim.map(({ position: [x, y] }) => Math.abs(Math.hypot(x, y) - 0.9)))).toBeLessThan(5e-4);
  });

  test.each([1, 3])('a displaced face beside %i steps is still shaded flat, and evenly lit', async (steps) => {
    const scene = await load(
      prism(rounded(0.2, steps)),
      { displace: 0.001, rotate: [90, 0, 0] },
      {
        image: { width: 16, height: 16, samples: 1, integrator: 'direct' },
        camera: { type: 'orthographic', position: [0, 0, 5], height: 1.5 },
        lights: [{ type: 'sun', from: [4, 0, 1], intensity: Math.PI }],
      },
    );
    const { pixels } = await renderLoaded(scene);
    expect(largest([...pixels].map((value) => Math.abs(value - 0.8 / Math.hypot(4, 1))))).toBeLessThan(1e-3);
  });
});

test('a stated angle smooths across a chamfer', async () => {
  const block = prism(rounded(0.1, 1));
  expect(worstBend(await cornersOf(block, { smooth: 60 }))).toBeCloseTo(22.5, 2);
});
