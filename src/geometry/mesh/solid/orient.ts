/**
 * Winds a mesh so that it faces outward. A face is turned to agree with its shell, and a shell that is inside out is turned
 * whole, unless it lies within another. It is then a cavity, and is turned only along with that one.
 */

import type { Triple } from '../../../field/vector.js';
import { inSteps, type Work } from '../../../support/work.js';
import { triangleOf } from '../adjacency.js';
import { mapCorners } from '../corners.js';
import { crossOf } from '../source.js';
import { rewound } from '../transformed.js';
import type { Welded } from '../weld.js';
import { type Shells, shellsOf } from './shells.js';
import { Soup } from './soup.js';

/** A ray this way runs along no face or edge of a model. */
const PROBE: Triple = [0.3719, 0.8231, 0.4292];
/** The least and the greatest along each axis. */
const EXTREMES = 6;

/** For each shell, its outermost vertices. */
function extremesOf({ positions, indices }: Welded, { ofTriangle, count }: Shells): Int32Array {
  const extremes = new Int32Array(count * EXTREMES).fill(-1);
  for (let corner = 0; corner < indices.length; corner++) {
    for (let way = 0; way < EXTREMES; way++) {
      const slot = ofTriangle[triangleOf(corner)] * EXTREMES + way;
      const gain = positions[3 * indices[corner] + (way >> 1)] - positions[3 * extremes[slot] + (way >> 1)];
      if (extremes[slot] < 0 || (way & 1 ? gain : -gain) > 0) extremes[slot] = indices[corner];
    }
  }
  return extremes;
}

/** For each shell, 1 if it must be turned. */
function* turnsOf(mesh: Welded, shells: Shells): Work<Uint8Array> {
  const { volumes, ofTriangle, isStray } = shells;
  const turns = Uint8Array.from(volumes, (volume) => Number(volume < 0));
  if (!turns.includes(1) || !volumes.some((volume) => volume > 0)) return turns;
  const soup = yield* Soup.of(mesh);
  const extremes = extremesOf(mesh, shells);
  const sizeOf = (shell: number): number => Math.abs(volumes[shell]);
  const reachOf = (shell: number, way: number): number =>
    soup.pointAt(extremes[shell * EXTREMES + way])[way >> 1] * (way & 1 ? 1 : -1);
  const holdersOf = (shell: number, way: number): number[] => {
    const windings = new Map<number, number>();
    soup.forEachCrossing(soup.pointAt(extremes[shell * EXTREMES + way]), PROBE, (triangle, _, side) => {
      const other = ofTriangle[triangle];
      if (sizeOf(other) > sizeOf(shell) && reachOf(other, way) > reachOf(shell, way) + soup.tolerance)
        windings.set(other, (windings.get(other) ?? 0) + (isStray[triangle] ? -side : side));
    });
    return [...windings.keys()].filter((other) => windings.get(other) !== 0);
  };
  const solids = [...volumes.keys()].filter(sizeOf).sort((a, b) => sizeOf(b) - sizeOf(a));
  for (const shell of solids) {
    let holders = holdersOf(shell, 0);
    for (let way = 1; way < EXTREMES && holders.length > 0; way++) {
      const here = holdersOf(shell, way);
      holders = holders.filter((other) => here.includes(other));
    }
    if (holders.length > 0) turns[shell] = turns[holders.reduce((a, b) => (sizeOf(a) < sizeOf(b) ? a : b))];
    yield;
  }
  return turns;
}

/** Whether the normal that the file gives each corner is on its triangle's front: 1, −1, or 0 if it has none. */
function* sidesOf(mesh: Welded, given: NonNullable<Welded['given']>): Work<Int8Array> {
  const sides = new Int8Array(mesh.indices.length);
  const cross = new Float64Array(3);
  yield* inSteps(sides.length / 3, (triangle) => {
    crossOf(mesh, triangle, cross);
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      let dot = 0;
      for (let axis = 0; axis < 3; axis++) dot += cross[axis] * given.normals[3 * given.indices[corner] + axis];
      sides[corner] = Math.sign(dot);
    }
  });
  return sides;
}

/** A sheet has no inside to go by, so it faces as its normals do. Those of a shell that is turned are turned with it. */
export function* oriented(mesh: Welded): Work<Welded> {
  const { indices, given } = mesh;
  const shells = yield* shellsOf(mesh);
  const { ofTriangle, isStray, volumes } = shells;
  const turns = yield* turnsOf(mesh, shells);
  const sides = given && (yield* sidesOf(mesh, given));
  const agreements = new Int32Array(shells.count);
  for (let corner = 0; sides && corner < sides.length; corner++)
    agreements[ofTriangle[triangleOf(corner)]] += isStray[triangleOf(corner)] ? -sides[corner] : sides[corner];
  for (let shell = 0; shell < shells.count; shell++)
    if (volumes[shell] === 0 && agreements[shell] < 0) turns[shell] = 1;
  if (!turns.includes(1) && !isStray.includes(1) && !agreements.some((agreement) => agreement < 0)) return mesh;

  const isTurned = (triangle: number): number => turns[ofTriangle[triangle]] ^ isStray[triangle];
  const turned = {
    ...mesh,
    indices: rewound(indices, 1, isTurned),
    ...mapCorners(mesh, (values, width) => rewound(values, width, isTurned)),
  };
  if (!given || !sides) return turned;
  const { length } = given.normals;
  const normals = new Float32Array(2 * length).map((_, i) =>
    i < length ? given.normals[i] : -given.normals[i - length],
  );
  const facing = given.indices.map((index, corner) =>
    sides[corner] === (isTurned(triangleOf(corner)) ? 1 : -1) ? index + length / 3 : index,
  );
  return { ...turned, given: { normals, indices: rewound(facing, 1, isTurned) } };
}
