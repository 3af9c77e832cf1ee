/**
 * The one material: a Lambertian base under a GGX gloss, which turns to glass as `transmission` rises and to tinted
 * metal as `metallic` does. Directions point away from the surface, and `normal` is on the viewer's side.
 */
import { complement, type Field, float, largest, type Mask, mix, select, TINY } from '../../field/algebra.js';
import type { Program } from '../../field/kernel/program.js';
import { Signature, type Values } from '../../field/kernel/signature.js';
import { variable, vectorVariable, when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { aroundAxis } from '../basis.js';
import type { SamplePoint } from '../sampler.js';
import { glassDensity, glassDirection } from './glass.js';
import { distribution, litShare, reflected, sampleFacet, seenShare } from './microfacets.js';

/** All are within their ranges. */
const BSDF_KINDS = {
  normal: 'vector',
  toViewer: 'vector',
  color: 'vector',
  roughness: 'float',
  specular: 'float',
  metallic: 'float',
  transmission: 'float',
  eta: 'float',
} as const;
export type Bsdf = Values<typeof BSDF_KINDS>;

interface Scattering {
  /** The radiance sent to the viewer for each unit of irradiance from a direction, measured facing it. */
  readonly value: Vector;
  /** That of `sampleBsdf`, for each unit of solid angle. */
  readonly density: Field;
}

interface BsdfSample extends Scattering {
  readonly direction: Vector;
  /** That of the lobe which was picked. The diffuse one's is 1. */
  readonly roughness: Field;
}

/** Schlick's share of what is not already reflected head-on. */
const grazing = (cosine: Field): Field => complement(cosine.clamp()).pow(5);

function lobesOf({ normal, toViewer, color, specular, metallic, transmission, eta }: Bsdf) {
  const [glass, paint] = [transmission, complement(transmission)].map((share) => share.times(complement(metallic)));
  const headOn = eta.minus(1).over(eta.plus(1)).squared();
  const coat = (cosine: Field): Field => mix(headOn, 1, grazing(cosine)).times(specular);
  const gloss = (cosine: Field): Vector =>
    color.map((tint) => mix(tint, 1, grazing(cosine)).times(metallic).plus(coat(cosine).times(paint)));
  const viewCosine = normal.dot(toViewer).max(0);
  const diffuse = color.times(complement(coat(viewCosine)).times(paint));
  // A faint gloss is picked more often than its energy deserves, because it carries the brightest highlights.
  const weights = [glass, largest(gloss(viewCosine).parts).sqrt().times(complement(glass)), largest(diffuse.parts)];
  const scale = weights[0].plus(weights[1]).plus(weights[2]).max(TINY).reciprocal();
  const [glassChance, glossChance, diffuseChance] = weights.map((weight) => weight.times(scale));
  return { glass, coat, gloss, diffuse, viewCosine, glassChance, glossChance, diffuseChance };
}

function evaluateLayers(bsdf: Bsdf, direction: Vector): Scattering {
  const { normal, toViewer, color } = bsdf;
  const { glass, coat, gloss, diffuse, viewCosine, glassChance, glossChance, diffuseChance } = lobesOf(bsdf);
  const alpha = bsdf.roughness.squared();
  const cosine = normal.dot(direction);
  const isAbove = cosine.greaterThan(0);
  const halfway = direction.plus(toViewer).normalize();
  const facets = select(isAbove, distribution(normal, halfway, alpha).over(4), 0);
  const lambert = cosine.max(0).times(1 / Math.PI);
  const glossy = gloss(halfway.dot(toViewer)).times(
    facets.times(litShare(cosine.max(0), viewCosine, alpha).times(cosine.max(0))),
  );
  const value = vectorVariable(diffuse.times(complement(coat(cosine)).times(lambert)).plus(glossy));
  const density = variable(
    lambert.times(diffuseChance).plus(facets.times(seenShare(viewCosine, alpha)).times(glossChance)),
  );
  const isGlass = glass.greaterThan(0);
  when(isGlass, () => {
    const scattered = glassDensity({ ...bsdf, alpha }, direction);
    // Light that goes right through crosses two surfaces, and so takes on the colour itself.
    const tint = color.map((part) => select(isAbove, 1, part.sqrt()));
    value.setWhere(isGlass, value.get().plus(tint.times(scattered.times(glass))));
    density.setWhere(isGlass, density.get().plus(scattered.times(glassChance)));
  });
  return { value: value.get(), density: density.get() };
}

const EVALUATE = new Signature({ ...BSDF_KINDS, direction: 'vector' }, { value: 'vector', density: 'float' });
const defineEvaluate = () => EVALUATE.define('layers', ({ direction, ...bsdf }) => evaluateLayers(bsdf, direction));

const isLayered = ({ specular, metallic, transmission }: Bsdf): Mask =>
  largest([specular, metallic, transmission]).greaterThan(0);

/** False where no light leaves but what the surface emits. */
export const scattersLight = (bsdf: Bsdf): Mask => isLayered(bsdf).or(largest(bsdf.color.parts).greaterThan(0));

export function evaluateBsdf(program: Program, bsdf: Bsdf, direction: Vector): Scattering {
  const lambert = bsdf.normal
    .dot(direction)
    .max(0)
    .times(1 / Math.PI);
  const value = vectorVariable(bsdf.color.times(lambert));
  const density = variable(lambert);
  when(isLayered(bsdf), () => {
    const layers = EVALUATE.call(program.once(defineEvaluate), { ...bsdf, direction });
    value.setWhere(isLayered(bsdf), layers.value);
    density.setWhere(isLayered(bsdf), layers.density);
  });
  return { value: value.get(), density: density.get() };
}

/** `choice` gives a number from 0 to 1 that picks the lobe. A sample that the surface blocks has a density of 0. */
export function sampleBsdf(program: Program, bsdf: Bsdf, point: SamplePoint, choice: () => Field): BsdfSample {
  const { normal, toViewer } = bsdf;
  const [height, turn] = point;
  const diffuse = aroundAxis(normal, complement(height).sqrt(), height.sqrt(), turn);
  if (isLayered(bsdf).constant === 0)
    return { ...evaluateBsdf(program, bsdf, diffuse.normalize()), direction: diffuse.normalize(), roughness: float(1) };
  const direction = vectorVariable(diffuse);
  const roughness = variable(float(1));
  const openness = variable(float(1));
  when(isLayered(bsdf), () => {
    const { glassChance, glossChance } = lobesOf(bsdf);
    const pick = choice();
    const alpha = bsdf.roughness.squared();
    const isGlass = pick.lessThan(glassChance);
    const isSpecular = pick.lessThan(glassChance.plus(glossChance));
    const facet = sampleFacet(normal, toViewer, alpha, point);
    const bounced = reflected(toViewer, facet);
    direction.setWhere(isSpecular, bounced);
    roughness.setWhere(isSpecular, bsdf.roughness);
    openness.setWhere(isSpecular.and(isGlass.not()).and(bounced.dot(normal).atMost(0)), float(0));
    when(isGlass, () => direction.setWhere(isGlass, glassDirection({ ...bsdf, alpha }, facet, pick.over(glassChance))));
  });
  const chosen = direction.get().normalize();
  const { value, density } = evaluateBsdf(program, bsdf, chosen);
  return { direction: chosen, value, density: density.times(openness.get()), roughness: roughness.get() };
}
