/** Reads each material for the shape that wears it, since `uv` and `own` differ from shape to shape. */

import { meanScaleOf, nested, type Transform, UNMOVED } from '../../geometry/transform.js';
import { usesChart } from '../../material/context.js';
import { allFieldsOf } from '../../material/material.js';
import type { Assets } from '../assets.js';
import type { WrittenMaterial } from '../materials/build.js';
import type { Own } from '../materials/own.js';
import { mentionsOwn } from '../materials/own.js';
import type { MaterialReader } from '../materials/read.js';
import type { Definitions } from '../names/definitions.js';
import type { SceneData } from '../schema.js';
import { conversionOf } from '../units.js';
import type { Blank } from './blanks.js';
import type { FileLook } from './form.js';
import { type Form, noUvs, type PartMaterial } from './form.js';

/** An object, as far as its materials depend on it. */
export interface Wearer {
  readonly form: Form;
  readonly transform: Transform;
  readonly file?: string;
  blankOf(label: number): Blank;
}

export class Dresser {
  private readonly charted = new Map<WrittenMaterial, boolean>();
  private readonly readers = new Map<Form, Map<string, MaterialReader>>();

  constructor(
    private readonly materials: MaterialReader,
    private readonly named: Definitions['materials'],
    private readonly assets: Assets,
    private readonly units: SceneData['units'],
  ) {}

  /** The material of the triangles or the part with this `label`. */
  read(part: PartMaterial, label: number, { form, transform: placed, file, blankOf }: Wearer): WrittenMaterial {
    const { materials } = this;
    const { reference, path, transform, variables } = part;
    const uvAt = part.uvAt ?? form.uvAt;
    const { sizing } = blankOf(label);
    if (transform) {
      const own = part.own && this.ownFor(part.own, nested(placed, transform));
      return materials.on({ transform, variables, uvAt, own }).read(reference, path, sizing);
    }
    if (form.fileMaterials && form.shape.kind === 'mesh' && mentionsOwn(reference, this.named)) {
      const own = this.ownFor({ file, material: form.fileMaterials[label], unfit: form.shape.unfit }, placed);
      return this.kept(form, `${label} ${own.unit}`, () => materials.on({ own })).read(reference, path, sizing);
    }
    const plain = materials.read(reference, path, sizing);
    if (!this.charted.has(plain))
      this.charted.set(plain, usesChart(allFieldsOf(plain.material), plain.material.context));
    if (!this.charted.get(plain)) return plain;
    if (form.lacksUvs) throw noUvs(path);
    return uvAt ? this.kept(form, 'uv', () => materials.on({ uvAt })).read(reference, path, sizing) : plain;
  }

  private ownFor({ file = '', material, unfit = UNMOVED }: FileLook, placed: Transform): Own {
    const unit = material?.absorption ? (conversionOf(file, this.units) * meanScaleOf(placed)) / meanScaleOf(unfit) : 1;
    return { material, textures: this.assets.textures?.get(file), unit };
  }

  private kept(form: Form, key: string, make: () => MaterialReader): MaterialReader {
    const known = this.readers.get(form) ?? new Map<string, MaterialReader>();
    this.readers.set(form, known.set(key, known.get(key) ?? make()));
    return known.get(key) as MaterialReader;
  }
}
