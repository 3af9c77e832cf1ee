/** One or two smooth functions on the unit square, blended from their values at the nodes of a grid. */
import { type Field, float, mix } from '../../field/algebra.js';
import { FloatTable } from '../../field/table.js';

function cellOf(place: Field, nodes: number): { cell: Field; share: Field } {
  // With the constant first, NaN becomes 0 too, so no index can leave the table.
  const steps = float(0)
    .max(place)
    .min(1)
    .times(nodes - 1);
  const cell = steps.floor().min(nodes - 2);
  return { cell, share: steps.minus(cell) };
}

export class BilinearTable {
  /** Each entry holds its own node and the next one in its row. */
  private readonly entries: FloatTable;

  constructor(private readonly rows: readonly (readonly (readonly number[])[])[]) {
    this.entries = FloatTable.of(rows.flatMap((row) => row.map((node, i) => [...node, ...(row[i + 1] ?? node)])));
  }

  at(down: Field, across: Field): Field[] {
    const [{ length: width }] = this.rows;
    const [row, column] = [cellOf(down, this.rows.length), cellOf(across, width)];
    const index = row.cell.times(width).plus(column.cell).toInteger();
    const [near, far] = [0, width].map((offset) => this.entries.at(index, offset));
    return this.rows[0][0].map((_, part, { length }) => {
      const along = (entry: readonly Field[]): Field => mix(entry[part], entry[part + length], column.share);
      return mix(along(near), along(far), row.share);
    });
  }
}
