import { describe, expect, test } from 'vitest';
import { truth } from '../../dist/field/algebra.js';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { compileKernel } from '../../dist/field/backend/wasm/batch.js';
import { uniform } from '../../dist/field/kernel/lanes.js';
import { Program } from '../../dist/field/kernel/program.js';
import { Vector } from '../../dist/field/vector.js';
import { callsTo } from '../../dist/geometry/mean-normals/source.js';
import { createInstances, demandsOf } from '../../dist/scene/objects/instances.js';
import { finish } from '../../dist/support/work.js';
import { CUBE, globe, objOf, sceneWith } from '../helpers/meshes.js';
import {
  add,
  along,
  dot,
  firstRoot,
  largest,
  mean,
  randomDirection,
  scale,
  seededRandom,
  subtract,
  times,
  unit,
} from '../helpers/numbers.js';
import { frontView, sceneOf } from '../helpers/scenes.js';

const random = seededRandom(41);
const boundsOf = (half) => [times(3, () => -half), times(3, () => half)];
const FILES = {
  'cube.obj': objOf(CUBE),
  'globe.obj': objOf(globe(48)),
  'leaf.obj': objOf({ ...CUBE, points: CUBE.points.map((point) => scale(point, [1, 1, 0.002])) }),
};

async function compiled(object, pattern, noise) {
  const { model } = await sceneWith(FILES, { noise, objects: [{ ...object, material: { color: pattern } }] });
  const program = new Program({ shared: false });
  const [{ meanNormals }] = finish(
    createInstances(program, model.objects, model.inputs, { demands: demandsOf(model.objects) }),
  ).instances;
  return { program, meanNormals };
}

/** What the object's material would be given at each of `points`. */
async function meanNormalsOf(object, cell, points) {
  const { program, meanNormals } = await compiled(object, `noise(p / ${cell})`);
  const evaluate = compileKernel(program, [4], 3, ([place]) => {
    const source = callsTo(uniform(meanNormals.procedure), uniform(meanNormals.data), Vector.of(place));
    return source(place[3], truth(true)).parts;
  });
  const output = new Float32Array(3 * points.length);
  evaluate(output, [Float32Array.from(points.flatMap((point) => [...point, cell]))]);
  return points.map((_, i) => [...output.subarray(3 * i, 3 * i + 3)]);
}

/** Each gives a random point and its normal, evenly by area. */
function onBall() {
  const direction = randomDirection(random);
  return [direction, direction];
}
function onCube() {
  const [axis, side] = [Math.floor(random(0, 3)), Math.sign(random(-1, 1))];
  return [
    times(3, (other) => (other === axis ? side : random(-1, 1))),
    times(3, (other) => (other === axis ? side : 0)),
  ];
}
function onCylinder() {
  const [angle, side, reach] = [random(0, 2 * Math.PI), Math.sign(random(-1, 1)), Math.sqrt(random())];
  const outward = [Math.cos(angle), 0, Math.sin(angle)];
  return random() < 2 / 3
    ? [add(outward, [0, random(-1, 1), 0]), outward]
    : [add(scale(outward, reach), [0, side, 0]), [0, side, 0]];
}

function gaussianMean(samples, point, width) {
  const total = [0, 0, 0, 0];
  for (const [place, normal] of samples) {
    const gap = subtract(place, point);
    const weight = Math.exp(-dot(gap, gap) / (2 * width ** 2));
    for (const [i, part] of [...normal, 1].entries()) total[i] += weight * part;
  }
  return scale(total.slice(0, 3), 1 / total[3]);
}

