import { float } from '../../field/algebra.js';
import { copyVariables, type Variables } from '../names/surface-names.js';
import type { ObjectData } from '../schema.js';

/** The variables of each copy of an object. One with no `copies` has only those of what it is `within`. */
export function* copiesOf({ copies }: ObjectData, within: Variables = {}): Generator<Variables> {
  if (copies === undefined) yield within;
  for (let index = 0; index < (copies ?? 0); index++) yield copyVariables(float(index));
}
