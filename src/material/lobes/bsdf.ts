/** The BSDF of every material: the sum of its lobes, one of which is picked for each sample. */

import { type Field, float, largest, type Mask, select, sum, TINY, truth } from '../../field/algebra.js';
import type { Program } from '../../field/kernel/program.js';
import { Signature } from '../../field/kernel/signature.js';
import { variable, vectorVariable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { fieldsOf, isConstant } from '../material.js';
import type { Properties } from '../properties.js';
import { kindsAt } from '../properties.js';
import type { SamplePoint } from '../sample-point.js';
import { coat } from './coat.js';
import { cosineHemispherePdf, diffuse, sampleCosineHemisphere } from './diffuse.js';
import { glass } from './glass.js';
import { gloss } from './gloss.js';
import { BSDF_KINDS, type Bsdf, type Lobe, type Scattering } from './lobe.js';
import { sheen } from './sheen.js';

/** The lobes, from the top down. The last is picked when no other is. */
const LOBES: readonly Lobe[] = [coat, sheen, glass, gloss, diffuse];

interface BsdfSample extends Scattering {
  readonly direction: Vector;
  /** The roughness of the lobe that was picked. */
  readonly roughness: Field;
}

/** A random number picks a lobe if it lies between that lobe's `start` and `start` + `chance`. */
interface Choice {
  readonly lobe: Lobe;
  readonly start: Field;
  readonly chance: Field;
  /** The share of light that the layers over it leave. */
  readonly share: Vector;
}

/** A layer that no surface of the scene has is left out of its code. */
const lobesOf = (bsdf: Bsdf): Lobe[] =>
  LOBES.filter((lobe) => !lobe.transmittance || !causesOf([lobe], bsdf).every((part) => part.is(0)));

const throughLayers = (lobes: readonly Lobe[], bsdf: Bsdf): Vector =>
  lobes.reduce((share, lobe) => share.times(lobe.transmittance?.(bsdf) ?? 1), Vector.all(1));

/** The share of light that the coat and the sheen leave for all that is under them. */
export const underLayers = (bsdf: Bsdf): Vector => throughLayers(lobesOf(bsdf), bsdf);

/** Lists the lobes from the bottom up, so that each can add to, or replace, what those under it gave. */
function choicesFor(bsdf: Bsdf): Choice[] {
  const lobes = lobesOf(bsdf);
  const shares = lobes.map((_, i) => throughLayers(lobes.slice(0, i), bsdf));
  const weights = lobes.map((lobe, i) => lobe.samplingWeight(bsdf).times(largest(shares[i].parts)));
  const scale = sum(weights).max(TINY).reciprocal();
  const chances = weights.map((weight) => weight.times(scale));
  return lobes
    .map((lobe, i) => ({ lobe, start: sum(chances.slice(0, i)), chance: chances[i], share: shares[i] }))
    .reverse();
}

function evaluateLobes(bsdf: Bsdf, direction: Vector): Scattering {
  let total: Scattering = { value: Vector.all(0), pdf: float(0) };
  for (const { lobe, chance, share } of choicesFor(bsdf)) {
    const value = vectorVariable(total.value);
    const pdf = variable(total.pdf);
    const isPresent = lobe.isPresent?.(bsdf) ?? truth(true);
    when(isPresent, () => {
      const own = lobe.evaluate(bsdf, direction);
      value.setWhere(isPresent, total.value.plus(own.value.times(share)));
      pdf.setWhere(isPresent, total.pdf.plus(own.pdf.times(chance)));
    });
    total = { value: value.get(), pdf: pdf.get() };
  }
  return total;
}

const FINISH = [...Object.keys(kindsAt('finish')), 'coatNormal'] as (keyof Bsdf)[];

/** Calls a procedure that has the finish's constants written into it, so that a scene does not pass what it does not use. */
function callEvaluate(program: Program, bsdf: Bsdf, direction: Vector): Scattering {
  const fixed = FINISH.filter((name) => isConstant(bsdf[name]));
  const kinds = Object.entries(BSDF_KINDS).filter(([name]) => !fixed.includes(name as keyof Bsdf));
  const inputs = { ...(Object.fromEntries(kinds) as typeof BSDF_KINDS), direction: 'vector' } as const;
  const signature = new Signature(inputs, { value: 'vector', pdf: 'float' });
  const define = (): Procedure =>
    signature.define('evaluateLobes', (given) => evaluateLobes({ ...bsdf, ...given }, given.direction));
  const key = `evaluateLobes ${fixed.map((name) => [name, ...fieldsOf(bsdf[name]).map((part) => part.key)])}`;
  return signature.call(program.once(define, key), { ...bsdf, direction });
}

const LAYERS = LOBES.filter((lobe) => lobe !== diffuse);

const causesOf = (lobes: readonly Lobe[], properties: Properties<'scattering' | 'finish'>): Field[] =>
  lobes.flatMap(({ causes }) => causes.flatMap((name) => fieldsOf(properties[name])));

/** A surface is plain Lambertian where all of these are 0. */
const departuresOf = (properties: Properties<'scattering' | 'finish'>): Field[] => [
  ...causesOf(LAYERS, properties),
  properties.fibres,
];

/** False for a plain Lambertian surface, which is common enough to have a short path of its own. */
const isLayered = (bsdf: Bsdf): Mask => largest(departuresOf(bsdf)).greaterThan(0);

/** False where the surface is black, so that only its emission leaves it. */
export const scattersLight = (bsdf: Bsdf): Mask =>
  isLayered(bsdf).or(largest(causesOf([diffuse], bsdf)).greaterThan(0));

/** Whether a material is plain Lambertian everywhere. */
export const isMatte = (material: Properties): boolean => departuresOf(material).every((part) => part.is(0));

/** Whether a material scatters no light anywhere. */
export const isBlack = (material: Properties): boolean => causesOf(LOBES, material).every((part) => part.is(0));

export function evaluateBsdf(program: Program, bsdf: Bsdf, direction: Vector): Scattering {
  const lambert = cosineHemispherePdf(bsdf.normal, direction);
  const value = vectorVariable(bsdf.color.times(lambert));
  const pdf = variable(lambert);
  when(isLayered(bsdf), () => {
    const layered = callEvaluate(program, bsdf, direction);
    value.setWhere(isLayered(bsdf), layered.value);
    pdf.setWhere(isLayered(bsdf), layered.pdf);
  });
  return { value: value.get(), pdf: pdf.get() };
}

/** `choice`, from 0 to 1, picks the lobe. A sample that the surface blocks has a pdf of 0. */
export function sampleBsdf(program: Program, bsdf: Bsdf, point: SamplePoint, choice: Field): BsdfSample {
  const lambertian = sampleCosineHemisphere(bsdf.normal, point);
  if (isLayered(bsdf).constant === 0) {
    const direction = lambertian.normalize();
    return { ...evaluateBsdf(program, bsdf, direction), direction, roughness: float(1) };
  }
  const direction = vectorVariable(lambertian);
  const roughness = variable(float(1));
  const isBlocked = variable(truth(false));
  when(isLayered(bsdf), () => {
    for (const { lobe, start, chance } of choicesFor(bsdf)) {
      const isPicked = lobe === LOBES.at(-1) ? truth(true) : choice.lessThan(start.plus(chance));
      when(lobe.isPresent ? isPicked : truth(true), () => {
        const sample = lobe.sample(bsdf, point, choice.minus(start).over(chance));
        direction.setWhere(isPicked, sample.direction);
        roughness.setWhere(isPicked, sample.roughness);
        isBlocked.setWhere(isPicked, sample.isBlocked);
      });
    }
  });
  const chosen = direction.get().normalize();
  const { value, pdf } = evaluateBsdf(program, bsdf, chosen);
  return { direction: chosen, value, pdf: pdf.times(select(isBlocked.get(), 0, 1)), roughness: roughness.get() };
}
