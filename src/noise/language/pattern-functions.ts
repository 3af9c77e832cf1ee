/** Hashes and cells, as functions of the expression language. */
import { type Field, float } from '../../field/algebra.js';
import { define } from '../../field/language/define.js';
import { inBricks } from '../../field/language/patterns.js';
import { type Builtin, floatOf, numbersOf, sized, typeName, type Value } from '../../field/language/value.js';
import { InputError } from '../../support/input-error.js';
import { matchName, unknownName } from '../../support/names.js';
import { recent } from '../../support/recent.js';
import { Cells, METRICS, type MetricName } from '../cells.js';
import { hashOf } from '../hash.js';

const MOST_HASHED = 8;
const MOST_KEPT_CELLS = 64;
/** Equal settings share one compiled search. */
const keptCells = recent<Cells>(MOST_KEPT_CELLS);

function cellFunction(
  name: string,
  summary: string,
  apply: (cells: Cells, position: readonly Field[]) => Value,
): Builtin {
  return define(
    `${name}(q, jitter = 1, metric = "euclidean")`,
    summary,
    ([given, scatter = [float(1)], metric = 'euclidean']) => {
      const position =
        numbersOf(given).length === 2 ? numbersOf(given) : sized(given, 3, 'a position that is not a vec2');
      const jitter = floatOf(scatter, 'the jitter').constant ?? Number.NaN;
      if (!(jitter >= 0 && jitter <= 1)) throw new InputError('the jitter must be a constant from 0 to 1.');
      if (typeof metric !== 'string')
        throw new InputError(`the metric must be a name in quotes, such as "manhattan", but is ${typeName(metric)}.`);
      const chosen = metricNamed(metric);
      return apply(
        keptCells(`${position.length} ${jitter} ${chosen}`, () => new Cells(position.length, jitter, chosen)),
        position,
      );
    },
  );
}

function metricNamed(typed: string): MetricName {
  const match = matchName(typed, new Set(Object.keys(METRICS)));
  if (match === undefined) throw unknownName('metric', typed, Object.keys(METRICS));
  return match as MetricName;
}

export const RANDOM_PATTERNS: readonly Builtin[] = [
  define(
    'hash(x, ...)',
    'a random number from 0 to 1 for these values, which has no pattern',
    (values) => [hashOf(values.flatMap(numbersOf))],
    [1, MOST_HASHED],
  ),
  define(
    'hash3(x, ...)',
    'three such numbers',
    (values) => [1, 2, 3].map((stream) => hashOf(values.flatMap(numbersOf), stream)),
    [1, MOST_HASHED],
  ),
  define('brick_random(q, size)', 'a random number from 0 to 1 for each brick', (values) => [
    hashOf(inBricks(values).places.map((place) => place.floor())),
  ]),
  cellFunction('cell_random', 'a random number from 0 to 1 for each cell', (cells, position) => [
    cells.random(position),
  ]),
  cellFunction('cell_center', "the point of q's cell", (cells, position) => cells.center(position)),
  cellFunction('cell_distance', 'the distance to that point', (cells, position) => [
    cells.measure('distance', position),
  ]),
  cellFunction('cell_second', 'the distance to the next nearest point', (cells, position) => [
    cells.measure('second', position),
  ]),
  cellFunction('cell_border', "the distance to the cell's border", (cells, position) => [
    cells.measure('border', position),
  ]),
];
