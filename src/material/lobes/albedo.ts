/**
 * The directional albedo of GGX reflection, which says how much light single scattering loses between the microfacets:
 * "Practical Multiple Scattering Compensation for Microfacet Models", by Emmanuel Turquin.
 */
import type { Field } from '../../field/algebra.js';
import { lazy } from '../../support/lazy.js';
import { GGX_ALBEDO } from './albedo-table.js';
import { BilinearTable } from './bilinear-table.js';

const table = lazy(() => new BilinearTable(GGX_ALBEDO));

export interface Albedo {
  /** The share of light that white microfacets reflect at their first bounce. */
  readonly single: Field;
  /** The cosine at which Schlick's term has its mean over that light. */
  readonly meanCosine: Field;
}

export function ggxAlbedo(cosine: Field, roughness: Field): Albedo {
  const alpha = roughness.squared();
  // Half of each row is for views within about `alpha` of grazing, where the albedo dips.
  const view = cosine.plus(cosine.times(alpha.plus(1)).over(cosine.plus(alpha))).over(2);
  const [single, shift] = table().at(roughness, view);
  return { single, meanCosine: cosine.plus(shift) };
}
