/** Ranks the objects whose insides paths keep track of. Where two overlap, the smaller fills the space. */
import type { Arena } from '../../field/kernel/arena.js';
import { type Box, boxAround, centeredBox, radiusOf } from '../../geometry/box.js';
import { HORIZON, paddedBox } from '../../geometry/world.js';
import { absorbsLight, emitsLight, isGlass, type Material } from '../../material/material.js';
import type { Camera, Frame } from '../../render/camera.js';
import { type InteriorNumbers, Interiors } from '../../render/media/interiors.js';
import { perAxis, triple } from '../../support/schemas.js';
import type { Instance } from '../objects/instances.js';

/** A search for overlapping boxes gives up after this many comparisons, and takes it that some do. */
const MOST_COMPARISONS = 1e7;

/** One object, with its instances and parts that are glass. */
interface Whole {
  readonly members: Instance[];
  box: Box;
}

/** A displaced plane's bounds hold only its surface, and not all that is under it. */
const isEndless = ({ owner }: Instance): boolean => owner.form.extent === undefined;
const boxOf = (instance: Instance): Box =>
  isEndless(instance) ? centeredBox(perAxis(HORIZON)) : paddedBox(instance.transform, instance.geometry.bounds as Box);
const overlap = (a: Box, b: Box): boolean =>
  [0, 1, 2].every((axis) => a.low[axis] <= b.high[axis] && b.low[axis] <= a.high[axis]);

function anyOverlap(boxes: readonly Box[]): boolean {
  const sorted = boxes.toSorted((a, b) => a.low[0] - b.low[0]);
  let comparisons = 0;
  for (const [i, box] of sorted.entries()) {
    for (let other = i + 1; other < sorted.length && sorted[other].low[0] <= box.high[0]; other++)
      if (++comparisons > MOST_COMPARISONS || overlap(box, sorted[other])) return true;
  }
  return false;
}

function wholesOf(instances: readonly Instance[]): Whole[] {
  const wholes = new Map<string, Whole>();
  for (const instance of instances) {
    const key = `${instance.owner.source} ${instance.owner.copy}`;
    const box = boxOf(instance);
    const whole = wholes.get(key) ?? { members: [], box };
    whole.members.push(instance);
    whole.box = boxAround([whole.box.low, whole.box.high, box.low, box.high]);
    wholes.set(key, whole);
  }
  return [...wholes.values()];
}

const isPure = (material: Material): boolean =>
  [material.transmission, ...material.color.parts].every((part) => part.is(1)) &&
  material.metallic.is(0) &&
  !emitsLight(material);

/** The box in which all of a camera's rays start. */
function filmBox({ position, right, up, isOrthographic, height, aperture }: Camera, frame: Frame): Box {
  const [across, upward] = isOrthographic ? [(height * frame.width) / frame.height, height] : [aperture, aperture];
  const reach = triple((axis) => (Math.abs(right[axis]) * across + Math.abs(up[axis]) * upward) / 2);
  return { low: triple((axis) => position[axis] - reach[axis]), high: triple((axis) => position[axis] + reach[axis]) };
}

/** A scene needs none of this unless some glass absorbs light, or two glass objects may overlap. */
export function rankInteriors(
  arena: Arena,
  instances: readonly Instance[],
  camera: Camera,
  frame: Frame,
): { interiors?: Interiors; ranks: ReadonlyMap<Instance, number> } {
  const ranks = new Map<Instance, number>();
  const absorbs = ({ owner }: Instance): boolean => absorbsLight(owner.material);
  const glass = instances.filter((instance) => absorbs(instance) || isGlass(instance.owner.material));
  if (!glass.some(absorbs) && !anyOverlap(wholesOf(glass).map(({ box }) => box))) return { ranks };

  // A ray that went through a single sheet would never leave it, so an open mesh is left out unless it must absorb.
  const hasInside = ({
    owner: {
      form: { shape },
    },
  }: Instance): boolean => shape.kind === 'solid' || shape.isClosed();
  const wholes = wholesOf(glass.filter((instance) => absorbs(instance) || hasInside(instance)));
  const records: InteriorNumbers[] = [];
  for (const { members } of wholes.sort((a, b) => radiusOf(b.box) - radiusOf(a.box))) {
    const range = { firstRank: records.length + 1, lastRank: records.length + members.length };
    for (const member of members) {
      const { material } = member.owner;
      const rank = records.push({
        ...range,
        ior: material.ior.constant as number,
        absorption: triple((channel) => material.absorption.parts[channel].constant as number),
        isPure: Number(isPure(material)),
        isEndless: Number(isEndless(member)),
      });
      ranks.set(member, rank);
    }
  }
  const film = filmBox(camera, frame);
  const nearCamera = instances.flatMap((instance, i) =>
    ranks.has(instance) && overlap(film, boxOf(instance)) ? [i + 1] : [],
  );
  return { interiors: new Interiors(arena, records, nearCamera), ranks };
}
