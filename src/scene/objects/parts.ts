/** The parts of a union, an intersection or a difference, as a scene lists them. */

import type { Box } from '../../geometry/box.js';
import { radiusOf } from '../../geometry/box.js';
import type { CombinationName } from '../../geometry/shapes/combine.js';
import type { Transform } from '../../geometry/transform.js';
import { UNMOVED } from '../../geometry/transform.js';
import { InputError, type Path } from '../../support/input-error.js';
import type { Variables } from '../names/surface-names.js';
import type { MaterialReference } from '../schema.js';
import { LIMITS, type ObjectData } from '../schema.js';
import { copiesOf } from './copies.js';
import type { PartMaterial } from './form.js';
import { roleOf } from './form.js';

export type CombinationData = ObjectData & {
  readonly shape: CombinationName;
  readonly of: readonly ObjectData[];
  readonly blend: number;
};

/** Where a part is within its object. */
export interface Within {
  readonly path: Path;
  readonly transform: Transform;
  /** The label of the material that it has if it states none. The object's own is 0. */
  readonly inherited: number;
  readonly variables: Variables;
  /** Set if it, or a part that it is within, has `copies`. */
  readonly isCopy: boolean;
  readonly depth: number;
}

export const outermost = (path: Path, variables: Variables): Within => ({
  path,
  transform: UNMOVED,
  inherited: 0,
  variables,
  isCopy: false,
  depth: 0,
});

export const isCombination = (data: ObjectData): data is CombinationData => 'of' in data;

export const hasTriangles = (data: ObjectData): boolean =>
  isCombination(data) ? data.of.some(hasTriangles) : data.shape === 'mesh' || data.shape === 'icosphere';

export const statesMaterial = (data: ObjectData): boolean =>
  data.material !== undefined || 'parts' in data || (isCombination(data) && data.of.some(statesMaterial));

/** Each of `objects` and of the parts within them. `isDressed` says whether it, or a whole that it is in, has a material or a volume. */
export const withAllParts = (
  objects: readonly ObjectData[],
  list: Path = ['objects'],
  isWithinDressed = false,
): { object: ObjectData; path: Path; isDressed: boolean }[] =>
  objects.flatMap((object, i) => {
    const [path, isDressed] = [[...list, i], isWithinDressed || Boolean(object.material || object.volume)];
    return [
      { object, path, isDressed },
      ...(isCombination(object) ? withAllParts(object.of, [...path, 'of'], isDressed) : []),
    ];
  });

/** The parts whose pieces a combination is cut from. For an intersection that is the smallest. */
export function keptOf(kind: CombinationName, bounds: readonly (Box | undefined)[]): number[] {
  if (kind === 'union') return [...bounds.keys()];
  const radii = bounds.map((box) => (box ? radiusOf(box) : Infinity));
  return [kind === 'difference' ? 0 : radii.indexOf(Math.min(...radii))];
}

function checkPart(data: ObjectData, path: Path): void {
  if (data.volume)
    throw new InputError(
      'a part has no inside of its own. Give the volume to the whole, or make this an object of its own.',
      { path: [...path, 'volume'], isKey: true },
    );
  const role = roleOf(data);
  if (role)
    throw new InputError(`"${role}" is for a whole object. Move it there, or make this an object of its own.`, {
      path: [...path, role],
      isKey: true,
    });
}

/** Counts the parts of one object, and gives labels to their materials. */
export class PartList {
  /** The materials of labels 1 and up. */
  readonly materials: PartMaterial[] = [];
  readonly notices = new Set<string>();
  private count = 0;

  /** Each copy of each part of `data`. Its place still has the transform and the label of the whole. */
  *partsOf(data: CombinationData, within: Within): Generator<[part: ObjectData, place: Within]> {
    if (within.depth >= LIMITS.nesting)
      throw new InputError(`objects nest past the limit of ${LIMITS.nesting} levels.`, { path: within.path });
    for (const [i, part] of data.of.entries()) {
      const path = [...within.path, 'of', i];
      checkPart(part, path);
      for (const variables of copiesOf(part, within.variables)) {
        if (++this.count > LIMITS.parts)
          throw new InputError(`the object has more than the limit of ${LIMITS.parts} parts.`, { path });
        const isCopy = within.isCopy || part.copies !== undefined;
        yield [part, { ...within, path, variables, isCopy, depth: within.depth + 1 }];
      }
    }
  }

  labelFor(reference: MaterialReference, { path, transform, variables, isCopy }: Within): number {
    // Within an object's copies, `index` is left to the hit, so that they can share the material and the shape.
    return this.materials.push({
      reference,
      path: [...path, 'material'],
      transform,
      variables: isCopy ? variables : {},
    });
  }

  describe(label: number, more: Partial<PartMaterial>): void {
    this.materials[label - 1] = { ...this.materials[label - 1], ...more };
  }
}
