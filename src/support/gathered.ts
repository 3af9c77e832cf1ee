/** The listed `rows` of a table that has `width` numbers to a row. */
export function gathered(values: Float32Array, width: number, rows: Uint32Array): Float32Array<ArrayBuffer> {
  const result = new Float32Array(width * rows.length);
  for (let i = 0; i < rows.length; i++)
    for (let column = 0; column < width; column++) result[width * i + column] = values[width * rows[i] + column];
  return result;
}
