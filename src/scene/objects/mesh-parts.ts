/** Gives materials to the parts of a mesh file, by their names. */

import { vec3 } from 'gl-matrix';
import type { FileMaterial } from '../../geometry/mesh/file-material.js';
import type { MeshSource, UsedPart } from '../../geometry/mesh/source.js';
import { crossOf } from '../../geometry/mesh/source.js';
import { InputError, type Path } from '../../support/input-error.js';
import { fold, unknownName } from '../../support/names.js';

const partNamesOf = (source: MeshSource): string[] => [
  ...new Set(source.flatMap(({ names, instanceNames = [] }) => [...(names?.lists ?? []), ...instanceNames].flat())),
];

/**
 * The source with a label for each triangle: the place of its name in `wanted`, counted from 1, or 0 if it has none of them.
 * A triangle with several takes the last.
 */
export function labelled(source: MeshSource, wanted: readonly string[], path: Path): MeshSource {
  const known = partNamesOf(source);
  const folded = new Set(known.map(fold));
  const stray = wanted.find((name) => !folded.has(fold(name)));
  if (stray !== undefined) {
    const blame = { path: [...path, stray], isKey: true };
    if (known.length > 0) throw unknownName('part', stray, known, blame);
    throw new InputError('the file names no parts. Export it as OBJ or glTF, with named objects or materials.', blame);
  }
  const labels = new Map(wanted.map((name, i) => [fold(name), i + 1]));
  const labelOf = (names: readonly string[] = []): number =>
    Math.max(0, ...names.map((name) => labels.get(fold(name)) ?? 0));
  return source.flatMap((part) => {
    const { lists = [], ofTriangle } = part.names ?? {};
    const ofList = lists.map(labelOf);
    const ofInstance = part.matrices.map((_, i) => labelOf(part.instanceNames?.[i]));
    return [...new Set(ofInstance)].map((least) => ({
      ...part,
      matrices: part.matrices.filter((_, i) => ofInstance[i] === least),
      uses: part.uses?.filter((_, i) => ofInstance[i] === least),
      labels: new Int32Array(part.indices.length / 3).map((_, triangle) =>
        Math.max(least, ofList[ofTriangle?.[triangle] ?? 0] ?? 0),
      ),
    }));
  });
}

/** The triangles that take one of an object's materials, by its label, and have one material in the file. */
export interface Slot {
  readonly label: number;
  readonly material?: FileMaterial;
}

function faceted(part: UsedPart): UsedPart {
  const normals = new Float32Array(part.indices.length);
  const cross = new Float64Array(3);
  for (let first = 0; first < normals.length; first += 3) {
    crossOf(part, first / 3, cross);
    normals.set(vec3.normalize(cross, cross), first);
  }
  return { ...part, normals, normalIndices: part.indices.map((_, corner) => Math.floor(corner / 3)) };
}

/** Gives triangles of each label that `takesOwn` a further label for each material that the file has on them. */
export function splitByMaterial(
  source: MeshSource,
  takesOwn: readonly boolean[],
): { source: MeshSource; slots: Slot[] } {
  const slots: Slot[] = takesOwn.map((_, label) => ({ label }));
  if (!takesOwn.includes(true)) return { source, slots };
  const known = takesOwn.map(() => new Map<FileMaterial | undefined, number>());
  const slotFor = (label: number, material?: FileMaterial): number => {
    if (!takesOwn[label]) return label;
    if (!known[label].has(material)) {
      const slot = known[label].size === 0 ? label : slots.length;
      slots[slot] = { label, material };
      known[label].set(material, slot);
    }
    return known[label].get(material) as number;
  };
  const split = source.map((part) => {
    const { list = [], ofTriangle } = part.materials ?? {};
    const labels = new Int32Array(part.indices.length / 3).map((_, triangle) =>
      slotFor(part.labels?.[triangle] ?? 0, list[ofTriangle?.[triangle] ?? 0]),
    );
    return { ...(part.isFaceted && takesOwn[part.labels?.[0] ?? 0] ? faceted(part) : part), labels };
  });
  const isSplit = slots.length > takesOwn.length;
  return { source: isSplit ? split : split.map((part, i) => ({ ...part, labels: source[i].labels })), slots };
}
