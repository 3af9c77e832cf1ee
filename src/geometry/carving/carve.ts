/** Solid geometry on meshes. The result is a mesh too, so it is traced, displaced and baked as any other. */

import { InputError } from '../../support/input-error.js';
import { finish, type Work } from '../../support/work.js';
import { type Box, boxAround, grown, radiusOf } from '../box.js';
import { overlap } from '../bvh/overlap.js';
import { boundsOfPoints } from '../mesh/mesh.js';
import { averagedNormals } from '../mesh/normals.js';
import { reachOf } from '../mesh/reach.js';
import { surveyPart } from '../mesh/source.js';
import { OVERLAP } from '../shapes/combine.js';
import type { MeshShape } from '../shapes/shape.js';
import { booleansReady, combineMeshes } from './booleans.js';
import { dressCuts } from './cut-faces.js';
import type { Carved } from './join.js';
import { bodiesOfLeaf, type Inputs, MOST_BODIES } from './leaves.js';
import type { Branch, Inheritance, Operand } from './operand.js';

/** An endless or implicit part is meshed this share of a radius beyond what it can cut. */
const MARGIN = 0.05;

function* swollen(mesh: Carved, depth: number): Work<Carved> {
  const { positions, indices } = mesh;
  const outward = yield* averagedNormals(positions, indices, indices, positions.length / 3);
  return { ...mesh, positions: positions.map((part, i) => part + depth * outward[i]) };
}

const around = (box: Box): Box => grown(box, MARGIN * radiusOf(box));

const boxOf = (bodies: readonly Carved[]): Box =>
  boxAround(bodies.map(({ positions }) => boundsOfPoints(positions)).flatMap(({ low, high }) => [low, high]));

function* united(bodies: readonly Carved[]): Work<Carved> {
  return bodies.length === 1 ? bodies[0] : (yield* combineMeshes('union', bodies)).mesh;
}

/** Cuts each body by itself, so that each cut face lies in one body and can take after it. */
function* cutEach({ kind, parts }: Branch, [first, ...others]: readonly Carved[][]): Work<Carved[]> {
  const cutters: { mesh: Carved; box: Box; inherits?: Inheritance }[] = [];
  for (const [i, bodies] of others.entries())
    cutters.push({ mesh: yield* united(bodies), box: boxOf(bodies), inherits: parts[i + 1].inherits });
  const depth = OVERLAP * radiusOf(boxOf(first));
  const cut: Carved[] = [];
  for (const [i, body] of (first.length > MOST_BODIES ? [yield* united(first)] : first).entries()) {
    const box = boxOf([body]);
    const near = cutters.filter((cutter) => kind === 'intersection' || overlap(cutter.box, box));
    // A cutter that is flush with a face would leave a film. Each body is cut a little deeper, so that no two cuts tie.
    const growth = kind === 'difference' ? depth * (i + 1) : depth * i;
    const meshes = [body];
    for (const { mesh } of near) meshes.push(yield* swollen(mesh, growth));
    const { mesh, operands } = yield* combineMeshes(kind, meshes);
    dressCuts(mesh, body, operands, [undefined, ...near.map(({ inherits }) => inherits)]);
    cut.push(mesh);
  }
  return cut;
}

/** Solids that may overlap, none of which is empty. They need be right only within `region`. */
function* bodiesOf(operand: Operand, region: Box, inputs: Inputs): Work<Carved[]> {
  const present = (bodies: Carved[]): Carved[] => bodies.filter(({ indices }) => indices.length > 0);
  if (!('parts' in operand)) return present(yield* bodiesOfLeaf(operand, region, inputs));
  const { kind, parts } = operand;
  // In an intersection, parts with an end go first, since they say how much of the others matters.
  const lateness = (i: number): number => Number(kind === 'intersection' && !parts[i].operand.bounds);
  const each: Carved[][] = [];
  let within = region;
  for (const i of [...parts.keys()].sort((a, b) => lateness(a) - lateness(b))) {
    each[i] = yield* bodiesOf(parts[i].operand, within, inputs);
    if (kind === 'union' || (kind === 'difference' && i > 0)) continue;
    if (each[i].length === 0) return [];
    if (parts[i].operand.bounds) within = around(boxOf(each[i]));
  }
  return kind === 'union' ? each.flat() : present(yield* cutEach(operand, each));
}

/** `operand` has bounds. */
function carve(operand: Operand, inputs: Inputs): MeshShape {
  const bodies = finish(bodiesOf(operand, around(operand.bounds as Box), inputs));
  if (bodies.length === 0)
    throw new InputError('nothing is left of this combination. Check where its parts are, and how large.', {
      path: operand.path,
    });
  const carved = finish(united(bodies));
  const mesh = { ...carved, labels: carved.labels.some(Boolean) ? carved.labels : undefined };
  const bounds = boundsOfPoints(mesh.positions);
  return {
    kind: 'mesh',
    triangles: mesh.indices.length / 3,
    bounds,
    reach: reachOf({ prototypes: [{ mesh, wasTurned: false }], bounds }),
    hasCreases: true,
    prototypes: [{ build: () => done(mesh) }],
    isClosed: () => true,
    survey: () => surveyPart(mesh),
  };
}

function* done<T>(result: T): Work<T> {
  yield;
  return result;
}

export type Carver = typeof carve;

export const loadCarver = (): Promise<Carver> => booleansReady().then(() => carve);
