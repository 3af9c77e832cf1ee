/** Ranks the glass whose inside paths keep track of. Where it overlaps other glass or a volume, the smaller fills the space. */

import type { Arena } from '../../field/kernel/arena.js';
import { type Box, boxAround, centeredBox, radiusOf } from '../../geometry/box.js';
import { anyOverlap, overlap } from '../../geometry/bvh/overlap.js';
import { worldBounds } from '../../geometry/transform.js';
import { HORIZON, paddedBox } from '../../geometry/world.js';
import { absorbsLight, emitsLight, isGlass, type Material } from '../../material/material.js';
import { type InteriorNumbers, Interiors } from '../../render/media/interiors.js';
import { perAxis, triple } from '../../support/schemas.js';
import type { Instance } from '../objects/instances.js';
import { hasInside } from '../objects/instances.js';
import type { ModelObject } from '../objects/read.js';
import type { Filling } from './place.js';

/** One body, with its instances and parts that are glass. */
interface Whole {
  readonly members: Instance[];
  box: Box;
}

export interface Ranking {
  readonly interiors?: Interiors;
  readonly ranks: ReadonlyMap<Instance, number>;
  /** The highest rank of glass that a volume is still there in. */
  rankOfVolume(filling: Filling): number;
}

/** A volume that is no more than this much larger than some glass is taken to be in it. */
const LARGEST_WITHIN = 1.01;

/** A displaced plane's bounds hold only its surface, and not all that is under it. */
const isEndless = ({ owner }: Instance): boolean => owner.form.extent === undefined;
const boxOf = (instance: Instance): Box =>
  isEndless(instance)
    ? centeredBox(perAxis(HORIZON))
    : paddedBox(instance.transform, instance.bodies?.[0]?.bounds ?? (instance.geometry.bounds as Box));
const objectKeyOf = ({ source, copy }: ModelObject): string => `${source} ${copy}`;

/** From the largest to the smallest. */
function wholesOf(instances: readonly Instance[]): Whole[] {
  const wholes = new Map<string, Whole>();
  for (const instance of instances) {
    const key = `${objectKeyOf(instance.owner)} ${instance.owner.body ?? instance.bodies?.[0]?.label}`;
    const box = boxOf(instance);
    const whole = wholes.get(key) ?? { members: [], box };
    whole.members.push(instance);
    whole.box = boxAround([whole.box.low, whole.box.high, box.low, box.high]);
    wholes.set(key, whole);
  }
  return [...wholes.values()].sort((a, b) => radiusOf(b.box) - radiusOf(a.box));
}

/** `wholes` are in order of rank. A volume is in the glass of its own object, and in any that is larger than it. */
function volumeRanks(wholes: readonly Whole[]): Ranking['rankOfVolume'] {
  const members = wholes.flatMap(({ members, box }) => members.map(({ owner }) => ({ owner, radius: radiusOf(box) })));
  const ofOwnGlass = new Map(members.map(({ owner }, i) => [objectKeyOf(owner), i + 1]));
  return ({ owner }) => {
    const radius = radiusOf(worldBounds(owner.transform, owner.form.extent as Box)) / LARGEST_WITHIN;
    let larger = 0;
    for (let step = 2 ** Math.ceil(Math.log2(members.length + 1)); step >= 1; step /= 2)
      if (members[larger + step - 1]?.radius >= radius) larger += step;
    return Math.max(larger, ofOwnGlass.get(objectKeyOf(owner)) ?? 0);
  };
}

const isPure = (material: Material): boolean =>
  [material.transmission, ...material.color.parts].every((part) => part.is(1)) &&
  material.metallic.is(0) &&
  !emitsLight(material);

/**
 * A scene needs none of this unless some glass absorbs light, or may overlap other glass or push a medium aside. `film` is the
 * box in which the camera's rays start.
 */
export function rankInteriors(
  arena: Arena,
  instances: readonly Instance[],
  { fillings, hasFog }: { readonly fillings: readonly Filling[]; readonly hasFog: boolean },
  film: Box,
): Ranking {
  const ranks = new Map<Instance, number>();
  const absorbs = ({ owner }: Instance): boolean => absorbsLight(owner.material);
  // A ray that went through a single sheet would never leave it, so that is left out unless it must absorb.
  const glass = instances.filter(
    (instance) => absorbs(instance) || (isGlass(instance.owner.material) && hasInside(instance)),
  );
  const wholes = wholesOf(glass);
  const rankOfVolume = volumeRanks(wholes);
  const displacesVolume = fillings.some((filling) => rankOfVolume(filling) < glass.length);
  const displacesFog = hasFog && glass.length > 0;
  if (!(glass.some(absorbs) || displacesFog || displacesVolume || anyOverlap(wholes.map(({ box }) => box))))
    return { ranks, rankOfVolume };

  const records: InteriorNumbers[] = [];
  for (const { members } of wholes) {
    const range = { firstRank: records.length + 1, lastRank: records.length + members.length };
    for (const member of members) {
      const { material } = member.owner;
      const rank = records.push({
        ...range,
        ior: material.ior.constant as number,
        absorption: triple((channel) => material.absorption.parts[channel].constant as number),
        // Between glass of one index there is still a surface if a volume ends there.
        isPure: Number(isPure(material) && !displacesVolume),
        isEndless: Number(isEndless(member)),
      });
      ranks.set(member, rank);
    }
  }
  const nearCamera = instances.flatMap((instance, i) =>
    ranks.has(instance) && overlap(film, boxOf(instance)) ? [i + 1] : [],
  );
  return { interiors: new Interiors(arena, records, nearCamera), ranks, rankOfVolume };
}
