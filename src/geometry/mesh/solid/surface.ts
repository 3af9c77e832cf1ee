/**
 * The surface of the solid that a mesh's shells make. A point is inside if their winding number there is not 0, so shells that
 * overlap or lie buried are one solid, and the faces within it are cut away. A shell that has another material is another body.
 */

import { DisjointSets } from '../../../support/disjoint-sets.js';
import { inSteps, type Work } from '../../../support/work.js';
import { boxAround } from '../../box.js';
import { forEachInBox } from '../../bvh/search.js';
import { triangleOf } from '../adjacency.js';
import type { Mesh } from '../mesh.js';
import type { Bodies, Body } from './bodies.js';
import { bodiesOf } from './bodies.js';
import { Faces } from './faces.js';
import { foldedShells } from './folds.js';
import { contactsOf, piecesOf, type Segment } from './pieces.js';
import { NO_TRIANGLE, type Shells, shellsOf } from './shells.js';
import { type Point, Soup } from './soup.js';
import { type Piece, stitch } from './stitch.js';
import { type Place, type Verdict, verdictOf } from './winding.js';

/** The rays that judge a face, if every shell is tight and if not. */
const RAYS = { tight: 3, leaky: 15 };
const TRIANGLES_PER_PAUSE = 1024;

export interface SolidSurface {
  readonly mesh: Mesh;
  readonly bodies: Bodies;
}

const middleOf = (corners: readonly Point[]): Point =>
  [0, 1, 2].map((axis) => corners.reduce((total, corner) => total + corner[axis], 0) / corners.length) as Point;

class Trimming {
  private readonly contacts = new Map<number, Segment[]>();
  private readonly rays: number;

  /** `bodyAt` gives a triangle's body, if that is to be trimmed. Only a shell that is `tangled` may meet itself. */
  constructor(
    private readonly mesh: Mesh,
    private readonly soup: Soup,
    private readonly shells: Shells,
    private readonly bodyAt: (triangle: number) => Body | undefined,
    private readonly isTangled: (shell: number) => boolean,
  ) {
    this.rays = shells.volumes.some((volume, shell) => volume !== 0 && !shells.isTight[shell])
      ? RAYS.leaky
      : RAYS.tight;
  }

  *trimmed(): Work<Mesh> {
    const { mesh, contacts, shells } = this;
    const count = shells.ofTriangle.length;
    yield* inSteps(count, (triangle) => this.findContacts(triangle), TRIANGLES_PER_PAUSE);
    const verdictAt = yield* this.judgeRegions();
    const faces = new Faces(mesh);
    const pieces: Piece[] = [];
    const turned = new Set<number>();
    let isChanged = false;
    const keepPieces = (source: number): void => {
      const whole = this.soup.cornersOf(source);
      const vertexAt = (corner: Point): number | undefined =>
        whole.includes(corner) ? mesh.indices[3 * source + whole.indexOf(corner)] : undefined;
      const judged = contacts.has(source)
        ? this.judgePieces(source, whole)
        : [{ corners: whole, verdict: verdictAt(source) }];
      for (const { corners, verdict } of judged) {
        isChanged ||= verdict !== 'outward';
        if (verdict === 'inward') turned.add(source);
        const wound = verdict === 'inward' ? corners.toReversed() : corners;
        if (verdict !== 'buried') pieces.push({ source, corners: wound, vertices: wound.map(vertexAt) });
      }
    };
    const keep = (source: number): void => {
      const first = 3 * source;
      const isAtSeam = contacts.has(source) || [0, 1, 2].some((turn) => contacts.has(shells.neighbours[first + turn]));
      if (isAtSeam || verdictAt(source) === 'inward') keepPieces(source);
      else if (verdictAt(source) === 'buried') isChanged = true;
      else faces.add(source, mesh.indices.subarray(first, first + 3));
    };
    yield* inSteps(count, keep, TRIANGLES_PER_PAUSE);
    return isChanged ? yield* faces.build(yield* stitch(this.soup, pieces, faces), turned) : mesh;
  }

  private bounds(body: Body, triangle: number): boolean {
    const { volumes, ofTriangle } = this.shells;
    return volumes[ofTriangle[triangle]] !== 0 && this.bodyAt(triangle) === body;
  }

