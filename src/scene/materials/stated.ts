/** The properties that one mapping of a scene states, as fields. */

import type { Field } from '../../field/algebra.js';
import type { Formula } from '../../field/language/definition.js';
import { Vector } from '../../field/vector.js';
import type { MaterialFields } from '../../material/material.js';
import type { WrittenName } from '../../material/properties.js';
import { ROWS } from '../../material/properties.js';
import type { Path } from '../../support/input-error.js';
import { InputError } from '../../support/input-error.js';
import { SMALLEST_LENGTH } from '../../support/schemas.js';
import { isMapping } from '../../support/validate.js';
import type { Reader } from '../names/reader.js';
import type { MaterialData } from '../schema.js';

/** A colour of 0 would need an infinite extinction. */
const DARKEST = 1e-30;

/** The properties that a material states. The others' defaults depend on these. */
export type Stated = Partial<MaterialFields>;

function extinctionOf(
  { color, distance }: NonNullable<MaterialData['absorption']>,
  path: Path,
  reader: Reader,
): Vector {
  const length = reader.scalar(distance, [...path, 'distance']).constant ?? Number.NaN;
  if (!(length >= SMALLEST_LENGTH))
    throw new InputError(`the distance must be a constant of at least ${SMALLEST_LENGTH}.`, {
      path: [...path, 'distance'],
    });
  const left = reader.share(color, [...path, 'color'], 'For a colour that varies inside, give the object a "volume".');
  return Vector.of(left.map((share) => (0 - Math.log(Math.max(share, DARKEST))) / length));
}

export function statedIn(data: MaterialData, path: Path, reader: Reader): Stated {
  const entries = ROWS.flatMap(([name, { kind, within }]): [string, Field | Vector][] => {
    if (name === 'absorption') return data[name] ? [[name, extinctionOf(data[name], [...path, name], reader)]] : [];
    const [outer, inner] = within?.key ? [within.name, within.key] : [name, 'weight'];
    const written: unknown = data[outer as WrittenName];
    // A layer is written as its weight alone, or as a mapping.
    const formula = (isMapping(written) ? written[inner] : outer === name ? written : undefined) as Formula | undefined;
    if (formula === undefined) return [];
    const place = [...path, outer, ...(isMapping(written) ? [inner] : [])];
    return [[name, kind === 'vector' ? reader.color(formula, place) : reader.scalar(formula, place)]];
  });
  return Object.fromEntries(entries);
}
