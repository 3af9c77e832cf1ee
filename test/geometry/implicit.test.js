import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { Vector } from '../../dist/field/vector.js';
import { casterFor } from '../../dist/lab/quality/surfaces/caster.js';
import { Scope } from '../../dist/scene/names/scope.js';
import { finish } from '../../dist/support/work.js';
import { DISTANCE_FUNCTIONS } from '../helpers/distance-functions.js';
import { expressions } from '../helpers/fields.js';
import {
  along,
  dot,
  finiteGradient,
  randomDirection,
  randomPoint,
  scale,
  seededRandom,
  times,
  unit,
} from '../helpers/numbers.js';
import { renderScene, sceneOf } from '../helpers/scenes.js';

const REACH = 1.5;
const bounds = [times(3, () => -REACH), times(3, () => REACH)];
const degreesBetween = (a, b) => (Math.acos(Math.min(1, dot(a, b))) * 180) / Math.PI;
const isWithinBounds = (point) => point.every((part) => Math.abs(part) < REACH - 1e-3);

/** The field in float64, and a function that gives the hit of each ray on its shape. */
function shapeOf({ field, ...names }) {
  const position = Vector.input();
  const scope = new Scope({ let: names, noise: 'improved', noises: {} });
  const graph = scope.readerAt({ position, isImplicit: true }, undefined).scalar(field, []);
  const { model } = sceneOf({ let: names, noise: 'improved', objects: [{ shape: 'implicit', field, bounds }] });
  const caster = finish(casterFor(model.objects, model.inputs, false));
  const cast = (rays) => {
    const flat = (key) => Float32Array.from(rays.flatMap((ray) => ray[key]));
    const { positions, normals } = caster(flat('origin'), flat('direction'));
    const at = (array, i) => [...array.subarray(3 * i, 3 * i + 3)];
    return rays.map((ray, i) => ({ ...ray, point: at(positions, i), normal: at(normals, i) }));
  };
  return { at: compileFloat64(position.parts, [graph]).evaluate, cast };
}

/** Half come from afar, and half start anywhere in the bounds, so that some leave the shape. */
function raysThrough(count, seed = 1) {
  const random = seededRandom(seed);
  return times(count, (i) => {
    const direction = randomDirection(random);
    return { origin: along(randomPoint(random, 0.9), direction, i % 2 === 0 ? -5 : 0), direction };
  });
}

/** Each hit within the bounds must have the normal that `expected` gives, where that gives one. */
function checkNormals(hits, expected) {
  const errors = hits
    .filter(({ point }) => isWithinBounds(point))
    .flatMap((hit) => {
      const normal = expected(hit);
      return normal ? [degreesBetween(normal, hit.normal)] : [];
    });
  expect(errors.length).toBeGreaterThan(hits.length / 8);
  expect(errors.filter((error) => !(error < 1))).toEqual([]);
}

test.each(Object.entries(DISTANCE_FUNCTIONS))('the %s has the normals of finite differences', (_, names) => {
  const { at, cast } = shapeOf(names);
  // Differences are taken on the side where the field has a slope, and count only if no edge is near.
  const slopeNear = (point, direction, distance) => {
    const [before, after] = [-1, 1].map((side) => finiteGradient(at, along(point, direction, side * distance), 1e-8));
    return unit(dot(before, before) > dot(after, after) ? before : after);
  };
  checkNormals(cast(raysThrough(600)), ({ point, direction }) => {
    const normal = slopeNear(point, direction, 2e-5);
    const random = seededRandom(2);
    const around = times(12, () => slopeNear(along(point, randomDirection(random), 1e-3), normal, 1.1e-3));
    return (
      around.every((other) => degreesBetween(normal, other) < 2) && Math.abs(dot(normal, direction)) > 0.02 && normal
    );
  });
});

const TILT = unit([1, 2, 3]);
const isNearEdgeOfCube = (point) => point.filter((part) => Math.abs(part) > 0.999).length > 1;
const onCube = ({ point }) =>
  !isNearEdgeOfCube(point) && point.map((part) => (Math.abs(part) > 0.999 ? Math.sign(part) : 0));
const onBall = ({ point }) => unit(point);

