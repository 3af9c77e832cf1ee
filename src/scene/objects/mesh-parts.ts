/** Gives materials to the parts of a mesh file, by their names. */
import type { MeshSource } from '../../geometry/mesh/source.js';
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
      labels: new Int32Array(part.indices.length / 3).map((_, triangle) =>
        Math.max(least, ofList[ofTriangle?.[triangle] ?? 0] ?? 0),
      ),
    }));
  });
}
