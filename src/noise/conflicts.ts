/** The combinations of parts that make no sense, each with its reason and a remedy. */
import { describeShape } from '../support/grid.js';
import { TWO_LEVEL_PERIOD } from './families/two-level.js';
import { FALLOFFS } from './parts/falloffs.js';
import { componentsOf, type Family, type FullRecipe, type Recipe } from './recipe.js';

type Key = keyof Recipe;

interface Conflict {
  readonly reason: string;
  /** The keys that could be at fault, the likeliest first. */
  readonly keys: readonly Key[];
}

const SHARED_KEYS: readonly Key[] = ['preset', 'seed', 'dimensions', 'period', 'deviation', 'antialias', 'stagger'];
const OWN_KEYS: Record<Family, readonly Key[]> = {
  surflets: ['lattice', 'hash', 'gradients', 'falloff', 'kernel', 'jitter', 'projection', 'even', 'table', 'tables'],
  'two-level': [],
  gabor: ['hash', 'orientation'],
  cellular: ['hash', 'jitter', 'distance'],
  voronoise: ['hash', 'jitter', 'smoothness'],
};
/** Values that turn a part off. Any family accepts them, even one that lacks the part. */
const IDLE: Recipe = { lattice: 'square', projection: 'none', even: false, jitter: 0, orientation: 'isotropic' };

export const keysOf = (family: Family): Key[] => [...SHARED_KEYS, ...OWN_KEYS[family]];

const conflict = (reason: string, ...keys: Key[]): Conflict => ({ reason, keys });

function* foreignKeys({ family, preset }: FullRecipe, given: Recipe): Iterable<Conflict> {
  const known = keysOf(family);
  for (const key of Object.keys(given) as Key[]) {
    if (known.includes(key) || given[key] === IDLE[key]) continue;
    const [owner] = Object.entries(OWN_KEYS).find(([, keys]) => keys.includes(key)) ?? [];
    const choice = owner === 'surflets' ? 'a lattice noise such as xor' : `the preset ${owner}`;
    yield conflict(`the preset ${preset} has no "${key}". Remove it, or start from ${choice}.`, key);
  }
}

function* projectionConflicts(recipe: FullRecipe): Iterable<Conflict> {
  const { projection, falloff, kernel, lattice, dimensions, jitter, even } = recipe;
  if (projection === 'none') {
    if (even)
      yield conflict('"even" equalises a projected noise. Set projection to full, half or mean, or remove it.', 'even');
    return;
  }
  if (dimensions < 3) {
    const reason = `a noise of ${dimensions} dimension${dimensions > 1 ? 's' : ''} is never sliced, so there is nothing to project`;
    yield conflict(`${reason}. Set projection to none.`, 'projection');
  }
  const isWaveletProjection = falloff === 'bspline' && lattice === 'square' && dimensions === 3;
  if (kernel === 'separable' && !isWaveletProjection) {
    const reason = 'projection needs a radial kernel, as a surface has no axes to fade along';
    const exception = falloff === 'bspline' ? ' A separable B-spline projects only on the square lattice in 3D.' : '';
    yield conflict(
      `${reason}.${exception} Set kernel to radial, or projection to none.`,
      'kernel',
      'projection',
      'lattice',
      'dimensions',
    );
  }
  if (projection === 'half' && falloff !== 'wide') {
    const reason = `half projection needs the wide falloff: a ${falloff} one does not span its cells.`;
    yield conflict(`${reason} Set falloff to wide, or projection to full.`, 'falloff', 'projection');
  }
  if (projection === 'half' && (lattice !== 'square' || jitter > 0)) {
    const reason =
      'half projection trims each surflet to the square cells around it, so it takes neither jitter nor a simplex or centered lattice';
    yield conflict(`${reason}. Set projection to full.`, jitter > 0 ? 'jitter' : 'lattice', 'projection');
  }
  if (projection === 'mean' && !FALLOFFS[falloff].ring) {
    const reason = `mean projection needs a falloff with a negative ring, which a ${falloff} one lacks.`;
    yield conflict(`${reason} Set falloff to quartic or wide, or projection to full.`, 'falloff', 'projection');
  }
  if (projection === 'full' && falloff === 'quartic') {
    const reason = 'full projection clips the rim of each surflet, and a quartic one would show it.';
    yield conflict(`${reason} Set falloff to wide, or projection to mean.`, 'falloff', 'projection');
  }
  if (even && !FALLOFFS[falloff].ring) {
    yield conflict(
      `"even" needs the wide falloff, or the quartic one: a ${falloff} one leaves gaps it cannot fill.`,
      'even',
    );
  }
}

