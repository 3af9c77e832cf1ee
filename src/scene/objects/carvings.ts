/** Reads a union, an intersection or a difference that has a mesh among its parts. */

import { type Box, boxAround, overlapOf } from '../../geometry/box.js';
import type { Carver } from '../../geometry/carving/carve.js';
import type { Branch, Leaf } from '../../geometry/carving/operand.js';
import { EVERYWHERE } from '../../geometry/shapes/combine.js';
import type { MeshShape } from '../../geometry/shapes/shape.js';
import { nested, UNMOVED, undoing, worldBounds } from '../../geometry/transform.js';
import { InputError, type Path } from '../../support/input-error.js';
import { OWN } from '../materials/own.js';
import type { Variables } from '../names/surface-names.js';
import { LIMITS, type MaterialReference, type ObjectData } from '../schema.js';
import { isInMetres } from '../units.js';
import type { PartMaterial } from './form.js';
import { type Form, type Forms, fileOf } from './form.js';
import {
  type CombinationData,
  hasTriangles,
  isCombination,
  keptOf,
  outermost,
  PartList,
  statesMaterial,
  type Within,
  withAllParts,
} from './parts.js';

interface Place extends Within {
  /** The material of a mesh file that states none, if that is made of the file's own. */
  readonly ofFiles?: MaterialReference;
}

/** An operand, with the bounds of the uncut parts that it keeps. Those size its pattern, so a cut does not change that. */
type Read<Operand> = Operand & { readonly uncut?: Box };

const cornersAround = (boxes: readonly (Box | undefined)[]): Box | undefined =>
  boxes.includes(undefined) ? undefined : boxAround((boxes as Box[]).flatMap(({ low, high }) => [low, high]));

export class CarvingReader {
  private readonly list = new PartList();
  private triangles = 0;
  private hasUvs = false;

  constructor(
    private readonly forms: Forms,
    private readonly carve: Carver,
  ) {}

  read(data: CombinationData, path: Path, variables: Variables): Form {
    const { forms, list } = this;
    const ofFiles = data.material === undefined && !data.volume ? { preset: OWN } : this.ifOwn(data.material);
    const whole = this.branch(data, { ...outermost(path, variables), ofFiles });
    if (!whole.bounds)
      throw new InputError(
        'this is endless, and a combination with a mesh in it must have an end. Use a box in place of the plane.',
        { path },
      );
    const form = forms.displacedForm(data, path, variables, this.carve(whole, forms.inputs));
    return {
      ...form,
      outline: { bounds: whole.uncut ?? whole.bounds },
      uvAt: undefined,
      lacksUvs: !this.hasUvs,
      isFromGltf: withAllParts([data]).some(({ object }) => isInMetres(fileOf(object) ?? '')),
      fileMaterials: [],
      partMaterials: list.materials,
      notices: [...list.notices, ...form.notices],
    };
  }

  private ifOwn(reference?: MaterialReference): MaterialReference | undefined {
    return reference !== undefined && this.forms.mentionsOwn(reference) ? reference : undefined;
  }

  private branch(data: CombinationData, within: Place): Read<Branch> {
    const { shape: kind } = data;
    if (data.blend > 0)
      throw new InputError(
        'a mesh is cut exactly, and cannot be blended. Leave "blend" out, or blend the other parts in a union of their own.',
        {
          path: [...within.path, 'blend'],
          isKey: true,
        },
      );
    const parts = Array.from(this.list.partsOf(data, within), ([part, place], i) => {
      const isBare = kind !== 'union' && i > 0 && !statesMaterial(part);
      // A cut shows the inside of what it is made in, unless the cutter or the whole has a material.
      const inherits = data.material === undefined || this.ifOwn(data.material) ? 'look' : 'piece';
      const operand = this.operand(part, { ...place, ofFiles: isBare ? undefined : within.ofFiles });
      return { operand, inherits: isBare ? inherits : undefined } as const;
    });
    const boxes = parts.map(({ operand }) => operand.bounds);
    const limits = (kind === 'difference' ? boxes.slice(0, 1) : boxes).filter((box) => box !== undefined);
    const bounds = kind === 'union' ? cornersAround(boxes) : limits.length > 0 ? overlapOf(limits) : undefined;
    const kept = kind === 'intersection' && boxes[0] ? [0] : keptOf(kind, boxes);
    return { kind, parts, path: within.path, bounds, uncut: cornersAround(kept.map((i) => parts[i].operand.uncut)) };
  }

  private operand(data: ObjectData, outer: Place): Read<Branch | Leaf> {
    const { forms, list } = this;
    const { path, variables } = outer;
    const isPlain = isCombination(data) && data.displace === undefined && (data.blend === 0 || hasTriangles(data));
    if (!isPlain) return this.leaf(data, outer);
    const place = { ...outer, transform: nested(outer.transform, forms.transformOf(data, path, variables)) };
    if (data.material === undefined) return this.branch(data, place);
    const inherited = list.labelFor(data.material, place);
    const branch = this.branch(data, { ...place, inherited, ofFiles: this.ifOwn(data.material) });
    const bounds = worldBounds(undoing(place.transform), branch.uncut ?? EVERYWHERE);
    list.describe(inherited, { outline: { bounds }, own: {} });
    return branch;
  }

  private leaf(given: ObjectData, outer: Place): Read<Leaf> {
    const { forms, list } = this;
    const { path, variables } = outer;
    const file = fileOf(given);
    const reference = given.material ?? (file === undefined ? undefined : outer.ofFiles);
    const mayTakeOwn = file !== undefined || (hasTriangles(given) && !outer.ofFiles);
    const form = forms.sharedFor(mayTakeOwn ? { ...given, material: reference ?? {} } : given, path)(variables);
    const { shape, displacement, label, outline, uvAt, fileMaterials, partMaterials = [] } = form;
    const transform = nested(outer.transform, forms.placementOf(given, path, form, variables));
    if (shape.kind === 'mesh') this.count(shape, path);
    for (const notice of form.notices) list.notices.add(notice);
    this.hasUvs ||= file !== undefined && !form.lacksUvs;

    const place = { ...outer, transform };
    const labels = [reference === undefined ? undefined : { reference }, ...partMaterials].map(
      (part: Partial<PartMaterial> | undefined, i) => {
        if (part?.reference === undefined) return outer.inherited;
        const own = list.labelFor(part.reference, place);
        list.describe(own, {
          uvAt,
          own: fileMaterials && {
            file,
            material: fileMaterials[i],
            unfit: shape.kind === 'mesh' ? shape.unfit : undefined,
          },
          ...part,
          transform: nested(transform, part.transform ?? UNMOVED),
          outline: { bounds: (part.outline ?? outline).bounds },
        });
        return own;
      },
    );
    const isEndless = shape.kind === 'solid' && shape.isEndless;
    const [bounds, uncut] = [shape, outline].map((each) =>
      isEndless ? undefined : worldBounds(transform, each.bounds),
    );
    return { path, shape, transform, displacement, label, labels, bounds, uncut };
  }

  private count(shape: MeshShape, path: Path): void {
    this.triangles += shape.allTriangles ?? shape.triangles;
    if (this.triangles > LIMITS.carvedTriangles)
      throw new InputError(
        `this brings the combination to ${this.triangles} triangles, past the limit of ${LIMITS.carvedTriangles}. Use simpler meshes, or fewer.`,
        { path },
      );
    if (!shape.isClosed())
      throw new InputError(
        'the mesh is open, so it has no inside to combine. Close its holes in a modelling program, or make it an object of its own.',
        { path: [...path, 'file'] },
      );
  }
}
