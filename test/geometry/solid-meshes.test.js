/** A mesh's shells as one solid, against volumes that are counted or have closed forms. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isClosed } from '../../dist/geometry/mesh/closed.js';
import { withNormals } from '../../dist/geometry/mesh/creases.js';
import { oriented } from '../../dist/geometry/mesh/solid/orient.js';
import { solidSurfaceOf } from '../../dist/geometry/mesh/solid/surface.js';
import { weld } from '../../dist/geometry/mesh/weld.js';
import { bake } from '../../dist/index.js';
import { finish } from '../../dist/support/work.js';
import { expectClosed, trianglesOfStl, volumeOf } from '../helpers/baking.js';
import { blockOf, CUBE, globe, insideOut, joined, objOf, sceneWith } from '../helpers/meshes.js';
import { add, cross, dot, scale, subtract, times } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

const IDENTITY = times(16, (i) => Number(i % 5 === 0));
const SMOOTHING = { creaseAngle: 60, keepsGivenNormals: true, keepsFlatFaces: true };

function solidOf({ points, faces }) {
  const fans = faces.flatMap((face) => times(face.length - 2, (i) => [face[0], face[i + 1], face[i + 2]]));
  const part = {
    positions: Float32Array.from(points.flat()),
    indices: Uint32Array.from(fans.flat()),
    matrices: [IDENTITY],
  };
  const mesh = finish(withNormals(finish(oriented(finish(weld([part], 8)))), SMOOTHING));
  return finish(solidSurfaceOf(mesh, [true])).mesh;
}

const trianglesOf = ({ positions, indices }) =>
  times(indices.length / 3, (i) => times(3, (turn) => times(3, (axis) => positions[3 * indices[3 * i + turn] + axis])));
const areaOf = (triangles) =>
  triangles.reduce((total, [a, b, c]) => total + Math.hypot(...cross(subtract(b, a), subtract(c, a))) / 2, 0);
const moved = (mesh, move) => ({ ...mesh, points: mesh.points.map(move) });

/** Rodrigues's formula, about an axis that no face shares. */
function turned(point, angle) {
  const axis = [0.36, 0.48, 0.8];
  const along = scale(axis, dot(axis, point) * (1 - Math.cos(angle)));
  return add(add(scale(point, Math.cos(angle)), scale(cross(axis, point), Math.sin(angle))), along);
}

test('blocks that overlap, touch or coincide have the volume and the area of the cells that they fill', () => {
  const corner = (least, most) => fc.array(fc.integer({ min: least, max: most }), { minLength: 3, maxLength: 3 });
  const blocks = fc.array(fc.tuple(corner(-2, 0), corner(1, 3)), { minLength: 1, maxLength: 5 });
  const property = fc.property(blocks, fc.constantFrom(0, 0.7, 2), fc.boolean(), (boxes, angle, isInsideOut) => {
    const isFilled = (cell) =>
      boxes.some(([low, size]) => cell.every((place, axis) => place >= low[axis] && place < low[axis] + size[axis]));
    const cells = times(125, (i) => [1, 5, 25].map((stride) => (Math.floor(i / stride) % 5) - 2)).filter(isFilled);
    const bare = cells.flatMap((cell) =>
      times(6, (side) => cell.with(side >> 1, cell[side >> 1] + (side & 1 ? 1 : -1))),
    );
    const mesh = moved(joined(...boxes.map(([low, size]) => blockOf(low, add(low, size)))), (point) =>
      turned(point, angle),
    );
    const solid = solidOf(isInsideOut ? insideOut(mesh) : mesh);
    expect(volumeOf(trianglesOf(solid))).toBeCloseTo(cells.length, 3);
    expect(areaOf(trianglesOf(solid))).toBeCloseTo(bare.filter((cell) => !isFilled(cell)).length, 3);
    expect(isClosed(solid)).toBe(true);
  });
  fc.assert(property, { seed: 24, numRuns: 150 });
});

