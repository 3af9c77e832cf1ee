/**
 * Subsurface scattering, in place of a material's paint. A path takes one layer by chance: the coat and sheen, the metal and
 * glass, the gloss, or the paint. Under the paint it walks to another place, and goes on from there as if that were matte.
 */

import {
  complement,
  type Field,
  float,
  integer,
  largest,
  type Mask,
  select,
  TINY,
  truth,
} from '../../field/algebra.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { applyMatrix, applyTranspose, Vector } from '../../field/vector.js';
import { FAULT } from '../../geometry/geometry.js';
import { objectFromWorld, wholeFromWorld, worldFromObject } from '../../geometry/object-record.js';
import { underLayers } from '../../material/lobes/bsdf.js';
import { glossAlbedo, paintShare } from '../../material/lobes/layering.js';
import type { Bsdf } from '../../material/lobes/lobe.js';
import type { Packet } from '../packet.js';
import { computeInteraction, type SurfaceInteraction } from '../surface-interaction.js';
import { diceFor, roll } from './dice.js';
import { defineWalk, WALK } from './walk.js';

/** A walk needs a mean free path of this many times the depth at which it starts. A shorter one is shaded as paint. */
const LEAST_CLEARANCES = 10;
/** After a bounce, paint will also do where the ray's cone is this many mean free paths wide. */
const WIDEST_CONE = 16;
/** A gloss's chance is the root of its reflectance, for the sake of its highlights, but at most this. */
const MOST_COAT_CHANCE = 0.7;
/** Apart from the walk's own decisions. */
const LAYER_DECISION = -1;

const zeroIn = (lanes: Mask, weight: Field): Field => (weight.is(0) ? weight : select(lanes, 0, weight));

const uncoated = (bsdf: Bsdf, lanes: Mask): Bsdf => ({
  ...bsdf,
  coat: zeroIn(lanes, bsdf.coat),
  sheen: zeroIn(lanes, bsdf.sheen),
});

/** Light that is already under the surface meets none of its layers. */
const asPaint = (bsdf: Bsdf, lanes: Mask): Bsdf => ({
  ...uncoated(bsdf, lanes),
  specular: select(lanes, 0, bsdf.specular),
  metallic: select(lanes, 0, bsdf.metallic),
  transmission: select(lanes, 0, bsdf.transmission),
});

/** The layer that the path takes. `gain` makes up for its chance, and `tint` is what a walk's light meets on its way out. */
function chooseLayer(bsdf: Bsdf, lanes: Mask, choice: Field): { walks: Mask; above: Bsdf; gain: Field; tint: Vector } {
  const paint = paintShare(bsdf);
  const reflectance = glossAlbedo(bsdf);
  const tint = underLayers(bsdf);
  const coatChance = reflectance
    .max(complement(largest(tint.parts)))
    .sqrt()
    .min(MOST_COAT_CHANCE);
  const isPaint = lanes.and(choice.lessThan(paint));
  const walks = lanes.and(choice.lessThan(paint.times(complement(coatChance))));
  return {
    walks,
    tint,
    gain: select(
      walks,
      complement(reflectance).over(complement(coatChance)),
      select(isPaint, coatChance.max(TINY).reciprocal(), 1),
    ),
    above: {
      ...uncoated(bsdf, walks),
      color: Vector.select(isPaint, Vector.all(0), bsdf.color),
      specular: select(walks, 0, bsdf.specular),
      transmission: select(lanes, select(isPaint, 0, 1), bsdf.transmission),
      metallic: select(lanes, select(isPaint, 0, bsdf.metallic.over(complement(paint).max(TINY))), bsdf.metallic),
    },
  };
}

/** Which paths walked, and a factor on each one's throughput. */
export interface Walked {
  readonly walks: Mask;
  readonly gain: Field;
}

/** Gives the hit at which each path scatters. */
export function underSurface(
  packet: Packet,
  record: Uniform,
  entry: SurfaceInteraction,
): Walked & { interaction: SurfaceInteraction } {
  const { context, path, rows, bounce } = packet;
  const object = context.world.objectAt(record);
  const [toObject, toWorld] = [objectFromWorld(object), worldFromObject(object)];
  const { faceNormal } = entry;
  const start = entry.spawnOrigin(truth(true));
  // A walk that came out of one object inside this one is still under the surface, and goes on from there.
  const isFromWalk = path.isFromWalk ? bounce.choose(path.isFromWalk, float(0)).greaterThan(0) : truth(false);
  const isHandedOver = isFromWalk.and(entry.isInside).and(object.hasInside.splat().equals(1));
  const given = entry.permeability().subsurface;
  // The mean free path is in the units of the whole object, which an instance within it may not share.
  const wholeUnits = applyMatrix(wholeFromWorld(object), faceNormal).length();
  const shortest = start.minus(entry.position).length().times(wholeUnits).times(LEAST_CLEARANCES).max(TINY);
  const unseen = bounce.choose(entry.width.abs().times(wholeUnits).over(WIDEST_CONE), float(0));
  const isDeep = largest(given.parts)
    .greaterThan(shortest.max(select(isHandedOver, 0, unseen)))
    .and(given.isFinite())
    .and(entry.isFinite);

  const dice = diceFor(rows, bounce, 'walk');
  const { walks, above, gain, tint } = chooseLayer(
    asPaint(entry.bsdf, isHandedOver),
    isDeep,
    roll(dice, uniform(LAYER_DECISION).splat())[0],
  );
  const walk = WALK.call(context.program.once(defineWalk), {
    intersect: object.intersect,
    data: object.data,
    lanes: walks,
    start: applyMatrix(toObject, Vector.select(isHandedOver, path.origin, start).minus(object.origin)),
    inward: applyTranspose(toWorld, Vector.select(isHandedOver, path.direction, faceNormal.negate())).normalize(),
    fromPartX: object.fromPartX,
    fromPartY: object.fromPartY,
    fromPartZ: object.fromPartZ,
    color: entry.bsdf.color,
    meanFreePath: given
      .map((part) => part.max(shortest))
      .times(applyMatrix(toObject, faceNormal).length().over(wholeUnits)),
    ...dice,
  });
  packet.reportFaults(walk.faults.or(given.isFinite().choose(integer(0), integer(FAULT.undefinedField))));

  // The way out is shaded as if it were seen from outside, by a ray of no length.
  const { hasLeft } = walk;
  const hit = rows.read('distance', 'primitiveId');
  const ray = {
    origin: Vector.select(hasLeft, object.origin.plus(applyMatrix(toWorld, walk.position)), path.origin),
    direction: Vector.select(hasLeft, applyMatrix(toWorld, walk.direction).normalize().negate(), path.direction),
    width: select(hasLeft, entry.width, path.width),
    spread: path.spread,
  };
  const exit = computeInteraction(
    context,
    record,
    ray,
    select(hasLeft, 0, hit.distance),
    hasLeft.choose(walk.primitiveId, hit.primitiveId),
  );
  const { normal, toViewer } = exit.bsdf;
  const bsdf = { ...above, normal, toViewer, color: Vector.select(walks, walk.weight.times(tint), above.color) };
  return { interaction: { ...exit, bsdf, isFinite: exit.isFinite.and(entry.isFinite) }, gain, walks };
}
