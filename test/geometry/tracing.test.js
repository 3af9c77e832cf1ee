import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { float } from '../../dist/field/algebra.js';
import { instantiate } from '../../dist/field/backend/wasm/instance.js';
import { compileWasm } from '../../dist/field/backend/wasm/module.js';
import { uniform } from '../../dist/field/kernel/lanes.js';
import { ColumnLayout } from '../../dist/field/kernel/layout.js';
import { Program } from '../../dist/field/kernel/program.js';
import { Signature } from '../../dist/field/kernel/signature.js';
import { closedFormGeometry } from '../../dist/geometry/closed-form.js';
import { displaceMesh } from '../../dist/geometry/mesh/displace.js';
import { meshGeometry } from '../../dist/geometry/mesh/geometry.js';
import { surveyPart } from '../../dist/geometry/mesh/source.js';
import { transformOf } from '../../dist/geometry/transform.js';
import { buildWorld, HORIZON } from '../../dist/geometry/world.js';
import { perform } from '../../dist/support/work.js';
import {
  along,
  cross,
  dot,
  randomDirection,
  randomPoint,
  seededRandom,
  subtract,
  times,
  unit,
} from '../helpers/numbers.js';
import { sceneOf } from '../helpers/scenes.js';

const PACKET = new ColumnLayout(
  { origin: 'vector', direction: 'vector', distance: 'float', object: 'integer', primitiveId: 'integer' },
  4,
);

/** Traces rays through objects that `makeObjects` builds, four unrelated rays to a packet. */
async function trace(makeObjects, rays, anyHit = 0) {
  const program = new Program({ shared: false });
  const objects = (await makeObjects(program)).map(({ geometry, at = [0, 0, 0] }) => ({
    geometry,
    transform: transformOf([1, 1, 1], [0, 0, 0], at),
    material: 0,
  }));
  const world = await perform(buildWorld(program, objects));
  const address = program.arena.allocate(PACKET.bytes);
  const entry = new Signature({}, {}).define('run', () => {
    const { origin, direction } = PACKET.at(uniform(address));
    const { distance, object, primitiveId } = world.trace({
      origin,
      direction,
      far: float(HORIZON),
      anyHit: uniform(anyHit),
    });
    PACKET.store(uniform(address), { distance, object, primitiveId });
    return {};
  });
  const module = compileWasm(program, [entry]);
  const { run } = instantiate(module, program.arena.memory, program.arena.allocate(program.scratchBytes));
  const column = (view, name, part) => program.arena[view](address + PACKET.offsetOf(name, part), 4);
  return times(Math.ceil(rays.length / 4), (packet) => {
    const lanes = rays.slice(4 * packet, 4 * packet + 4);
    for (const name of ['origin', 'direction'])
      for (const axis of [0, 1, 2]) column('floats', name, axis).set(lanes.map((ray) => ray[name][axis]));
    run();
    return lanes.map((_, lane) => ({
      distance: column('floats', 'distance')[lane],
      object: column('integers', 'object')[lane],
      primitiveId: column('integers', 'primitiveId')[lane],
    }));
  }).flat();
}

const meshObject = (mesh) => async (program) => [{ geometry: await perform(meshGeometry(program, mesh)) }];
const randomRays = (random, count) =>
  times(count, () => ({ origin: randomPoint(random, 3), direction: randomDirection(random) }));

function nearestOf(distances) {
  const ahead = distances.map((distance) => (distance > 0 ? distance : Infinity));
  const distance = Math.min(...ahead);
  return { distance, index: distance < Infinity ? ahead.indexOf(distance) : -1 };
}

/** Möller and Trumbore's test. */
function triangleDistance({ origin, direction }, [a, b, c]) {
  const [first, second, offset] = [subtract(b, a), subtract(c, a), subtract(origin, a)];
  const determinant = dot(first, cross(direction, second));
  const [u, v] = [dot(offset, cross(direction, second)), dot(direction, cross(offset, first))].map(
    (value) => value / determinant,
  );
  return u >= 0 && v >= 0 && u + v <= 1 ? dot(second, cross(offset, first)) / determinant : Infinity;
}

