/** Reads a union, an intersection or a difference of solids, with the materials of its parts. */

import { float } from '../../field/algebra.js';
import type { Block } from '../../geometry/pieces/of-blocks.js';
import { combine, type Labelled, movedBy, placedPart } from '../../geometry/shapes/combine.js';
import { nested, scalesOf, UNMOVED } from '../../geometry/transform.js';
import type { Path } from '../../support/input-error.js';
import type { Variables } from '../names/surface-names.js';
import type { ObjectData } from '../schema.js';
import { checkSize } from '../size.js';
import type { Form, Forms, Member, Outline } from './form.js';
import {
  type CombinationData,
  isCombination,
  keptOf,
  outermost,
  PartList,
  statesMaterial,
  type Within,
} from './parts.js';

type Part = Labelled & Pick<Form, 'uvAt' | 'outline'>;

export class CombinationReader {
  private readonly list = new PartList();
  /** The parts of the outermost combination. */
  private readonly members: Member[] = [];

  constructor(private readonly forms: Forms) {}

  read(data: CombinationData, path: Path, variables: Variables): Form {
    const { solid, label, outline } = this.combination(data, outermost(path, variables));
    checkSize([solid.field], path);
    const form = this.forms.displacedForm(data, path, variables, solid);
    const { materials: partMaterials, notices } = this.list;
    const isPlainUnion = data.shape === 'union' && data.blend === 0 && form.shape === solid;
    return {
      ...form,
      outline: undressed(outline),
      ...(partMaterials.length > 0 && { label, partMaterials, members: isPlainUnion ? this.members : undefined }),
      notices: [...notices, ...form.notices],
    };
  }

  private combination(data: CombinationData, within: Within): Part {
    const { list, forms } = this;
    const { position } = forms.inputs;
    const parts: ReturnType<typeof placedPart>[] = [];
    const blocks: Block[][] = [];
    for (const [part, place] of list.partsOf(data, within)) {
      const transform = forms.transformOf(part, place.path, place.variables);
      const inner = { ...place, transform: nested(within.transform, transform) };
      const before = list.materials.length;
      const inherited = part.material === undefined ? within.inherited : list.labelFor(part.material, inner);
      const own = this.part(part, { ...inner, inherited });
      if (part.material !== undefined) list.describe(inherited, { uvAt: own.uvAt, outline: undressed(own.outline) });
      const placed = placedPart(own, transform, position);
      const moved = movedBy(transform, position);
      blocks.push(
        (own.outline.blocks ?? []).map((block) => ({
          ...block,
          transform: nested(transform, block.transform),
          field: block.field ? moved(block.field).times(Math.min(...scalesOf(transform))) : placed.solid.field,
          isDressed: block.isDressed || part.material !== undefined,
        })),
      );
      // A cut shows the inside of what it is made in, unless the cutter or the whole has a material.
      const isBareCutter =
        data.shape !== 'union' && parts.length > 0 && data.material === undefined && !statesMaterial(part);
      const labels = list.materials.slice(before).map((_, i) => before + i + 1);
      if (within.depth === 0)
        this.members.push({ ...placed, labels: showsInherited(part) ? [inherited, ...labels] : labels });
      parts.push(isBareCutter ? { ...placed, label: parts[0].label } : placed);
    }
    const whole = combine(data.shape, parts, data.blend);
    const { bounds } = whole.solid;
    const kept = keptOf(
      data.shape,
      parts.map(({ solid }) => solid.bounds),
    ).flatMap((i) => blocks[i]);
    const hasJoints = data.blend === 0 || data.shape !== 'union';
    return { ...whole, outline: { bounds, blocks: hasJoints ? kept : [{ bounds, transform: UNMOVED }] } };
  }

  private part(data: ObjectData, within: Within): Part {
    const { path, variables, inherited } = within;
    const whole = isCombination(data) ? this.combination(data, within) : undefined;
    const form: Form = this.forms.displacedForm(data, path, variables, whole?.solid);
    for (const notice of form.notices) this.list.notices.add(notice);
    const { outline } = whole ?? form;
    return {
      solid: form.shape as Labelled['solid'],
      label: whole?.label ?? float(inherited),
      uvAt: form.uvAt,
      outline,
    };
  }
}

/** Only the blocks that show a whole's material are its pieces, unless it shows on cuts alone. */
function undressed({ bounds, blocks = [] }: Outline): Outline {
  const own = blocks.filter(({ isDressed }) => !isDressed);
  return { bounds, blocks: own.length > 0 ? own : blocks };
}

const showsInherited = (data: ObjectData): boolean =>
  data.material === undefined &&
  (!isCombination(data) || data.of.slice(0, data.shape === 'union' ? undefined : 1).some(showsInherited));
