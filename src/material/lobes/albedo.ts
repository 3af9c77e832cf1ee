/**
 * The directional albedo of GGX reflection, which says how much light single scattering loses between the microfacets:
 * "Practical Multiple Scattering Compensation for Microfacet Models", by Emmanuel Turquin.
 */
import { type Field, float, mix } from '../../field/algebra.js';
import { FloatTable } from '../../field/table.js';
import { lazy } from '../../support/lazy.js';
import { GGX_ALBEDO } from './albedo-table.js';

const NODES = { roughness: GGX_ALBEDO.length, view: GGX_ALBEDO[0].length };

/** Each entry holds its own node and the next one in its row. */
const table = lazy(() =>
  FloatTable.of(GGX_ALBEDO.flatMap((row) => row.map((node, i) => [...node, ...(row[i + 1] ?? node)]))),
);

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
  // Half of each row is for views within about `alpha` of grazing, where the albedo dips.
  const column = cellOf(cosine.plus(cosine.times(alpha.plus(1)).over(cosine.plus(alpha))).over(2), NODES.view);
  const index = row.cell.times(NODES.view).plus(column.cell).toInteger();
  const [near, far] = [0, NODES.view].map((offset) => table().at(index, offset));
  const [single, shift] = [0, 1].map((part) =>
    mix(mix(near[part], near[part + 2], column.share), mix(far[part], far[part + 2], column.share), row.share),
  );
  return { single, meanCosine: cosine.plus(shift) };
}
