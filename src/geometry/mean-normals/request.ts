/** A field asks for mean normals before it is known which shape it will lie on. They are filled in as it is compiled. */
import { type Field, float, type Mask, smallest } from '../../field/algebra.js';
import { type Node, reachable } from '../../field/graph.js';
import { Placeholder, rewriter } from '../../field/placeholder.js';
import { Vector } from '../../field/vector.js';
import type { MeanNormal } from '../../noise/noise-space.js';

class Request extends Placeholder {
  readonly key: string;

  constructor(readonly axis: number) {
    super();
    this.key = `mean normal ${axis}`;
  }
}

/** Mean normals at `position`, to be filled in later. Cells are measured in `unit`, if that is known only at the hit. */
export const requestsAt =
  (position: Vector, unit = float(1)): MeanNormal =>
  (cell, needed) => {
    const lengths = unit.isConstant ? [cell.times(unit), float(1)] : [cell, unit];
    return Vector.each((axis) => new Request(axis).on([...lengths, needed as Node as Field, ...position.parts]));
  };

/** Gives a field with its requests filled in. `meanNormal` is called once for each, in an order that can be computed. */
export function filledFrom(
  meanNormal: (cell: Field, needed: Mask, position: Vector) => Vector,
): (field: Field) => Field {
  const answers = new Map<string, Vector>();
  return rewriter(({ detail }, [cell, unit, needed, ...place]) => {
    if (!(detail instanceof Request)) return undefined;
    const key = String([cell, unit, needed, ...place].map((operand) => operand.key));
    const answer = answers.get(key) ?? meanNormal(cell.times(unit), needed as Node as Mask, Vector.of(place));
    answers.set(key, answer);
    return answer.parts[detail.axis];
  });
}

/** The smallest cell that `fields` ask about, as a constant. It is 0 if one varies, and infinite if there is none. With `inUnit`, only those that have a unit count, and otherwise only the others. */
export function finestCellIn(fields: readonly Node[], inUnit = false): Field {
  const requests = [...reachable(fields)].filter(
    ({ detail, operands: [, unit] }) => detail instanceof Request && unit.isConstant !== inUnit,
  );
  const cells = requests.map(({ operands: [cell] }) => (cell.isConstant ? (cell as Field) : float(0)));
  return smallest([float(Infinity), ...cells]);
}
