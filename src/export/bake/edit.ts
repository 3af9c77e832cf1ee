/** Baking a glTF model edits it. Only the primitives whose material has been replaced are painted, and the rest is written back. */

import type { mat4 } from 'gl-matrix';
import { triangleOf } from '../../geometry/mesh/adjacency.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import { Faces } from '../../geometry/mesh/solid/faces.js';
import type { FileUse } from '../../geometry/mesh/source.js';
import type { MeshShape } from '../../geometry/shapes/shape.js';
import { matrixFrom, nested, transformOf } from '../../geometry/transform.js';
import { GltfModel, type OwnUvs } from '../../io/mesh/gltf-model.js';
import { Repainter, type Repainting } from '../../io/mesh/repaint-gltf.js';
import type { GltfWriter } from '../../io/mesh/write-gltf.js';
import { type ModelObject, materialsOf } from '../../scene/objects/read.js';
import { conversionOf } from '../../scene/units.js';
import { lazy } from '../../support/lazy.js';
import { optionName } from '../../support/option-names.js';
import { perAxis } from '../../support/schemas.js';
import type { Logger } from '../../support/supervision.js';
import type { Work } from '../../support/work.js';
import type { Shape } from './coarse-meshes.js';
import type { MappedPiece } from './painter.js';
import type { PrimitiveOf } from './primitives.js';
import type { Subject } from './subject.js';

interface Asked {
  readonly triangles?: number;
  readonly maps: boolean;
  readonly occlusion: boolean;
  readonly attributes: boolean;
}

const fileOf = ({ form: { shape } }: ModelObject): MeshShape['file'] =>
  shape.kind === 'mesh' ? shape.file : undefined;

/** The object that is edited. Any other glTF model is written as a plain mesh, with a warning. */
function choose({ objects }: Subject, { warn }: Logger): ModelObject | undefined {
  const copied = new Set(objects.flatMap(({ source, copy }) => (copy > 0 ? source : [])));
  const chosen = objects.find((object) => fileOf(object) && !object.form.displacement && !copied.has(object.source));
  for (const object of objects) {
    if (object === chosen || object.copy > 0 || !object.form.isFromGltf) continue;
    const cause = copied.has(object.source)
      ? 'it has copies'
      : fileOf(object) && !object.form.displacement
        ? 'a bake edits only one model'
        : 'its triangles have been changed';
    warn(
      `objects[${object.source}]: it becomes one plain mesh, with no nodes, skins, morphs or animations, because ${cause}.`,
    );
  }
  return chosen;
}

export class Edit {
  /** What is baked in place of the scene's object. */
  readonly object: ModelObject;
  /** The count of triangles that are written back as they are. */
  untouched = 0;
  private readonly uses: readonly FileUse[];
  private readonly uvs: readonly (() => OwnUvs | undefined)[];
  /** For each label. */
  private readonly isPainted: readonly boolean[];

  private constructor(
    readonly original: ModelObject,
    readonly model: GltfModel,
    private readonly placement: mat4,
    { triangles = Infinity, maps, occlusion, attributes }: Asked,
  ) {
    const shape = original.form.shape as MeshShape;
    const { source, traced } = shape.file as NonNullable<MeshShape['file']>;
    this.uses = source.flatMap(({ uses = [] }) => uses);
    this.uvs = this.uses.map((use) => lazy(() => model.uvsOf(use)));
    const materials = materialsOf(original);
    const isUnchanged = materials.every(({ isOwn }) => isOwn);
    const paintsAll = triangles < (shape.allTriangles as number) || (isUnchanged && (maps || occlusion || attributes));
    this.isPainted = materials.map(({ isOwn }) => paintsAll || !isOwn);
    // A material that is not painted must not ask for a map.
    const [material, ...partMaterials] = materials.map((own, label) =>
      this.isPainted[label] ? own : (materials[this.isPainted.indexOf(true)] ?? own),
    );
    const form = { ...original.form, shape: { ...shape, prototypes: traced(), keepsFaces: true } };
    this.object = { ...original, form, material, partMaterials };
  }

