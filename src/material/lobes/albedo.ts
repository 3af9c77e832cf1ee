/**
 * The directional albedo of GGX reflection, which says how much light single scattering loses between the microfacets:
 * "Practical Multiple Scattering Compensation for Microfacet Models", by Emmanuel Turquin.
 */
import { type Field, float, mix } from '../../field/algebra.js';
import { FloatTable } from '../../field/table.js';
import { lazy } from '../../support/lazy.js';

/** The table has a row for each roughness, and a column for each view. */
const NODES = { roughness: 12, view: 20 };
/** The midpoint rule over the visible normals, of which half will do by symmetry. */
const STEPS = { height: 20, turn: 4 };
const LEAST_COSINE = 1e-8;
const LEAST_ALPHA = 1e-4;

const rootOf = (cosine: number, alpha: number): number => Math.sqrt(alpha ** 2 + (1 - alpha ** 2) * cosine ** 2);

/** The cosine at a place along a row. Half of each row is for views within about `alpha` of grazing, where the albedo dips. */
function cosineAt(place: number, alpha: number): number {
  const half = place - alpha - 0.5;
  return Math.min(1, Math.max(LEAST_COSINE, half + Math.sqrt(half * half + 2 * place * alpha)));
}

/** The albedo of white facets, and how far the cosine that gives their mean Fresnel term is from the view's. */
function integrate(cosine: number, alpha: number): [albedo: number, shift: number] {
  const sine = Math.sqrt(1 - cosine ** 2);
  const root = rootOf(cosine, alpha);
  let albedo = 0;
  let grazing = 0;
  for (let turn = 0.5; turn < STEPS.turn; turn++) {
    const across = Math.cos((Math.PI * turn) / STEPS.turn);
    for (let step = 0.5; step < STEPS.height; step++) {
      // Steps are crowded towards the steepest facets, which lose the most.
      const share = step / STEPS.height;
      const z = share * share * (1 + cosine / root);
      const radius = Math.sqrt(1 - (z - cosine / root) ** 2);
      const x = alpha * (radius * across + (alpha * sine) / root);
      const length = Math.sqrt(x * x + alpha * alpha * radius * radius * (1 - across * across) + z * z);
      const facing = (x * sine + z * cosine) / length;
      const leaving = Math.max(0, (2 * facing * z) / length - cosine);
      const weight = (2 * share * leaving * (cosine + root)) / (leaving * root + cosine * rootOf(leaving, alpha));
      const tilt = 1 - facing;
      albedo += weight;
      grazing += weight * tilt * tilt * tilt * tilt * tilt;
    }
  }
  return [albedo / (STEPS.turn * STEPS.height), 1 - (grazing / albedo) ** 0.2 - cosine];
}

/** Each entry holds its own node and the next one in its row. */
const table = lazy(() => {
  const nodes = Array.from({ length: NODES.roughness * NODES.view }, (_, i) => {
    const alpha = Math.max(LEAST_ALPHA, (Math.floor(i / NODES.view) / (NODES.roughness - 1)) ** 2);
    return integrate(cosineAt((i % NODES.view) / (NODES.view - 1), alpha), alpha);
  });
  return FloatTable.of(nodes.map((node, i) => [...node, ...(nodes[i + 1] ?? node)]));
});

function cellOf(place: Field, nodes: number): { cell: Field; share: Field } {
  // With the constant first, NaN becomes 0 too, so no index can leave the table.
  const steps = float(0)
    .max(place)
    .min(1)
    .times(nodes - 1);
  const cell = steps.floor().min(nodes - 2);
  return { cell, share: steps.minus(cell) };
}

export interface Albedo {
  /** The share of light that white microfacets reflect at their first bounce. */
  readonly single: Field;
  /** The cosine at which Schlick's term has its mean over that light. */
  readonly meanCosine: Field;
}

export function ggxAlbedo(cosine: Field, roughness: Field): Albedo {
  const alpha = roughness.squared();
  const row = cellOf(roughness, NODES.roughness);
  const column = cellOf(cosine.plus(cosine.times(alpha.plus(1)).over(cosine.plus(alpha))).over(2), NODES.view);
  const index = row.cell.times(NODES.view).plus(column.cell).toInteger();
  const [near, far] = [0, NODES.view].map((offset) => table().at(index, offset));
  const [single, shift] = [0, 1].map((part) =>
    mix(mix(near[part], near[part + 2], column.share), mix(far[part], far[part + 2], column.share), row.share),
  );
  return { single, meanCosine: cosine.plus(shift) };
}