  private findContacts(triangle: number): void {
    const { soup, mesh } = this;
    const { ofTriangle, isPieced } = this.shells;
    const [body, shell] = [this.bodyAt(triangle), ofTriangle[triangle]];
    if (body === undefined) return;
    const isTangled = this.isTangled(shell);
    const own = mesh.indices.subarray(3 * triangle, 3 * triangle + 3);
    const isAdjacent = (other: number): boolean =>
      !isPieced[shell] &&
      (own.includes(mesh.indices[3 * other]) ||
        own.includes(mesh.indices[3 * other + 1]) ||
        own.includes(mesh.indices[3 * other + 2]));
    const found: Segment[] = [];
    forEachInBox(soup.tree, boxAround(soup.cornersOf(triangle)), (other) => {
      if (ofTriangle[other] === shell && (!isTangled || other === triangle || isAdjacent(other))) return;
      if (this.shells.neighbours.subarray(3 * triangle, 3 * triangle + 3).includes(other)) return;
      if (this.bounds(body, other)) found.push(...contactsOf(soup, triangle, other));
    });
    if (found.length > 0) this.contacts.set(triangle, found);
  }

  private judge(places: readonly Place[]): Verdict {
    const body = this.bodyAt(places[0].triangle);
    return body === undefined
      ? 'outward'
      : verdictOf(this.soup, places, this.rays, (other) => this.bounds(body, other));
  }

  /** Triangles that nothing meets are in the same state as their neighbours, so each region of them is judged once. */
  private *judgeRegions(): Work<(triangle: number) => Verdict> {
    const { contacts, soup } = this;
    const { neighbours } = this.shells;
    const sets = new DisjointSets(neighbours.length / 3);
    yield* inSteps(neighbours.length, (corner) => {
      const other = neighbours[corner];
      if (other !== NO_TRIANGLE && !contacts.has(other) && !contacts.has(triangleOf(corner)))
        sets.join(triangleOf(corner), other);
    });
    const { numbers, count } = sets.numbered();
    const members = Array.from({ length: count }, (): number[] => []);
    for (const [triangle, region] of numbers.entries())
      if (!contacts.has(triangle) && Number.isFinite(soup.normalOf(triangle)[0])) members[region].push(triangle);
    const verdicts: Verdict[] = [];
    const judgeRegion = (region: number): void => {
      const all = members[region];
      const length = Math.min(this.rays, all.length);
      const places = Array.from({ length }, (_, i) => all[Math.floor((i * all.length) / length)]).map((triangle) => ({
        triangle,
        point: middleOf(soup.cornersOf(triangle)),
      }));
      verdicts[region] = length > 0 ? this.judge(places) : 'outward';
    };
    yield* inSteps(count, judgeRegion, TRIANGLES_PER_PAUSE);
    return (triangle) => verdicts[numbers[triangle]];
  }

  /** A triangle stays whole if all its pieces agree. */
  private judgePieces(triangle: number, whole: Point[]): { corners: Point[]; verdict: Verdict }[] {
    const { soup } = this;
    const judged = piecesOf(
      whole,
      soup.normalOf(triangle),
      this.contacts.get(triangle) as Segment[],
      soup.tolerance,
    ).map((corners) => ({ corners, verdict: this.judge([{ triangle, point: middleOf(corners) }]) }));
    const [{ verdict } = { verdict: 'buried' as const }] = judged;
    return judged.every((piece) => piece.verdict === verdict) ? [{ corners: whole, verdict }] : judged;
  }
}

/** `showsInside` has an entry for each label. A body in which none of them does is left as it is, since no ray gets into it. */
export function* solidSurfaceOf(mesh: Mesh, showsInside: readonly boolean[]): Work<SolidSurface> {
  const shells = yield* shellsOf(mesh);
  const bodies = bodiesOf(mesh, shells, showsInside.length);
  const shown = new Set(bodies.filter((body, label) => body && showsInside[label]));
  if (shown.size === 0) return { mesh, bodies };
  const folded = yield* foldedShells(mesh, shells);
  const isTangled = (shell: number): boolean => folded.has(shell) || shells.isPieced[shell] === 1;
  if (shells.count === 1 && !isTangled(0)) return { mesh, bodies };
  const trimmed = bodies.map((body) => (shown.has(body) ? body : undefined));
  const bodyAt = (triangle: number): Body | undefined => trimmed[mesh.labels?.[triangle] ?? 0];
  return { mesh: yield* new Trimming(mesh, yield* Soup.of(mesh), shells, bodyAt, isTangled).trimmed(), bodies };
}
