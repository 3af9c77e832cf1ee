import { describe, expect, test } from 'vitest';
import { parseObj } from '../../dist/io/mesh/obj.js';
import { parsePly } from '../../dist/io/mesh/ply.js';
import { objOf, surveyOf } from '../helpers/meshes.js';
import { cross, seededRandom, subtract, times } from '../helpers/numbers.js';

const objFace = (points) => objOf({ points, faces: [[...points.keys()]] });
const plyFace = (points) =>
  [
    `ply\nformat ascii 1.0\nelement vertex ${points.length}\nproperty double x\nproperty double y\nproperty double z`,
    'element face 1\nproperty list int int vertex_indices\nend_header',
    ...points.map((point) => point.join(' ')),
    `${points.length} ${[...points.keys()].join(' ')}\n`,
  ].join('\n');

/** Checks that the triangles make one sheet whose rim is the face's own, and gives their areas. */
function areasOf(points, parse = (face) => parseObj(Buffer.from(objFace(face)))) {
  const { indices } = parse(points);
  const triangles = times(indices.length / 3, (i) => [...indices.subarray(3 * i, 3 * i + 3)]);
  expect(triangles).toHaveLength(points.length - 2);
  const edges = new Set(triangles.flatMap(([a, b, c]) => [`${a} ${b}`, `${b} ${c}`, `${c} ${a}`]));
  expect(edges.size).toBe(indices.length);
  const rim = [...edges].filter((edge) => !edges.has(edge.split(' ').reverse().join(' ')));
  expect(rim.sort()).toEqual(points.map((_, i) => `${i} ${(i + 1) % points.length}`).sort());
  return triangles.map(
    ([a, b, c]) => Math.hypot(...cross(subtract(points[b], points[a]), subtract(points[c], points[a]))) / 2,
  );
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const pointsIn = (text) => text.split(', ').map((point) => point.split(' ').map(Number));
/** The same outline, with each side in `pieces` equal parts. */
const divided = (points, pieces) =>
  points.flatMap((from, i) => {
    const to = points[(i + 1) % points.length];
    return times(pieces, (step) => from.map((part, axis) => part + ((to[axis] - part) * step) / pieces));
  });

describe('a face keeps all its corners', () => {
  test('a bent pentagon is three triangles, in OBJ and PLY', async () => {
    const points = pointsIn('0 0 2, 2 0 2, 2 0 0, 0 0 0, 1 1 0');
    expect((await surveyOf('a.obj', objFace(points)))[0]).toBe(3);
    expect((await surveyOf('a.ply', plyFace(points)))[0]).toBe(3);
  });

  test('a face that is folded at a right angle follows its fold, from any first corner', () => {
    const points = pointsIn('0 0 0, 2 0 0, 2 1 0, 0 1 0, 0 1 1, 0 0 1');
    for (const first of points.keys())
      expect(sum(areasOf([...points.slice(first), ...points.slice(0, first)]))).toBeCloseTo(3, 9);
  });

  test.each([1, 2, 4, 16, 256])('a flat face with sides in %i parts is covered once, with no sliver', (pieces) => {
    for (const [outline, area] of [
      ['0 0 0, 4 0 0, 0 4 0', 8],
      ['0 0 0, 2 0 0, 2 1 0, 1 1 0, 1 2 0, 0 2 0', 3],
      ['0 0 0, 3 0 0, 3 2 0, 2 2 0, 2 1 0, 1 1 0, 1 2 0, 0 2 0', 5],
    ]) {
      const areas = areasOf(divided(pointsIn(outline), pieces));
      expect(sum(areas)).toBeCloseTo(area, 9);
      expect(Math.min(...areas)).toBeGreaterThan(0);
    }
  });

  test('any loop at all becomes one sheet: on a grid, where corners line up and coincide, and anywhere', () => {
    const random = seededRandom(13);
    for (let trial = 0; trial < 240; trial++) {
      const count = Math.floor(random(5, trial % 8 < 2 ? 200 : 12));
      const coordinate = () => (trial % 2 ? Math.floor(random(0, 4)) : random(-1, 1));
      const points = times(count, () => times(3, coordinate));
      areasOf(points, trial % 3 ? undefined : (face) => parsePly(Buffer.from(plyFace(face))));
    }
  });

  test('a ramp that winds twice over itself has no triangle without area', () => {
    const edge = (radius) => times(40, (i) => [radius * Math.cos(i / 3), radius * Math.sin(i / 3), i / 20]);
    expect(Math.min(...areasOf([...edge(2), ...edge(1).reverse()]))).toBeGreaterThan(0);
  });
});