describe('the hierarchies find what brute force finds', () => {
  test('for triangles', async () => {
    const property = fc.asyncProperty(fc.nat(), fc.constantFrom(1, 3, 5, 40, 700), async (seed, count) => {
      const random = seededRandom(seed);
      const triangles = times(count, () => {
        const [center, size] = [randomPoint(random, 2), 10 ** random(-1.5, 0.5)];
        return times(3, () => along(center, randomPoint(random, 1), size).map(Math.fround));
      });
      const positions = Float32Array.from(triangles.flat(2));
      const mesh = meshObject({ positions, normals: positions, indices: Uint32Array.from(times(3 * count, (i) => i)) });
      const rays = randomRays(random, 200);
      const [hits, shadows] = [await trace(mesh, rays), await trace(mesh, rays, 1)];
      for (const [i, ray] of rays.entries()) {
        const { distance, index } = nearestOf(triangles.map((triangle) => triangleDistance(ray, triangle)));
        expect([hits[i].object ? hits[i].primitiveId : -1, shadows[i].object]).toEqual([index, Number(index >= 0)]);
        if (index >= 0) expect(hits[i].distance).toBeCloseTo(distance, 3);
      }
    });
    await fc.assert(property, { numRuns: 12 });
  });

  test('for objects', async () => {
    const { form } = sceneOf({ objects: [{ shape: 'sphere' }] }).model.objects[0].form.shape.exact;
    const property = fc.asyncProperty(fc.nat(), fc.constantFrom(0, 1, 4, 8, 9, 300), async (seed, count) => {
      const random = seededRandom(seed);
      const balls = times(count, () => ({ at: randomPoint(random, 3), radius: 10 ** random(-1.3, 0) }));
      const geometryFor = (program, size) => ({
        ...closedFormGeometry(program, form, size),
        bounds: { low: size.map((part) => -part), high: size },
      });
      const rays = randomRays(random, 200);
      const hits = await trace(
        (program) => balls.map(({ at, radius }) => ({ at, geometry: geometryFor(program, [radius, radius, radius]) })),
        rays,
      );
      for (const [i, { origin, direction }] of rays.entries()) {
        const roots = balls.flatMap(({ at, radius }) => {
          const offset = subtract(at, origin);
          const half = Math.sqrt(dot(offset, direction) ** 2 - dot(offset, offset) + radius ** 2);
          return [dot(offset, direction) - half, dot(offset, direction) + half];
        });
        const { distance, index } = nearestOf(roots);
        expect(hits[i].object).toBe(Math.floor(index / 2) + 1);
        if (index >= 0) expect(hits[i].distance).toBeCloseTo(distance, 3);
      }
    });
    await fc.assert(property, { numRuns: 12 });
  });

  test('when every triangle is in the same place', async () => {
    const positions = Float32Array.of(-1, -1, 0, 1, -1, 0, 0, 1, 0);
    const mesh = { positions, normals: positions, indices: Uint32Array.from(times(30_000, (i) => i % 3)) };
    expect((await trace(meshObject(mesh), [{ origin: [0, 0, 2], direction: [0, 0, -1] }]))[0].distance).toBe(2);
  });
});

describe('the icosphere', () => {
  async function icosphere(subdivisions, displace) {
    const { objects, inputs } = sceneOf({ objects: [{ shape: 'icosphere', subdivisions, displace }] }).model;
    const mesh = await perform(objects[0].form.shape.prototypes[0].build());
    return displace
      ? (await perform(displaceMesh(mesh, { ...inputs, height: objects[0].form.displacement }))).mesh
      : mesh;
  }
  const vertexOf = (values, index) => [...values.subarray(3 * index, 3 * index + 3)];

  test("starts with an icosahedron's area and tends to a sphere's", async () => {
    const edge = 1 / Math.sin((2 * Math.PI) / 5);
    expect((await perform(surveyPart(await icosphere(0)))).area).toBeCloseTo(5 * Math.sqrt(3) * edge ** 2, 5);
    expect((await perform(surveyPart(await icosphere(6)))).area).toBeCloseTo(4 * Math.PI, 2);
  });

  test('stays closed when displaced: each edge is used once in each direction', async () => {
    const { indices } = await icosphere(3, '0.3 * floor(4 * noise(3 * p))');
    const edges = Array.from(indices, (vertex, i) => [vertex, indices[i - (i % 3) + ((i + 1) % 3)]]);
    expect(new Set(edges.map(String)).size).toBe(3 * 20 * 4 ** 3);
    expect(new Set(edges.map((edge) => String(edge.toReversed())))).toEqual(new Set(edges.map(String)));
  });

  test('gives rays that walk it together the hits that they get alone, on edges and vertices too', async () => {
    const [mesh, random] = [await icosphere(3, '0.2 * noise(3 * p)'), seededRandom(4)];
    const rays = times(600, (i) => {
      const [origin, target] = [randomPoint(random, 3), vertexOf(mesh.positions, i)];
      return times(4, (lane) => {
        const start = along(origin, randomPoint(random, 0.02), 1);
        return { origin: start, direction: subtract(along(target, randomPoint(random, 0.02), lane % 2), start) };
      });
    }).flat();
    const order = times(rays.length, (i) => (i * 601) % rays.length);
    const [together, alone] = [
      await trace(meshObject(mesh), rays),
      await trace(
        meshObject(mesh),
        order.map((i) => rays[i]),
      ),
    ];
    expect(alone).toEqual(order.map((i) => together[i]));
    expect(together.filter(({ object }) => object).length).toBeGreaterThan(2000);
  });

  test('lets no ray out through a vertex or an edge', async () => {
    const mesh = await icosphere(3, '0.1 * noise(3 * p)');
    const corner = (i) => vertexOf(mesh.positions, mesh.indices[i]);
    const targets = times(mesh.indices.length / 3, (face) => [
      corner(3 * face),
      along(corner(3 * face), subtract(corner(3 * face + 1), corner(3 * face)), 0.5),
    ]).flat();
    for (const origin of [
      [0, 0, 0],
      [0.1, -0.2, 0.05],
    ]) {
      const hits = await trace(
        meshObject(mesh),
        targets.map((target) => ({ origin, direction: subtract(target, origin) })),
      );
      expect(hits).toHaveLength(2 * 20 * 4 ** 3);
      expect(hits.filter(({ distance }) => !(Math.abs(distance - 1) <= 1e-5))).toEqual([]);
    }
  });

  test('gets the normals of its new surface', async () => {
    // An ellipsoid with semi-axes 1, ½ and 1.
    const { positions, normals } = await icosphere(5, '1 / length(p * vec3(1, 2, 1)) - 1');
    for (let vertex = 0; vertex < positions.length / 3; vertex += 37) {
      const [x, y, z] = vertexOf(positions, vertex);
      expect(Math.hypot(x, 2 * y, z)).toBeCloseTo(1, 5);
      expect(dot(vertexOf(normals, vertex), unit([x, 4 * y, z]))).toBeGreaterThan(0.9995);
    }
  });
});
