/** Reads each material for the shape that wears it, since `uv` and `own` differ from shape to shape. */
import { mat3 } from 'gl-matrix';
import { type Transform, UNMOVED } from '../../geometry/transform.js';
import { usesChart } from '../../material/context.js';
import { allFieldsOf } from '../../material/material.js';
import type { ModelTextures } from '../images/model-textures.js';
import type { WrittenMaterial } from '../materials/build.js';
import { mentionsOwn } from '../materials/own.js';
import type { MaterialReader } from '../materials/read.js';
import type { Definitions } from '../names/definitions.js';
import { type Form, noUvs, type PartMaterial } from './form.js';

/** An object, as far as its materials depend on it. */
export interface Wearer {
  readonly form: Form;
  readonly transform: Transform;
  readonly textures?: ModelTextures;
}

const scaleOf = ({ worldFromObject }: Transform): number => Math.cbrt(Math.abs(mat3.determinant(worldFromObject)));

export class Dresser {
  private readonly charted = new Map<WrittenMaterial, boolean>();
  private readonly readers = new Map<Form, Map<string, MaterialReader>>();

  constructor(
    private readonly materials: MaterialReader,
    private readonly named: Definitions['materials'],
  ) {}

  /** The material of the triangles or the part with this `label`. */
  read(part: PartMaterial, label: number, { form, transform: placed, textures }: Wearer): WrittenMaterial {
    const { materials } = this;
    const { reference, path, transform, variables } = part;
    const uvAt = part.uvAt ?? form.uvAt;
    if (transform) return materials.within(transform, variables, uvAt).read(reference, path);
    if (form.fileMaterials && form.shape.kind === 'mesh' && mentionsOwn(reference, this.named)) {
      const material = form.fileMaterials[label];
      const unit = material?.absorption ? scaleOf(placed) / scaleOf(form.shape.unfit ?? UNMOVED) : 1;
      return this.kept(form, `${label} ${unit}`, () => materials.owning({ material, textures, unit })).read(
        reference,
        path,
      );
    }
    const plain = materials.read(reference, path);
    if (!this.charted.has(plain))
      this.charted.set(plain, usesChart(allFieldsOf(plain.material), plain.material.context));
    if (!this.charted.get(plain)) return plain;
    if (form.lacksUvs) throw noUvs(path);
    return uvAt ? this.kept(form, 'uv', () => materials.within(UNMOVED, {}, uvAt)).read(reference, path) : plain;
  }

  private kept(form: Form, key: string, make: () => MaterialReader): MaterialReader {
    const known = this.readers.get(form) ?? new Map<string, MaterialReader>();
    this.readers.set(form, known.set(key, known.get(key) ?? make()));
    return known.get(key) as MaterialReader;
  }
}
