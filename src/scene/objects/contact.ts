/**
 * Two faces in one plane would show a speckled mixture of both, so the smaller object is moved out by a hair, and wins.
 *
 * Glass that stands exactly on a surface ties with it, and rounding would decide which of the two a ray hits. If the
 * glass won, the ray would go on from beyond the other surface. So glass is made larger by a little more than rounding
 * can undo, and sinks into whatever it touches.
 */

import type { Triple } from '../../field/vector.js';
import { type Box, centerOf, halfSizeOf, magnitudeOf, radiusOf } from '../../geometry/box.js';
import { nested, scalesOf, type Transform, transformOf, worldBounds } from '../../geometry/transform.js';
import { isGlass } from '../../material/material.js';
import { triple } from '../../support/schemas.js';
import type { Instance } from './instances.js';
import { materialsOf } from './read.js';
import { winnersOf } from './ties.js';

/** The overlap is the sum of these shares of the glass's radius, its coordinates, and the scene's largest coordinate. */
const OVERLAP = { ofRadius: 1e-5, ofPosition: 4e-6, ofScene: 2e-7 } as const;
/** It is also this many spawn heights, so that a ray which has just entered cannot start beyond the other surface. */
const SPAWN_HEIGHTS = 3;
/** It is at most these shares of the glass's radius, and of its half size along each axis. */
const MOST_OVERLAP = { ofRadius: 1e-3, ofThickness: 0.05 } as const;
/**
 * A liquid and its cup would grow alike and still tie. So the smaller of two glass objects grows by more: sizes take
 * turns at this many multiples of the overlap.
 */
const TIERS = 4;

const hasGlass = ({ owner }: Instance): boolean => materialsOf(owner).some(isGlass);

/** `transform`, after scaling `bounds` about its centre so that each face moves out by `overlap` in the world. */
function grownBy(overlap: number, transform: Transform, bounds: Box): Transform {
  const half = halfSizeOf(bounds);
  const center = centerOf(bounds);
  const scales = scalesOf(transform);
  const growth = triple((axis) => Math.min(overlap / (half[axis] * scales[axis]), MOST_OVERLAP.ofThickness));
  const scale = triple((axis) => 1 + growth[axis]);
  const shift = triple((axis) => -growth[axis] * center[axis]);
  return nested(transform, transformOf(scale, [0, 0, 0], shift));
}

/** The instances, with those of glass grown. Their transforms must be in the world that rays are traced in. */
function withGlassSunk(instances: readonly Instance[]): readonly Instance[] {
  if (instances.length < 2 || !instances.some(hasGlass)) return instances;
  const boxes = instances.map(({ geometry: { bounds }, transform }) => bounds && worldBounds(transform, bounds));
  const sceneMagnitude = boxes.reduce(
    (most, box, i) => Math.max(most, box ? magnitudeOf(box) : Math.hypot(...instances[i].transform.origin)),
    0,
  );
  const radii = new Set(boxes.flatMap((box, i) => (box && hasGlass(instances[i]) ? [radiusOf(box)] : [])));
  const tiers = new Map([...radii].sort((a, b) => b - a).map((radius, rank) => [radius, 1 + (rank % TIERS)]));

  return instances.map((instance, i) => {
    const { transform, geometry } = instance;
    const box = boxes[i];
    if (!box || !hasGlass(instance)) return instance;
    const radius = radiusOf(box);
    const rounding = radius * OVERLAP.ofRadius + magnitudeOf(box) * OVERLAP.ofPosition;
    const spawning = (geometry.spawnHeight ?? 0) * Math.max(...scalesOf(transform)) * SPAWN_HEIGHTS;
    const overlap = (rounding + spawning) * (tiers.get(radius) as number) + sceneMagnitude * OVERLAP.ofScene;
    const limited = Math.min(overlap, radius * MOST_OVERLAP.ofRadius);
    return { ...instance, transform: grownBy(limited, transform, geometry.bounds as Box) };
  });
}

/** The instances, with the winner of each tie moved out. `eye` is the camera's position. */
export function withoutTies(instances: readonly Instance[], eye: Triple): readonly Instance[] {
  const sunk = withGlassSunk(instances);
  const winners = winnersOf(sunk, eye);
  return sunk.map((instance, i) => {
    const winner = winners.get(i);
    if (!winner) return instance;
    const { transform, geometry } = instance;
    const { tier, normal, place, radius, isFlat } = winner;
    const rounding = ((geometry.bounds ? magnitudeOf(place) : 0) + Math.hypot(...eye)) * OVERLAP.ofPosition;
    const spawning = (geometry.spawnHeight ?? 0) * Math.max(...scalesOf(transform)) * SPAWN_HEIGHTS;
    const lift = Math.min((rounding + spawning) * tier, radius * MOST_OVERLAP.ofRadius);
    const origin = triple((axis) => transform.origin[axis] + lift * normal[axis]);
    return {
      ...instance,
      transform: isFlat ? { ...transform, origin } : grownBy(lift, transform, geometry.bounds as Box),
    };
  });
}
