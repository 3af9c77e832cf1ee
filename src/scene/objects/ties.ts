/** Finds the objects that have a face in the plane of a larger one's. It goes by the faces of their own boxes. */
import { vec3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { type Box, centeredBox, centerOf, halfSizeOf, magnitudeOf, overlapOf, radiusOf } from '../../geometry/box.js';
import { sweep } from '../../geometry/bvh/overlap.js';
import { rowOf, worldBounds } from '../../geometry/transform.js';
import { HORIZON, paddedBox } from '../../geometry/world.js';
import { lazy } from '../../support/lazy.js';
import { perAxis, triple } from '../../support/schemas.js';
import type { Placed } from './instances.js';

/** Faces tie if they are within this share of their coordinates, and their normals are this nearly equal. */
const NEAREST = { gap: 1e-6, cosine: 1 - 1e-10 };
/** Along a chain of ties, objects take turns at this many heights. */
const TIERS = 8;

interface Face {
  readonly normal: Triple;
  readonly middle: Triple;
  readonly box: Box;
  /** Set if the object has no thickness across it, or no end. */
  readonly isFlat: boolean;
}

export interface Winner extends Pick<Face, 'normal' | 'isFlat'> {
  /** From 1, and unlike that of any object that it ties with. */
  readonly tier: number;
  /** Where the faces overlap, and the size of the winner. */
  readonly place: Box;
  readonly radius: number;
}

/** A curved shape may touch its box at only a point, and moving it does no harm. */
const mayHaveFaces = ({ owner: { form } }: Placed): boolean =>
  form.shape.kind === 'mesh'
    ? !form.displacement
    : !(form.shape.isBall || form.shape.isDisplaced || (form.shape.isEndless && !form.shape.exact));

/** A sheet counts by the side that the camera sees. */
function facesOf({ owner: { form }, geometry, transform }: Placed, eye: Triple): Face[] {
  const bounds = form.shape.kind === 'mesh' ? (geometry.bounds as Box) : form.shape.bounds;
  return [0, 1, 2].flatMap((axis) =>
    [-1, 1].flatMap((side) => {
      const level = (side < 0 ? bounds.low : bounds.high)[axis];
      const [low, high] = [bounds.low, bounds.high].map((corner) =>
        triple((own) => (own === axis ? level : corner[own])),
      );
      const box = worldBounds(transform, { low, high });
      const gradient = rowOf(transform.objectFromWorld, axis);
      const normal = triple((own) => (side * gradient[own]) / Math.hypot(...gradient));
      const middle = centerOf(box);
      const isFlat = bounds.low[axis] === bounds.high[axis];
      const isSeen = !isFlat || vec3.dot(normal, vec3.subtract([], eye, middle)) > 0;
      return isSeen && (isFlat || form.extent) ? { normal, middle, box, isFlat } : [];
    }),
  );
}

/** Where `own` lies on `other`, if it does. Faces that only meet at an edge do not tie. */
function tieOf(own: Face, other: Face): Box | undefined {
  if (vec3.dot(own.normal, other.normal) < NEAREST.cosine) return undefined;
  const tolerance = NEAREST.gap * magnitudeOf(own.box);
  if (Math.abs(vec3.dot(other.normal, vec3.subtract([], own.middle, other.middle))) > tolerance) return undefined;
  const place = overlapOf([own.box, other.box]);
  return halfSizeOf(place).filter((half) => half > tolerance).length >= 2 ? place : undefined;
}

const looksAlike = ({ owner: first }: Placed, { owner: second }: Placed): boolean =>
  first.material === second.material &&
  !first.material.code &&
  first.partMaterials.length + second.partMaterials.length === 0;

/** By the index of the instance. Of two that are equally large, the later wins. */
export function winnersOf(instances: readonly Placed[], eye: Triple): Map<number, Winner> {
  const candidates = instances.flatMap((instance, index) => {
    if (!mayHaveFaces(instance)) return [];
    const { bounds } = instance.geometry;
    const box = bounds ? paddedBox(instance.transform, bounds) : centeredBox(perAxis(HORIZON));
    return {
      instance,
      index,
      box,
      radius: Math.fround(radiusOf(bounds ? worldBounds(instance.transform, bounds) : box)),
      faces: lazy(() => facesOf(instance, eye)),
      ties: [] as { loser: number; face: Face; place: Box }[],
    };
  });
  candidates.sort((a, b) => b.radius - a.radius);
  sweep(
    candidates.map(({ box }) => box),
    (first, second) => {
      const [loser, winner] = [candidates[Math.min(first, second)], candidates[Math.max(first, second)]];
      if (looksAlike(loser.instance, winner.instance)) return false;
      for (const face of winner.faces()) {
        for (const other of loser.faces()) {
          const place = tieOf(face, other);
          if (place) winner.ties.push({ loser: loser.index, face, place });
        }
      }
      return false;
    },
  );
  const winners = new Map<number, Winner>();
  for (const { index, radius, ties } of candidates.filter(({ ties }) => ties.length > 0)) {
    const highest = ties.reduce((most, { loser }) => Math.max(most, winners.get(loser)?.tier ?? 0), 0);
    const [{ face, place }] = ties;
    winners.set(index, { ...face, place, radius, tier: (highest % TIERS) + 1 });
  }
  return winners;
}