const SMALL = blockOf([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]);
const TINY = blockOf([-0.25, -0.25, -0.25], [0.25, 0.25, 0.25]);

test.each([
  [
    'a cube with two faces turned',
    { ...CUBE, faces: CUBE.faces.map((face, i) => (i % 4 ? face : face.toReversed())) },
    8,
  ],
  ['a buried shell', joined(CUBE, SMALL), 8],
  ['a cavity', joined(CUBE, insideOut(SMALL)), 7],
  ['an island in a cavity', joined(CUBE, insideOut(SMALL), TINY), 7.125],
  ['a mirrored part beside it', joined(CUBE, insideOut(blockOf([2, 0, 0], [3, 1, 1]))), 9],
  ['a mirrored part that is sunk into it', joined(CUBE, insideOut(blockOf([0.5, -0.5, -0.5], [1.5, 0.5, 0.5]))), 8.5],
])('%s has its volume, whichever way it is wound', (_, mesh, volume) => {
  for (const wound of [mesh, insideOut(mesh)]) expect(volumeOf(trianglesOf(solidOf(wound)))).toBeCloseTo(volume, 4);
});

test('two balls lose the lens that they share', () => {
  const ball = globe(40);
  const alone = volumeOf(trianglesOf(solidOf(ball)));
  const both = solidOf(
    joined(
      ball,
      moved(ball, (point) => add(turned(point, 1), [1, 0, 0])),
    ),
  );
  expect(volumeOf(trianglesOf(both)) / alone).toBeCloseTo(2 - 5 / 16, 2);
  expect(isClosed(both)).toBe(true);
});

test('a leg that is open where it enters the body is joined to it', () => {
  const leg = blockOf([-0.2, -4, -0.2], [0.2, -0.5, 0.2]);
  const solid = solidOf(joined(CUBE, { ...leg, faces: leg.faces.toSpliced(3, 1) }));
  expect([volumeOf(trianglesOf(solid)), isClosed(solid)]).toEqual([expect.closeTo(8 + 0.16 * 3, 4), true]);
});

test('a shell that passes through itself is trimmed', () => {
  // A square bar that is bent through a turn and a quarter, and that widens so that its ends overlap.
  const STEPS = 50;
  const points = times(4 * (STEPS + 1), (i) => {
    const angle = (2.5 * Math.PI * Math.floor(i / 4)) / STEPS;
    const half = 0.2 + 0.01 * angle;
    const [out, up] = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ][i % 4].map((side) => side * half);
    return [(2 + out) * Math.cos(angle), up, (2 + out) * Math.sin(angle)];
  });
  const sides = times(4 * STEPS, (i) => [i, (i & ~3) + ((i + 1) % 4), (i & ~3) + 4 + ((i + 1) % 4), i + 4]);
  const bar = { points, faces: [[3, 2, 1, 0], ...sides, times(4, (i) => 4 * STEPS + i)] };
  const volumeUpTo = (angle) => (800 / 3) * (0.2 + 0.01 * angle) ** 3;
  const volume = volumeOf(trianglesOf(solidOf(bar)));
  expect(volume / (volumeUpTo(2.5 * Math.PI) - volumeUpTo(0.5 * Math.PI))).toBeCloseTo(1, 1.7);
});

test.each([
  ['inside out', insideOut(CUBE), {}, 8],
  ['inside out and displaced', insideOut(CUBE), { displace: Math.sqrt(3) / 2 }, 27],
  ['of overlapping shells', joined(CUBE, blockOf([0, 0, 0], [2, 2, 2]), TINY), {}, 15],
])('a mesh that is %s is printed as its solid', async (_, mesh, more, volume) => {
  const scene = await sceneWith({ 'a.obj': objOf(mesh) }, { objects: [{ shape: 'mesh', file: 'a.obj', ...more }] });
  const triangles = trianglesOfStl(Buffer.from((await bake(scene, { output: `${temporaryFolder()}/a.stl` })).bytes));
  expect(volumeOf(triangles)).toBeCloseTo(volume, 3);
  expectClosed(triangles);
});
