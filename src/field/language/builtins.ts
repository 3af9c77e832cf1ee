/** The functions of the expression language, other than the noises. */
import { InputError } from '../../support/input-error.js';
import { complement, dot, type Field, float, largest, mix, select, smallest } from '../algebra.js';
import { smoothstep } from '../compounds/curve.js';
import { modulo } from '../compounds/modulo.js';
import { length, normalize } from '../compounds/norm.js';
import { Vector } from '../vector.js';
import { parseColor } from './color.js';
import { colorMap, smoothRise, straightRise } from './color-maps.js';
import { byName, define, each } from './define.js';
import { type Builtin, componentwise, numbersOf, sized, typeName, type Value } from './value.js';

const MAXIMUM_STOPS = 256;
/** tanh is 1 to float64 precision from here on, and its exponentials still fit in float32. */
const TANH_SATURATION = 20;

function construct(size: number): Builtin['apply'] {
  return (values) => {
    const parts = values.flatMap(numbersOf);
    if (parts.length === 1) return Array(size).fill(parts[0]);
    if (parts.length === size || (values.length === 1 && parts.length > size)) return parts.slice(0, size);
    throw new InputError(`it needs 1 or ${size} components, but got ${parts.length}.`);
  };
}

/** The two arguments of a function, which must be vectors of one size. */
function pair([a, b]: readonly Value[]): [readonly Field[], readonly Field[]] {
  return [numbersOf(a), sized(b, numbersOf(a).length, 'the second argument')];
}

function color([text]: readonly Value[]): Value {
  if (typeof text === 'string') return parseColor(text).map(float);
  throw new InputError(`it takes a CSS colour in quotes, such as "#ff9933", but got ${typeName(text)}.`);
}

function reflect(values: readonly Value[]): Value {
  const [incident, normal] = pair(values);
  return incident.map((part, i) => part.minus(normal[i].times(dot(incident, normal).times(2))));
}

/** √(1 − x²), factored so that it stays precise near ±1. */
const otherLeg = (x: Field): Field => complement(x).times(x.plus(1)).sqrt();
const tanh = (x: Field): Field => complement(float(2).over(x.min(TANH_SATURATION).times(2).exp().plus(1)));
const wave = (x: Field, frequency: Field): Field =>
  x
    .times(frequency.times(2 * Math.PI))
    .sin()
    .times(0.5)
    .plus(0.5);
const vector = (value: Value): Vector => Vector.of(sized(value, 3, 'each argument'));
const STOPS: Builtin['arity'] = [3, 1 + 2 * MAXIMUM_STOPS];

const LIST: readonly Builtin[] = [
  define(
    'ramp(t, t0, c0, t1, c1, ...)',
    'straight blends between colours or numbers',
    (values) => colorMap(values, straightRise),
    STOPS,
  ),
  define(
    'spline(t, t0, c0, t1, c1, ...)',
    'a smooth curve through them that never overshoots',
    (values) => colorMap(values, smoothRise),
    STOPS,
  ),
  define('color(css)', 'a CSS colour in quotes, as a linear vec3', color),
  each('stripes(x, f)', 't² − ½, where t = ½ + ½ sin(2πfx)', (x, frequency) => wave(x, frequency).squared().minus(0.5)),
  define('float(x)', 'a condition as 1 or 0', construct(1)),
  ...[2, 3, 4].map((size) =>
    define(`vec${size}(...)`, `${size} components, or one for all`, construct(size), [1, size]),
  ),
  define('length(v)', 'Euclidean length', ([value]) => [length(numbersOf(value))]),
  define('distance(a, b)', 'length(a − b)', (values) => [length(componentwise(pair(values), (a, b) => a.minus(b)))]),
  define('dot(a, b)', 'dot product', (values) => [dot(...pair(values))]),
  define('cross(a, b)', 'cross product', ([a, b]) => vector(a).cross(vector(b)).parts),
  define('normalize(v)', 'the unit vector along v', ([value]) => normalize(numbersOf(value))),
  define('reflect(v, n)', 'v mirrored in the plane with unit normal n', reflect),
  each('mix(a, b, t)', 'a + t(b − a)', mix),
  each('clamp(x, low, high)', 'x, kept between low and high', (x, low, high) => x.clamp(low, high)),
  each('step(edge, x)', '0 below the edge, then 1', (edge, x) => select(x.lessThan(edge), 0, 1)),
  each('smoothstep(from, to, x)', 'a smooth step from 0 to 1', (from, to, x) =>
    smoothstep(x.minus(from).over(to.minus(from))),
  ),
  each('min(a, b, ...)', 'the least', (...parts) => smallest(parts), [2, MAXIMUM_STOPS]),
  each('max(a, b, ...)', 'the greatest', (...parts) => largest(parts), [2, MAXIMUM_STOPS]),
  each('abs(x)', 'magnitude', (x) => x.abs()),
  each('sign(x)', '−1, 0 or 1', (x) => x.sign()),
  each('floor(x)', 'round down', (x) => x.floor()),
  each('ceil(x)', 'round up', (x) => x.negate().floor().negate()),
  each('round(x)', 'round to the nearest, and halves up', (x) => x.plus(0.5).floor()),
  each('trunc(x)', 'round towards 0', (x) => x.abs().floor().times(x.sign())),
  each('fract(x)', 'x − floor(x)', (x) => modulo(x, 1)),
  each('mod(x, y)', 'the remainder, with the sign of y', modulo),
  each('sqrt(x)', 'square root', (x) => x.sqrt()),
  each('inversesqrt(x)', '1 / sqrt(x)', (x) => x.sqrt().reciprocal()),
  each('pow(x, y)', 'x to the power y; a negative x needs a whole constant y', (x, y) => x.pow(y)),
  each('exp(x)', 'e to the power x', (x) => x.exp()),
  each('exp2(x)', '2 to the power x', (x) => x.times(Math.LN2).exp()),
  each('log(x)', 'natural logarithm', (x) => x.log()),
  each('log2(x)', 'logarithm to base 2', (x) => x.log().times(Math.LOG2E)),
  each('sin(x)', 'sine, of radians', (x) => x.sin()),
  each('cos(x)', 'cosine', (x) => x.cos()),
  each('tan(x)', 'tangent', (x) => x.sin().over(x.cos())),
  each('asin(x)', 'inverse sine', (x) => x.atan2(otherLeg(x))),
  each('acos(x)', 'inverse cosine', (x) => otherLeg(x).atan2(x)),
  each('atan(y, x)', 'the angle of (x, y); x defaults to 1', (y, x = float(1)) => y.atan2(x), [1, 2]),
  each('sinh(x)', 'hyperbolic sine', (x) => x.exp().minus(x.negate().exp()).over(2)),
  each('cosh(x)', 'hyperbolic cosine', (x) => x.exp().plus(x.negate().exp()).over(2)),
  each('tanh(x)', 'hyperbolic tangent', tanh),
  each('radians(x)', 'degrees to radians', (x) => x.times(Math.PI / 180)),
  each('degrees(x)', 'radians to degrees', (x) => x.times(180 / Math.PI)),
];

export const BUILTINS: ReadonlyMap<string, Builtin> = byName(LIST);
