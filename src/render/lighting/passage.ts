/**
 * Light through panes and shells. A shadow ray goes on through clear glass if the glass would give it back its direction,
 * as the two faces of a pane do and those of a lens do not. A scattered ray that takes the same way must then leave that
 * light to the shadow ray. So both keep the same record of their passage, and weigh it alike.
 */
import { complement, type Field, float, type Mask, select, TINY } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import type { ObjectRecord } from '../../geometry/object-record.js';
import { fresnelDielectric, refractedCosine } from '../../material/lobes/fresnel.js';
import { mirrored } from '../../material/lobes/glass.js';
import { glassShare } from '../../material/lobes/layering.js';
import type { Bsdf } from '../../material/lobes/lobe.js';
import { MOST_CLEAR_ROUGHNESS } from '../../material/material.js';
import { PASSAGE_KINDS, type Passage } from '../passage-record.js';
import { powerHeuristic } from './light.js';

export const MOST_CROSSINGS = 16;
/** A passage counts fully while its net turn is under the first share of its bending, and not at all from the second. */
const NET_TURN = { straight: 0.25, bent: 0.5 };
/** Keeps that share finite for a ray that meets a pane head on. */
const LEAST_BENDING = 1e-4;
/** A surface whose index is this near to 1 is taken to bend nothing. */
const LEAST_CONTRAST = 0.02;
/** A reflection from a surface with less glass than this is most likely from its paint or metal. */
const PURE_GLASS = 0.99;

export const isClear = (object: ObjectRecord, bsdf: Bsdf, softness: number): Mask =>
  object.mayBeClear
    .splat()
    .equals(1)
    .and(bsdf.roughness.atMost(MOST_CLEAR_ROUGHNESS * softness))
    .and(glassShare(bsdf).greaterThan(0));

export const leaving = (aim: Vector, sourcePdf: Field, parity = 1): Passage => ({
  aim,
  sourcePdf,
  sourceFacing: Vector.all(0),
  ideal: aim,
  bending: float(0),
  crossings: float(0),
  index: float(1),
  travelled: float(0),
  parity: float(parity),
  passed: float(0),
  dropped: float(0),
});

export function selectPassage(condition: Mask, ifTrue: Passage, ifFalse: Passage): Passage {
  const chosen = (Object.keys(PASSAGE_KINDS) as (keyof Passage)[]).map((name) => {
    const [first, second] = [ifTrue[name], ifFalse[name]];
    return [
      name,
      first instanceof Vector
        ? Vector.select(condition, first, second as Vector)
        : select(condition, first, second as Field),
    ];
  });
  return Object.fromEntries(chosen);
}

const bends = ({ eta }: Bsdf): Mask => eta.minus(1).abs().greaterThan(LEAST_CONTRAST);
const cosineOf = (direction: Vector, { normal }: Bsdf): Field => direction.dot(normal).negate();

/** `direction` after smooth refraction. It is meaningless under total internal reflection. */
export function refracted(direction: Vector, bsdf: Bsdf): Vector {
  const { normal, eta } = bsdf;
  const cosine = cosineOf(direction, bsdf);
  const turned = normal
    .times(cosine.over(eta).minus(refractedCosine(cosine, eta)))
    .plus(direction.times(eta.reciprocal()));
  return Vector.select(bends(bsdf), turned, direction);
}

/** The share of light along the passage that the surface reflects. */
export const reflectanceAt = ({ ideal }: Passage, bsdf: Bsdf): Field =>
  fresnelDielectric(cosineOf(ideal, bsdf).max(0), bsdf.eta);

/** With less `softness`, a passage must be straighter to count. */
export function afterRefraction(passage: Passage, bsdf: Bsdf, distance: Field, softness: number): Passage {
  const ideal = refracted(passage.ideal, bsdf);
  const cosine = cosineOf(passage.ideal, bsdf);
  const getsThrough = cosine.min(refractedCosine(cosine, bsdf.eta)).greaterThan(0);
  const after = {
    ...passage,
    ideal,
    bending: passage.bending.plus(ideal.minus(passage.ideal).length().times(softness)),
    crossings: passage.crossings.plus(select(bends(bsdf), 1, 0)),
    travelled: passage.travelled.plus(distance),
    index: passage.index.times(bsdf.eta),
    parity: select(getsThrough, passage.parity, 0),
  };
  return { ...after, passed: passage.passed.max(select(after.crossings.greaterThan(0), straightness(after), 0)) };
}

const afterReflection = (passage: Passage, bsdf: Bsdf, distance: Field): Passage => ({
  ...passage,
  dropped: select(glassShare(bsdf).atLeast(PURE_GLASS), passage.passed, 0),
  ideal: mirrored(passage.ideal, bsdf.normal),
  travelled: passage.travelled.plus(distance),
  parity: select(glassShare(bsdf).atLeast(PURE_GLASS), passage.parity.negate(), 0),
});

/** The two ways in which a passage can go on from clear glass. */
export interface Passages {
  readonly refracted: Passage;
  readonly reflected: Passage;
}

export const onward = ({ refracted, reflected }: Passages, isTransmitted: Mask): Passage =>
  selectPassage(isTransmitted, refracted, reflected);

export const passagesAt = (passage: Passage, bsdf: Bsdf, distance: Field, softness: number): Passages => ({
  refracted: afterRefraction(passage, bsdf, distance, softness),
  reflected: afterReflection(passage, bsdf, distance),
});

/** How far the passage counts as straight, from 0 to 1. Light that ends up in another medium, as under water, is bent for good. */
export function straightness({ aim, ideal, bending, crossings, index, parity }: Passage): Field {
  const turn = ideal.minus(aim).length().over(bending.plus(LEAST_BENDING));
  const share = float(NET_TURN.bent)
    .minus(turn)
    .over(NET_TURN.bent - NET_TURN.straight)
    .clamp();
  return select(
    parity.greaterThan(0).and(index.minus(1).abs().atMost(LEAST_CONTRAST)).and(crossings.atMost(MOST_CROSSINGS)),
    share,
    0,
  );
}

/**
 * The share of a light at the end of `passage` that the source's shadow rays have not already brought. The light is at
 * `distance` from the last surface, where it has `lightPdf`. From the source it looks smaller, and so has a greater pdf.
 */
export function unclaimedShare(passage: Passage, lightPdf: Field, distance: Field): Field {
  const pdfAtSource = lightPdf.times(passage.travelled.over(distance.max(TINY)).plus(1).squared());
  const claimed = straightness(passage).max(passage.dropped).times(powerHeuristic(pdfAtSource, passage.sourcePdf));
  return select(passage.travelled.greaterThan(0).and(lightPdf.greaterThan(0)), complement(claimed), 1);
}

/** Beyond a pane, lights are picked as its source would pick them, or the two could not agree on their MIS weights. */
export const facingBeyond = ({ refracted }: Passages, own: Vector, isGlass: Mask): Vector =>
  Vector.select(isGlass.and(straightness(refracted).greaterThan(0)), refracted.sourceFacing, own);

/** Whether a passage has just entered glass, has come straight through it, or grazes the inside of a shell. */
export const mayBePane = (passage: Passage): Mask =>
  passage.crossings.equals(1).or(passage.passed.greaterThan(0)).or(passage.parity.equals(0));
