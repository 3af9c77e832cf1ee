/**
 * Tells the flat faces of a machined part from the steps of its curves, where the file has no normals to say. The steps
 * of a curve are about as wide as each other, so a facet that is much wider than its neighbour does not curve towards
 * it. A sharp turn there is a chamfer's edge, and is a crease. A gentle one starts a fillet, which is tangent to the wide
 * facet and so takes its normal.
 */
import { inSteps, type Work } from '../../support/work.js';
import { type Adjacency, NO_CORNER, triangleOf } from './adjacency.js';
import type { Facets } from './facets.js';
import { nextCorner, previousCorner } from './normals.js';

const cosineOf = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);

/** A facet is the wider of two if it is more than this many times as wide. */
const WIDTH_RATIO = 2.2;
/** Only a regular polygon makes a curve of steps that turn by more than this, so their widths must agree better. */
const SHARP_COSINE = cosineOf(40);
const SHARP_WIDTH_RATIO = 1.35;
/** A quarter round of only two steps starts with a turn of 22.5°. Anything sharper is a chamfer. */
const FILLET_COSINE = cosineOf(25);
/** A narrow facet that is no part of any curve is a chamfer from this turn on. Below it, it may be a curve's odd step. */
const LONE_STEP_COSINE = cosineOf(12);
/** An arc of equal steps starts with half a step's turn. This is the relative error that is allowed in its versine. */
const HALF_STEP_TOLERANCE = 0.03;
/** A turn below this bends a normal too little to see. */
const UNSEEN_COSINE = cosineOf(0.5);
/** A corner that yields keeps this much weight, for a normal that only such corners share. */
const YIELDING_WEIGHT = 1e-7;
/** A triangle that rounding may have tilted by more than this, in radians, has no normal worth averaging. */
const MOST_TILT = 0.02;

/** What a corner's facet is to the one across the edge that leads to it. */
const SAME = 0;
const ALIKE = 1;
const WIDER = 2;
const NARROWER = 4;
const CREASE = 8;

const mirrored = (relation: number): number =>
  relation === WIDER ? NARROWER : relation === NARROWER ? WIDER : relation;

/** In a list of each facet's one neighbour. */
const NONE = -1;
const SEVERAL = -2;

export interface FlatFaces {
  /** Whether the edge that leads to `corner` is a crease. */
  isCrease(corner: number): boolean;
  /** Each corner's weight in its normal. Absent if the mesh has no flat face beside a curve or a chamfer. */
  readonly weights?: Float32Array;
}

class Edges {
  readonly relations: Uint8Array;
  /** For each facet, the one of like width that it turns gently towards. */
  private readonly partners: Int32Array;
  private readonly isNarrower: Uint8Array;
  /** For each facet, the corner whose edge turns most towards one of like width, and the cosine of that turn. */
  private readonly sharpest: Uint32Array;
  private readonly sharpestCosines: Float32Array;
  hasFlatFace = false;

  constructor(
    private readonly facets: Facets,
    private readonly across: Int32Array,
    private readonly leastCosine: number,
  ) {
    this.relations = new Uint8Array(across.length);
    this.partners = new Int32Array(facets.count).fill(NONE);
    this.sharpest = new Uint32Array(facets.count);
    this.sharpestCosines = new Float32Array(facets.count).fill(1);
    this.isNarrower = new Uint8Array(facets.count);
  }

  compare(corner: number): void {
    const { facets, partners } = this;
    const other = this.across[corner];
    if (other === NO_CORNER) return;
    const here = facets.of[triangleOf(corner)];
    const there = facets.of[triangleOf(other)];
    if (here === there) return;
    // The other side of an edge is at the next corner of the triangle across it, and may be known already.
    const opposite = nextCorner(other);
    const isKnown = opposite < corner && this.across[opposite] === previousCorner(corner);
    const cosine = facets.cosineBetween(here, there);
    const relation = isKnown ? mirrored(this.relations[opposite]) : this.relationAt(corner, here, there, cosine);
    this.relations[corner] = relation;
    if (relation === ALIKE) partners[here] = partners[here] === NONE || partners[here] === there ? there : SEVERAL;
    if (relation === NARROWER) this.isNarrower[here] = 1;
    if (relation === ALIKE && cosine < this.sharpestCosines[here]) {
      this.sharpest[here] = corner;
      this.sharpestCosines[here] = cosine;
    }
  }

  private relationAt(corner: number, here: number, there: number, cosine: number): number {
    const { facets } = this;
    if (!(cosine > this.leastCosine)) return CREASE;
    if (cosine > UNSEEN_COSINE) return ALIKE;
    // The triangles of a scan or a sculpture have any widths, but no two of them lie in one plane. A turned part has
    // single triangles too, where a bore and its chamfer are cut differently, but those touch a plane.
    if (facets.sizeOf(here) + facets.sizeOf(there) === 2) {
      if (cosine > FILLET_COSINE || !facets.touchesPlane(corner) || !facets.touchesPlane(this.across[corner]))
        return ALIKE;
    }
    const ownSpread = facets.spreadFrom(corner, here);
    const otherSpread = facets.spreadFrom(corner, there);
    const ratio = cosine < SHARP_COSINE ? SHARP_WIDTH_RATIO : WIDTH_RATIO;
    if (ownSpread > ratio ** 2 * otherSpread) return WIDER;
    return otherSpread > ratio ** 2 * ownSpread ? NARROWER : ALIKE;
  }

