/** Reads a union, an intersection or a difference, with the materials of its parts. */

import { float } from '../../field/algebra.js';
import { type CombinationName, combine, type Labelled, placedPart } from '../../geometry/shapes/combine.js';
import { nested, type Transform, UNMOVED } from '../../geometry/transform.js';
import { InputError, type Path } from '../../support/input-error.js';
import type { Variables } from '../names/surface-names.js';
import { LIMITS, type ObjectData } from '../schema.js';
import { checkSize } from '../size.js';
import { copiesOf } from './copies.js';
import { type Form, type Forms, type Member, type PartMaterial, roleOf } from './form.js';

export type CombinationData = ObjectData & {
  readonly shape: CombinationName;
  readonly of: readonly ObjectData[];
  readonly blend: number;
};

/** Where a part is within its object. */
interface Within {
  readonly path: Path;
  readonly transform: Transform;
  /** The label of the material that it has if it states none. The object's own is 0. */
  readonly inherited: number;
  readonly variables: Variables;
  /** Set if it, or a part that it is within, has `copies`. */
  readonly isCopy: boolean;
  readonly depth: number;
}

export class CombinationReader {
  /** The materials of labels 1 and up. */
  readonly materials: PartMaterial[] = [];
  readonly notices = new Set<string>();
  /** The parts of the outermost combination. */
  readonly members: Member[] = [];
  private parts = 0;

  constructor(private readonly forms: Forms) {}

  read(data: CombinationData, path: Path, variables: Variables): Labelled {
    const whole = this.combination(data, {
      path,
      transform: UNMOVED,
      inherited: 0,
      variables,
      isCopy: false,
      depth: 0,
    });
    checkSize([whole.solid.field], path);
    return whole;
  }

  private combination(data: CombinationData, within: Within): Labelled {
    const { inputs } = this.forms;
    const { path } = within;
    if (within.depth >= LIMITS.nesting)
      throw new InputError(`objects nest past the limit of ${LIMITS.nesting} levels.`, { path });
    const parts: ReturnType<typeof placedPart>[] = [];
    for (const [i, part] of data.of.entries()) {
      const partPath = [...path, 'of', i];
      for (const variables of copiesOf(part, within.variables)) {
        if (++this.parts > LIMITS.parts)
          throw new InputError(`the object has more than the limit of ${LIMITS.parts} parts.`, { path: partPath });
        const transform = this.forms.transformOf(part, partPath, variables);
        const inner = {
          path: partPath,
          transform: nested(within.transform, transform),
          variables,
          isCopy: within.isCopy || part.copies !== undefined,
          depth: within.depth + 1,
        };
        const before = this.materials.length;
        const inherited = part.material === undefined ? within.inherited : this.labelFor(part, inner);
        const own = this.part(part, { ...inner, inherited });
        if (part.material !== undefined) this.materials[before] = { ...this.materials[before], uvAt: own.uvAt };
        const placed = placedPart(own, transform, inputs.position);
        // A cut shows the inside of what it is made in, unless the cutter or the whole has a material.
        const isBareCutter =
          data.shape !== 'union' && parts.length > 0 && data.material === undefined && !statesMaterial(part);
        const labels = this.materials.slice(before).map((_, i) => before + i + 1);
        if (within.depth === 0)
          this.members.push({ ...placed, labels: showsInherited(part) ? [inherited, ...labels] : labels });
        parts.push(isBareCutter ? { ...placed, label: parts[0].label } : placed);
      }
    }
    return combine(data.shape, parts, data.blend);
  }

  private labelFor(
    { material }: ObjectData,
    { path, transform, variables, isCopy }: Omit<Within, 'inherited'>,
  ): number {
    // Within an object's copies, `index` is left to the hit, so that they can share the material and the shape.
    return this.materials.push({
      reference: material as PartMaterial['reference'],
      path: [...path, 'material'],
      transform,
      variables: isCopy ? variables : {},
    });
  }

  private part(data: ObjectData, within: Within): Labelled & Pick<Form, 'uvAt'> {
    const { path, variables, inherited } = within;
    if (data.shape === 'mesh' || data.shape === 'icosphere') {
      const remedy =
        data.shape === 'mesh' ? 'Make it an object of its own, or cut it in a modelling program.' : 'Use a sphere.';
      const reason = `a mesh cannot be combined, because its triangles do not say what is inside it. ${remedy}`;
      throw new InputError(reason, { path: [...path, 'shape'] });
    }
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
    const whole = isCombination(data) ? this.combination(data, within) : undefined;
    const form: Form = this.forms.displacedForm(data, path, variables, whole?.solid);
    for (const notice of form.notices) this.notices.add(notice);
    return { solid: form.shape as Labelled['solid'], label: whole?.label ?? float(inherited), uvAt: form.uvAt };
  }
}

export const isCombination = (data: ObjectData): data is CombinationData => 'of' in data;

const showsInherited = (data: ObjectData): boolean =>
  data.material === undefined &&
  (!isCombination(data) || data.of.slice(0, data.shape === 'union' ? undefined : 1).some(showsInherited));

const statesMaterial = (data: ObjectData): boolean =>
  data.material !== undefined || (isCombination(data) && data.of.some(statesMaterial));