  /** `scale` is the written file's units in one of the scene's. */
  static async of(subject: Subject, asked: Asked, scale: number, logger: Logger): Promise<Edit | undefined> {
    const object = choose(subject, logger);
    const file = object && fileOf(object);
    if (!file) return undefined;
    const model = await GltfModel.open(file.source[0].reread as () => Uint8Array);
    if (model.lostExtensions.length > 0)
      logger.warn(
        `objects[${object.source}]: Surflet cannot write ${model.lostExtensions.join(', ')}, so that data is left out.`,
      );
    const [outer, inner] = [scale, conversionOf('.glb', subject.model.units)].map((factor) =>
      transformOf(perAxis(factor), [0, 0, 0], [0, 0, 0]),
    );
    return new Edit(object, model, matrixFrom([outer, object.transform, file.fromFile, inner].reduce(nested)), asked);
  }

  /** The triangles of the model's `shape` that are painted, with the UVs that the file gives them. */
  *painted({ instances, mesh: whole }: Shape): Work<Shape[]> {
    const { origins, labels, indices } = whole as Mesh & { origins: Float32Array };
    const faces = new Faces(whole as Mesh);
    const sources: number[] = [];
    for (let triangle = 0; triangle < indices.length / 3; triangle++) {
      if (this.isPainted[labels?.[triangle] ?? 0] && !this.uses[origins[6 * triangle]].isRepeat) sources.push(triangle);
    }
    for (const triangle of sources) faces.add(triangle, indices.subarray(3 * triangle, 3 * triangle + 3));
    this.untouched = indices.length / 3 - sources.length;
    if (sources.length === 0) return [];
    const mesh = yield* faces.build([], new Set());
    const kept = mesh.origins as Float32Array;
    const uvs = kept.map((_, i) => {
      const [use, corner] = [kept[i & ~1], kept[i | 1]];
      return this.uvs[use]()?.values[2 * this.uses[use].indices[corner] + (i & 1)] ?? Number.NaN;
    });
    return [
      {
        instances,
        mesh: { ...mesh, uvs: uvs.some(Number.isFinite) ? uvs : undefined },
        sources: Uint32Array.from(sources),
      },
    ];
  }

  /** `primitiveOf` gives some of the piece's triangles as they were painted. */
  write(writer: GltfWriter, { note }: Logger, piece?: MappedPiece, primitiveOf?: PrimitiveOf): void {
    const { model, uses } = this;
    const origins = piece?.mesh.origins ?? new Float32Array();
    const byUse = new Map<number, number[]>();
    for (let first = 0; first < origins.length / 2; first += 3) {
      if (!byUse.has(origins[2 * first])) byUse.set(origins[2 * first], []);
      byUse.get(origins[2 * first])?.push(triangleOf(first));
    }
    const isSimplified = piece?.isApproximate ?? false;
    const wanted = [...uses.keys()].filter(
      (use) => byUse.has(use) || (isSimplified && !uses[use].isRepeat && uses[use].indices.length > 0),
    );
    const primitives = model.primitivesFor(
      wanted.map((use) => uses[use]),
      uses,
    );
    const repainter = new Repainter(writer, this.placement);
    for (const [i, use] of wanted.entries()) {
      const triangles = byUse.get(use);
      if (!triangles || !primitiveOf) {
        primitives[i].dispose();
        continue;
      }
      const corners = new Uint32Array(3 * triangles.length).map(
        (_, at) => origins[6 * triangles[triangleOf(at)] + 2 * (at % 3) + 1],
      );
      const uvSet = piece?.mesh.uvs && this.uvs[use]()?.set;
      const repainting: Repainting = { ...primitiveOf(triangles), use: uses[use], corners, uvSet, isSimplified };
      repainter.repaint(primitives[i], repainting);
    }
    model.place(this.placement);
    model.prune();
    const tell = (text: string): void => note(`objects[${this.object.source}]: ${text}`);
    if (!piece)
      tell(`no material is replaced, so the model is written as it is. Give ${optionName('material')} to paint it.`);
    if (piece && uses.some(({ isRepeat }) => isRepeat))
      tell("instances that share a node also share the first one's pattern.");
    if (repainter.hasMovedColors)
      tell('its vertex colours would tint the new maps, so they have moved to the next set, and the first is white.');
  }
}