  /** Whether `step` turns twice as much at a parallel edge as it does towards `flat`, to which its arc is then tangent. */
  private startsArc(corner: number, flat: number, step: number): boolean {
    const { facets, sharpestCosines } = this;
    if (facets.sizeOf(flat) === 1 || facets.sizeOf(step) === 1) return false;
    const cosine = facets.cosineBetween(flat, step);
    if (cosine > UNSEEN_COSINE) return false;
    const doubleVersine = 2 - 2 * cosine * cosine;
    return (
      Math.abs((1 - sharpestCosines[step]) / doubleVersine - 1) < HALF_STEP_TOLERANCE &&
      Math.abs((1 - sharpestCosines[flat]) / doubleVersine - 1) > HALF_STEP_TOLERANCE &&
      facets.areParallel(corner, this.sharpest[step])
    );
  }

  /** Once every edge is compared, this finds the starts of arcs, and makes creases of the edges that are in no curve. */
  sharpen(corner: number): void {
    const { facets, partners, relations, isNarrower } = this;
    const relation = relations[corner];
    if (relation === SAME || relation === CREASE) return;
    const here = facets.of[triangleOf(corner)];
    const there = facets.of[triangleOf(this.across[corner])];
    if (relation === ALIKE && this.startsArc(corner, here, there)) relations[corner] = WIDER;
    else if (relation === ALIKE && this.startsArc(corner, there, here)) relations[corner] = NARROWER;
    else if (relation === ALIKE) {
      // Two whole faces that turn only towards each other are a roof, and not a curve.
      const isPair = partners[here] === there && partners[there] === here && !(isNarrower[here] && isNarrower[there]);
      if (!isPair || facets.sizeOf(here) === 1 || facets.sizeOf(there) === 1) return;
      relations[corner] = CREASE;
    } else {
      const isLone = partners[relation === WIDER ? there : here] === NONE;
      if (facets.cosineBetween(here, there) < (isLone ? LONE_STEP_COSINE : FILLET_COSINE)) relations[corner] = CREASE;
    }
    this.hasFlatFace = true;
  }
}

/** At a vertex where a facet is the wider of two and never the narrower, only it and its like decide the normal. */
function* weightsFor(
  facets: Facets,
  { corners, starts, across }: Adjacency,
  relations: Uint8Array,
): Work<Float32Array> {
  const weights = new Float32Array(across.length);
  // What each facet is to its neighbours at the vertex in hand.
  const roles = new Uint8Array(facets.count);
  const facetAt = (corner: number): number => facets.of[triangleOf(corner)];
  const leads = (facet: number): boolean => (roles[facet] & (WIDER | NARROWER)) === WIDER;
  yield* inSteps(starts.length - 1, (vertex) => {
    const end = starts[vertex + 1];
    let found = 0;
    for (let i = starts[vertex]; i < end; i++) {
      const role = (relations[corners[i]] | relations[nextCorner(corners[i])]) & (WIDER | NARROWER);
      roles[facetAt(corners[i])] |= role;
      found |= role;
    }
    for (let i = starts[vertex]; found && i < end; i++) {
      if (relations[corners[i]] !== ALIKE) continue;
      const here = facetAt(corners[i]);
      const there = facetAt(across[corners[i]]);
      if (leads(here)) roles[there] |= ALIKE;
      if (leads(there)) roles[here] |= ALIKE;
    }
    for (let i = starts[vertex]; i < end; i++) {
      const facet = facetAt(corners[i]);
      const counts = !found || leads(facet) || roles[facet] === ALIKE;
      const isSure = facets.tilts[triangleOf(corners[i])] < MOST_TILT;
      weights[corners[i]] = (counts ? 1 : YIELDING_WEIGHT) * (isSure ? 1 : Math.sqrt(YIELDING_WEIGHT));
    }
    for (let i = starts[vertex]; found && i < end; i++) roles[facetAt(corners[i])] = 0;
  });
  return weights;
}

/** Any edge whose turn has a cosine of `leastCosine` or less is a crease too. */
export function* flatFacesOf(facets: Facets, adjacency: Adjacency, leastCosine: number): Work<FlatFaces> {
  const { across } = adjacency;
  const edges = new Edges(facets, across, leastCosine);
  yield* inSteps(across.length, (corner) => edges.compare(corner));
  yield* inSteps(across.length, (corner) => edges.sharpen(corner));
  const { relations } = edges;
  return {
    isCrease: (corner) => relations[corner] === CREASE,
    weights: edges.hasFlatFace ? yield* weightsFor(facets, adjacency, relations) : undefined,
  };
}