describe.each([
  ['a sphere', { shape: 'sphere' }, onBall],
  ['a ball of triangles', { shape: 'mesh', file: 'globe.obj' }, onBall],
  ['a ball as a field', { shape: 'implicit', field: 'dot(p, p) - 1', bounds: boundsOf(3) }, onBall],
  ['a box', { shape: 'box', size: 2 }, onCube],
  ['a box of triangles', { shape: 'mesh', file: 'cube.obj' }, onCube],
  [
    'a box as a field that jumps',
    { shape: 'implicit', field: 'max(max(abs(p.x), abs(p.y)), abs(p.z)) < 1 ? -1 : 1', bounds: boundsOf(1.37) },
    onCube,
  ],
  ['a cylinder', { shape: 'cylinder', radius: 1, height: 2 }, onCylinder],
])('on %s, the mean normal', (_, object, draw) => {
  const [samples, points] = [times(6000, draw), times(30, () => draw()[0])];

  test.each([
    [0.25, 0.1],
    [0.7, 0.25],
  ])('over a cell of %d is within %d of the average of its normals', async (cell, most) => {
    const found = await meanNormalsOf(object, cell, points);
    const gapAt = (width) =>
      mean(found.map((normal, i) => Math.hypot(...subtract(normal, gaussianMean(samples, points[i], width * cell)))));
    // A pyramid's levels are a factor of 2 apart, so the width that is averaged over varies by as much.
    expect(Math.min(...[0.4, 0.55, 0.8].map(gapAt))).toBeLessThan(most);
    expect(largest(found.map((normal) => Math.hypot(...normal)))).toBeLessThan(1.0001);
  });

  test('over a cell far larger than the shape is nearly 0', async () => {
    expect(largest((await meanNormalsOf(object, 20, points)).flat().map(Math.abs))).toBeLessThan(0.06);
  });
});

test('the two sides of a thin sheet cancel', async () => {
  const points = times(20, () => [random(-1, 1), random(-1, 1), 0.002]);
  const found = await meanNormalsOf({ shape: 'mesh', file: 'leaf.obj' }, 0.3, points);
  expect(largest(found.flat().map(Math.abs))).toBeLessThan(0.05);
});

test('the pyramid has no jump between its cells or bricks', async () => {
  const points = times(4000, (i) => unit([Math.cos(i / 1000), Math.sin(i / 1000), 0.7]));
  for (const cell of [0.03, 0.11, 0.4]) {
    const found = await meanNormalsOf({ shape: 'mesh', file: 'globe.obj' }, cell, points);
    expect(largest(found.slice(1).map((normal, i) => Math.hypot(...subtract(normal, found[i]))))).toBeLessThan(0.003);
  }
});

test('a scene pays for mean normals only if a noise asks for them', async () => {
  const object = { shape: 'mesh', file: 'globe.obj' };
  expect((await compiled(object, 'noise(p)')).meanNormals).toBeDefined();
  expect((await compiled(object, 'noise(p)', 'projected-even')).meanNormals).toBeUndefined();
  expect((await compiled(object, 'p.x')).meanNormals).toBeUndefined();
});

describe.each([
  { shape: 'sphere' },
  { shape: 'box', size: [1.6, 1, 1.2] },
  { shape: 'box', size: 1.4, rounding: 0.02 },
  { shape: 'cylinder', radius: 0.7, height: 1.2 },
  { shape: 'torus', radius: 0.6, tube: 0.6 },
  { shape: 'superquadric', exponents: [0.2, 0.6] },
  { shape: 'superquadric', exponents: [2.5, 1.5] },
  { shape: 'implicit', field: 'dot(abs(p), vec3(0.57)) - 0.6', bounds: boundsOf(1.2) },
])('%j, displaced by the default noise,', (base) => {
  const object = { ...base, displace: '0.08 * fbm(3 * p + 0.2, 2)' };
  const { model, notices } = sceneOf({ version: 2, objects: [object, base] });
  const [field, plain] = model.objects.map(
    ({ form }) => compileFloat64(model.inputs.position.parts, [form.shape.field]).evaluate,
  );

  test('does not tear', () => {
    const heightAt = (point) => plain(...point) - field(...point);
    const steepest = times(12, () => {
      const [start, heading] = [scale(randomDirection(random), 0.7), randomDirection(random)];
      const heights = times(600, (step) => heightAt(along(start, heading, step / 1000 - 0.3)));
      return largest(heights.slice(1).map((height, i) => 1000 * Math.abs(height - heights[i])));
    });
    // Each octave has a slope of at most about 0.08 × 3 × 2.
    expect([largest(steepest) < 1.2, largest(steepest) > 0.2, notices]).toEqual([true, true, []]);
  });

  test('is hit where its field first changes sign', async () => {
    const cells = await frontView(
      { version: 2, objects: [{ ...object, material: { emission: 'p.z + 10' } }] },
      { size: 14 },
    );
    const gaps = cells.map(({ x, y, value }) => {
      const distance = firstRoot((t) => field(x, y, 1.5 - t), 0, 3, 400);
      return distance === undefined
        ? value === 0
          ? 0
          : Math.abs(field(x, y, value - 10))
        : 1.5 - distance - (value - 10);
    });
    expect([largest(gaps) < 1e-3, cells.filter(({ value }) => value > 0).length > 20]).toEqual([true, true]);
  });
});
