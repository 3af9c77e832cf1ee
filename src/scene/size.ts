/** The limit on the size of a material or a shape. */
import type { Field } from '../field/algebra.js';
import { reachable } from '../field/graph.js';
import { filterFor } from '../noise/antialiasing/filter.js';
import type { Uses } from '../noise/antialiasing/linearity.js';
import { InputError, type Path } from '../support/input-error.js';
import { LIMITS } from './schema.js';

export function checkSize(fields: readonly Field[], path: Path): void {
  const { size } = new Set([...reachable(fields)].filter((node) => !node.isConstant));
  if (size <= LIMITS.operations) return;
  throw new InputError(
    `its expressions come to ${size} operations, past the limit of ${LIMITS.operations}. Simplify them.`,
    { path },
  );
}

/** Does what `filterFor` does, and checks the size of the fields both before and after filtering. */
export function checkedFilter(uses: Uses, path: Path, isSupersampled = true): (field: Field) => Field {
  const fields = Object.values(uses).flat();
  checkSize(fields, path);
  const filter = filterFor(uses, isSupersampled);
  checkSize(fields.map(filter), path);
  return filter;
}
