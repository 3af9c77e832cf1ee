/**
 * glTF's sheen: the distribution of "Production Friendly Microfacet Sheen BRDF", by Alejandro Conty Estevez and Christopher
 * Kulla, with Ashikhmin's visibility. The lobes under it get the light that it does not reflect.
 */
import { complement, type Field, float, largest, select, TINY, truth } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import { aroundAxis } from '../../geometry/basis.js';
import { lazy } from '../../support/lazy.js';
import { BilinearTable } from './bilinear-table.js';
import { viewCosine } from './layering.js';
import type { Bsdf, Lobe } from './lobe.js';

/** A smoother sheen is a line at the outline, too thin to sample. */
const LEAST_ROUGHNESS = 0.1;
const NODES = { roughness: 12, view: 28 };
const STEPS = { height: 24, turn: 12 };

function integratedAlbedo(cosine: number, roughness: number): number {
  const power = 1 / roughness ** 2;
  let total = 0;
  for (let i = 0; i < STEPS.height; i++) {
    // Steps crowd towards the horizon, where the lobe is.
    const root = (i + 0.5) / STEPS.height;
    const light = root ** 2;
    const sines = Math.sqrt((1 - light ** 2) * (1 - cosine ** 2));
    const weight = (2 * root * light) / (4 * (light + cosine - light * cosine));
    for (let j = 0; j < STEPS.turn; j++) {
      const between = light * cosine + sines * Math.cos((Math.PI * (j + 0.5)) / STEPS.turn);
      total += weight * Math.max(0, 1 - (light + cosine) ** 2 / (2 + 2 * between)) ** (power / 2);
    }
  }
  return (total * (2 + power)) / (STEPS.height * STEPS.turn);
}

/** The albedo times the roughness, which varies little once views are measured against the roughness. */
const table = lazy(() => {
  const rows = Array.from({ length: NODES.roughness }, (_, row) => {
    const roughness = LEAST_ROUGHNESS + (1 - LEAST_ROUGHNESS) * (row / (NODES.roughness - 1)) ** 2;
    return Array.from({ length: NODES.view }, (_, column) => {
      const share = (column / (NODES.view - 1)) ** 2;
      return [roughness * integratedAlbedo(Math.min(1, (share * roughness) / (roughness + 1 - share)), roughness)];
    });
  });
  return new BilinearTable(rows);
});

const roughnessOf = (bsdf: Bsdf): Field => bsdf.sheenRoughness.max(LEAST_ROUGHNESS);

/** That of white fibres by the formula alone, which passes 1 at a graze. */
function rawAlbedo(bsdf: Bsdf): Field {
  const [roughness, cosine] = [roughnessOf(bsdf), viewCosine(bsdf)];
  const row = roughness
    .minus(LEAST_ROUGHNESS)
    .over(1 - LEAST_ROUGHNESS)
    .max(0)
    .sqrt();
  return table()
    .at(row, cosine.times(roughness.plus(1)).over(cosine.plus(roughness)).sqrt())[0]
    .over(roughness);
}

const albedoOf = (bsdf: Bsdf): Field => rawAlbedo(bsdf).min(1).times(largest(bsdf.sheenColor.parts)).times(bsdf.sheen);

export const sheen: Lobe = {
  causes: ['sheen'],
  isPresent: (bsdf) => bsdf.sheen.greaterThan(0),
  samplingWeight: albedoOf,
  transmittance: (bsdf) => Vector.all(complement(albedoOf(bsdf))),

  evaluate(bsdf, direction) {
    const [light, view] = [bsdf.normal.dot(direction).max(0), viewCosine(bsdf)];
    const power = roughnessOf(bsdf).squared().reciprocal();
    const sineSquared = complement(bsdf.normal.dot(direction.plus(bsdf.toViewer).normalize()).squared()).max(TINY);
    const density = sineSquared
      .pow(power.over(2))
      .times(power.plus(2))
      .over(2 * Math.PI);
    const visibility = light.over(light.plus(view).minus(light.times(view)).times(4).max(TINY));
    return {
      value: bsdf.sheenColor.times(density.times(visibility).times(bsdf.sheen).over(rawAlbedo(bsdf).max(1))),
      pdf: select(light.greaterThan(0), 1 / (2 * Math.PI), 0),
    };
  },

  sample: ({ normal }, [height, turn]) => ({
    direction: aroundAxis(normal, complement(height), height.times(float(2).minus(height)).sqrt(), turn),
    roughness: float(1),
    isBlocked: truth(false),
  }),
};