function* tableConflicts(recipe: FullRecipe): Iterable<Conflict> {
  const { table, tables, hash, dimensions, gradients, deviation } = recipe;
  const components = componentsOf(recipe);
  if (table && hash !== 'grid') {
    yield conflict(
      `a table has an entry for each lattice point, which leaves the ${hash} hash nothing to pick. Remove "hash".`,
      'hash',
    );
  }
  if (table && tables) yield conflict('"table" and "tables" both give the entries. Remove one.', 'tables');
  if (typeof table === 'object') {
    const { shape } = table;
    const fits =
      gradients === 'value'
        ? shape.length === dimensions
        : shape.length === dimensions + 1 && shape[dimensions] === dimensions;
    const example = [
      ...Array(dimensions).fill(dimensions < 4 ? 64 : 16),
      ...(gradients === 'value' ? [] : [dimensions]),
    ].join('x');
    const other =
      gradients === 'value'
        ? 'set dimensions and gradients to match it'
        : 'set gradients to value if it holds plain values';
    const need = `${dimensions}D ${gradients === 'value' ? 'value' : 'gradient'} noise needs one like ${example}`;
    if (!fits)
      yield conflict(
        `the table is ${describeShape(shape)}, but ${need}. Make that with "surflet stabilize --size ${example}", or ${other}.`,
        'table',
      );
  }
  if (hash === 'xor' && (tables?.permutations?.length ?? dimensions) < dimensions) {
    yield conflict(`the xor hash needs ${dimensions} permutations, one for each axis.`, 'tables');
  }
  if (tables?.gradients?.some((entry) => [entry].flat().length < components)) {
    yield conflict(`each gradient needs ${components} components, one for each axis.`, 'tables');
  }
  const entries =
    typeof table === 'object'
      ? table.values
      : tables?.gradients?.flatMap((entry) => [entry].flat().slice(0, components));
  if (deviation && entries && Array.prototype.every.call(entries, (part) => part === 0)) {
    yield conflict('every entry is zero, so no scale can give the deviation asked for.', 'table', 'tables');
  }
}

function* otherConflicts({ period, dimensions, family, hash, orientation }: FullRecipe): Iterable<Conflict> {
  if (period && period.length !== dimensions) {
    yield conflict(
      `there are ${period.length} periods for ${dimensions} dimensions. Give one number, or one for each axis.`,
      'period',
    );
  }
  if (family === 'two-level' && period?.some((cells) => cells % TWO_LEVEL_PERIOD !== 0)) {
    yield conflict(
      `two-level noise repeats every ${TWO_LEVEL_PERIOD} cells by its design. Use a multiple of that, or another preset.`,
      'period',
    );
  }
  if (family !== 'surflets' && hash === 'grid') {
    yield conflict(`${family} noise stores no grid. Use the mix, tea, xor or nested hash.`, 'hash');
  }
  if (
    orientation !== 'isotropic' &&
    (orientation.direction.length !== dimensions || !orientation.direction.some(Boolean))
  ) {
    yield conflict(`the direction needs ${dimensions} components, which are not all 0.`, 'orientation');
  }
}

export function findConflict(recipe: FullRecipe, given: Recipe): Conflict | undefined {
  return [
    ...foreignKeys(recipe, given),
    ...projectionConflicts(recipe),
    ...tableConflicts(recipe),
    ...otherConflicts(recipe),
  ][0];
}
