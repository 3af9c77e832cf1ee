/** What a mesh may hold for each corner of each triangle, besides its position and normal. */

export interface CornerData {
  /** Two sets of texture coordinates, with v running down as in glTF. Any that is missing is NaN. */
  readonly uvs?: Float32Array;
  readonly secondUvs?: Float32Array;
  /** Linear red, green and blue, and alpha. */
  readonly colors?: Float32Array;
  /** A direction, and the sign by which normal × tangent gives the bitangent. Any that is missing is 0. */
  readonly tangents?: Float32Array;
  /** For a model that is to be edited: the number of the corner's use in its file, and of the corner in that. */
  readonly origins?: Float32Array;
}

export type CornerName = keyof CornerData;

export const CORNER_DATA = {
  uvs: { width: 2, missing: Number.NaN },
  secondUvs: { width: 2, missing: Number.NaN },
  colors: { width: 4, missing: 1 },
  tangents: { width: 4, missing: 0 },
  origins: { width: 2, missing: -1 },
} as const satisfies Record<CornerName, { width: number; missing: number }>;

export const CORNER_NAMES = Object.keys(CORNER_DATA) as CornerName[];

/** Each list that `data` has, with `change` made to it. */
export const mapCorners = (
  data: CornerData,
  change: (values: Float32Array, width: number) => Float32Array = (values) => values,
): CornerData =>
  Object.fromEntries(
    CORNER_NAMES.flatMap((name) => (data[name] ? [[name, change(data[name], CORNER_DATA[name].width)]] : [])),
  );

/** Each corner's entry from a list that has `given` numbers for each vertex. Any further number is 1. */
export function atCorners(values: ArrayLike<number>, given: number, width: number, indices: Uint32Array): Float32Array {
  const corners = new Float32Array(width * indices.length).fill(1);
  for (let corner = 0; corner < indices.length; corner++)
    for (let i = 0; i < given; i++) corners[width * corner + i] = values[given * indices[corner] + i];
  return corners;
}