test.each([
  ['floor', 'length(floor(p) + 0.5) - 1', onCube],
  ['a choice', 'length(p) < 1 ? -1 : 1', onBall],
  ['sign', 'sign(length(p) - 1)', onBall],
  ['step', 'step(1, length(p)) * 100 - 0.001', onBall],
  ['a level 0', 'floor(length(p)) - 1', onBall],
  ['mod', `mod(dot(p, vec3(${TILT})), 10) - 5`, () => scale(TILT, -1)],
  ['a pole', `1 / dot(p, vec3(${TILT}))`, () => TILT],
  ['the pole of tan', 'tan(1.5707963 + 0.5 * (length(p) - 1))', (hit) => scale(onBall(hit), -1)],
  ['the branch cut of atan', `atan(dot(p, vec3(${TILT})), -1)`, () => TILT],
  ['the border of a root', '-1 - sqrt(1 - dot(p, p))', onBall],
  ['the border of a power', 'pow(1 - dot(p, p), 2.5) - 2', onBall],
  ['the border of a logarithm', 'log(1 - length(p)) - 1', onBall],
  ['the border of asin', 'asin(length(p)) - 2', onBall],
  ['0 / 0', '-max(1 - length(p), 0) / max(1 - length(p), 0)', onBall],
  [
    'the last of 100 jumps',
    `${times(99, (i) => `floor(p.x + ${i / 100})`).join('+')} + (length(p) < 1 ? -500 : 500)`,
    onBall,
  ],
])('a wall made by %s has its own outward normal', (_, field, expected) => {
  const hits = shapeOf({ field }).cast(raysThrough(400));
  checkNormals(hits, (hit) => {
    const normal = expected(hit);
    return normal && Math.abs(dot(normal, hit.direction)) > 0.02 && normal;
  });
});

/** The distance to the first of many even steps at which the ray is on the other side. NaN is outside. */
function firstCrossing(at, { origin, direction }, step) {
  const isInside = (distance) => {
    const point = along(origin, direction, distance);
    return point.every((part) => Math.abs(part) <= REACH) && at(...point) < 0;
  };
  const start = isInside(0);
  for (let distance = step; distance < 8; distance += step) if (isInside(distance) !== start) return distance;
  return Infinity;
}

function expectNoneMissed(names, rays, step) {
  const { at, cast } = shapeOf(names);
  const late = cast(rays).filter((hit) => {
    const found = Math.hypot(...hit.point.map((part, axis) => part - hit.origin[axis]));
    return (Number.isNaN(found) ? Infinity : found) > firstCrossing(at, hit, step) + 1e-4;
  });
  expect(late).toEqual([]);
}

test.each([
  '0.004 - sqrt(0.000064 - d * d)',
  '-1 - sqrt(0.000004 - d * d)',
  'pow(0.000004 - d * d, 2.5) - 1',
  'log(0.002 - abs(d))',
  'abs(d) < 0.002 ? -1 : sqrt(-1 - d * d)',
  'min(length(p) - 0.3, -1 - sqrt(0.002 - abs(d)))',
  '-1 - pow(abs(d) - 0.002, 1.5)',
  'noise(vec3(p.xy, sqrt(0.002 - abs(d)))) - 2',
])('no ray misses the thin slab or gap in %s', (field) => {
  expectNoneMissed({ d: 'p.z - 0.3 * p.x - 0.1', field }, raysThrough(100), 1e-3);
});

test('no ray misses a part of a random field that is NaN in places', () => {
  const templates = ['@ + @', '@ * @', '-@', 'min(@, @)', 'max(@, @)', 'sin(5 * @)', '@ > 0.2 ? @ : @'];
  const partial = ['sqrt(@)', 'log(@)', 'pow(@, 1.5)', 'sqrt(0.01 - abs(@))', 'acos(3 * @)'];
  fc.assert(
    fc.property(expressions([...templates, ...partial, ...partial]), fc.nat(), (text, seed) =>
      expectNoneMissed({ field: `${text} - 0.1037` }, raysThrough(12, seed), 4e-3),
    ),
    { numRuns: 60 },
  );
});

test('space where the field is NaN is crossed in few steps', async () => {
  const objects = [{ shape: 'implicit', field: '-1 - sqrt(0.04 - dot(p, p))', bounds }];
  const camera = { type: 'orthographic', position: [0, 0, 6], height: 2 };
  const image = { width: 20, height: 20, samples: 1, integrator: 'direct' };
  const { stats, unresolvedRays } = await renderScene({ image, camera, lights: [], objects }, { stats: true });
  expect(unresolvedRays).toBe(0);
  expect(stats.marchingSteps / 400).toBeLessThan(50);
});

test.each(['length(floor(p) + 0.5) - 1', 'length(max(abs(p) - 1, 0)) + min(max(abs(p.x), abs(p.y), abs(p.z)) - 1, 0)'])(
  'glass of the field %s refracts as a box does',
  async (field) => {
    const view = (object) =>
      renderScene({
        image: { width: 32, height: 24, samples: 16 },
        camera: { position: [3.1, 3, 5], fov: 35 },
        background: '0.5 + 0.5 * p',
        objects: [{ ...object, material: { transmission: 1 } }],
      });
    const [box, implicit] = [await view({ shape: 'box' }), await view({ shape: 'implicit', field, bounds })];
    const differing = box.pixels.filter((value, i) => Math.abs(value - implicit.pixels[i]) > 0.01);
    expect(differing.length / box.pixels.length).toBeLessThan(0.01);
  },
);
