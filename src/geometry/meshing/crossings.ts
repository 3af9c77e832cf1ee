/** Where and how a surface crosses the edges of a grid. */
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import { coordinateOf, crossedEdges } from './grid.js';
import type { Sampler, Sides } from './sampling.js';

export interface Crossings {
  /** As `crossedEdges` gives them. */
  readonly edges: Uint32Array;
  /** For each edge, a point of the surface and then its outward unit normal. */
  readonly planes: Float32Array;
  /** 1 for each edge with an end that has moved, whose point may be a cell away from it. */
  readonly isMoved: Uint8Array;
}

export const PLANE_FLOATS = 6;

const NEWTON_STEPS = 5;
/** In cells: how near the surface a projection must end, and how near to the crossing that it stands for. */
const PROJECTION = { gap: 1e-3, shift: 1.8 };

/** An edge with one moved end. `point` starts at its other end, and `outward` is 1 or −1 along `axis`. */
interface Projection {
  readonly crossing: number;
  readonly axis: number;
  readonly outward: number;
  readonly point: number[];
  normal?: number[];
  slope?: number;
}

/**
 * An edge from within a pin leaves by its side, even at the tip, and so would say nothing of where the pin ends. The plane
 * at the point nearest to the edge's other end does. It takes the crossing's place, if Newton's method finds it.
 */
function project(sampler: Sampler, projections: readonly Projection[], planes: Float32Array, cell: number): void {
  let open = projections;
  for (let step = 0; step < NEWTON_STEPS && open.length > 0; step++) {
    const { values, gradients } = sampler.at(Float32Array.from(open.flatMap(({ point }) => point)));
    open = open.filter((own, i) => {
      const { crossing, axis, outward, point, normal } = own;
      const at = PLANE_FLOATS * crossing;
      if (normal && Math.abs(values[i]) < PROJECTION.gap * cell * (own.slope as number)) {
        const shift = Math.hypot(...point.map((part, along) => part - planes[at + along]));
        if (shift < PROJECTION.shift * cell && normal[axis] * outward > 0) planes.set([...point, ...normal], at);
        return false;
      }
      own.slope = Math.hypot(gradients[3 * i], gradients[3 * i + 1], gradients[3 * i + 2]);
      const direction = triple((along) => gradients[3 * i + along] / (own.slope as number));
      for (let along = 0; along < 3; along++) point[along] -= (direction[along] * values[i]) / own.slope;
      // The steps to a corner meet each of its faces.
      if (!normal || direction[axis] * outward > normal[axis] * outward) own.normal = [...direction];
      return point.every(Number.isFinite);
    });
  }
}

export function* crossingsOf(sampler: Sampler, { grid, inside, moved }: Sides): Work<Crossings> {
  const edges = crossedEdges(grid, inside);
  const isMoved = new Uint8Array(edges.length);
  const projections: Projection[] = [];
  const planes = yield* sampler.locate(edges.length, (segments) => {
    for (let crossing = 0; crossing < edges.length; crossing++) {
      const axis = edges[crossing] % 3;
      const first = (edges[crossing] - axis) / 3;
      const outward = inside[first] ? 1 : -1;
      const inner = inside[first] ? first : first + grid.strides[axis];
      const outer = inner + outward * grid.strides[axis];
      const [from, to] = [moved.get(inner), moved.get(outer)];
      for (let along = 0, at = PLANE_FLOATS * crossing; along < 3; along++, at++) {
        const start = from?.[along] ?? coordinateOf(grid, inner, along);
        segments[at] = start;
        segments[at + 3] = (to?.[along] ?? coordinateOf(grid, outer, along)) - start;
      }
      isMoved[crossing] = Number(Boolean(from ?? to));
      if (Boolean(from) !== Boolean(to))
        projections.push({
          crossing,
          axis,
          outward,
          point: [...triple((along) => coordinateOf(grid, from ? outer : inner, along))],
        });
    }
  });
  project(sampler, projections, planes, Math.max(...grid.spacing));
  return { edges, planes, isMoved };
}
