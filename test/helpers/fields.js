import fc from 'fast-check';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { compileBatch } from '../../dist/field/backend/wasm/batch.js';
import { Vector } from '../../dist/field/vector.js';
import { Scope } from '../../dist/scene/names/scope.js';

const scope = new Scope({ let: {}, noise: 'improved', noises: { smooth: 'wide', flat: 'projected-even' } });

/** Compiles an expression on both back ends, as the field of an implicit shape that has a sphere's normal. */
export function fieldOf(text) {
  const position = Vector.input();
  const normal = position.normalize();
  const field = scope.readerAt({ position, normal, isImplicit: true }, () => normal).scalar(text, []);
  const simd = (points, fields = [field]) => {
    const output = new Float32Array(points.length * fields.length);
    compileBatch([position.parts], fields)(output, [Float32Array.from(points.flat())]);
    return output;
  };
  return { position, field, at: compileFloat64(position.parts, [field]).evaluate, simd };
}

const number = fc.integer({ min: -20, max: 20 }).map((tenths) => `(${tenths / 10})`);

/** Random expressions. Each of `templates` is an expression with `@` for its operands. */
export function expressions(templates, depth = 3) {
  const leaf = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom('p.x', 'p.y', 'p.z') },
    { weight: 1, arbitrary: number },
  );
  if (depth === 0) return leaf;
  const operand = fc.oneof(leaf, expressions(templates, depth - 1), expressions(templates, depth - 1));
  return fc
    .tuple(fc.constantFrom(...templates), operand, operand, operand)
    .map(([template, ...operands]) => `(${template.replace(/@/g, () => operands.pop())})`);
}

/** Templates that are defined and continuous everywhere. */
export const CONTINUOUS = [
  '@ + @',
  '@ - @',
  '@ * @',
  '-@',
  '@ / (2 + sin(@))',
  'abs(@)',
  'min(@, @)',
  'max(@, @)',
  'sin(3 * @)',
  'cos(2 * @)',
  'tanh(@)',
  'exp(sin(@))',
  'log(1 + abs(@))',
  'sqrt(0.1 + abs(@))',
  'pow(@, 2)',
  'pow(@, 3)',
  'pow(0.2 + abs(@), 1.7)',
  'pow(1.5 + sin(@), sin(@))',
  'atan(@)',
  'asin(0.9 * sin(@))',
  'mix(@, @, @)',
  'smoothstep(-1, 1, @)',
  'length(vec3(@, @, @))',
  'normalize(vec3(@, @, 0.5)).y',
  'stripes(@, 0.4)',
  'ramp(@, -1, 0.2, 0, 1, 0.5, -1)',
  'spline(@, -1, 0.2, 0, 1, 0.5, 1.5, 2, 0)',
  'noise(p + vec3(@, @, @))',
  'turbulence(p * @, 2)',
  'smooth.ridged(p + @, 2)',
  'flat(2 * p) * @',
  'flat(p * vec3(1, 3, 2)) + @',
];

/** Templates with jumps, poles, or places where they are undefined. */
export const ROUGH = [
  'floor(@)',
  'fract(@)',
  'mod(@, 0.7)',
  'mod(@, @)',
  'sign(@)',
  'step(@, @)',
  '@ > 0.2 ? @ : @',
  '@ <= 0 || !(@ < 1) && p.x != 0 ? @ : 1',
  '@ / @',
  'sqrt(@)',
  'log(@)',
  'pow(@, 0.3)',
  'pow(abs(@), -0.6)',
  'atan(@, @)',
  'tan(@)',
];
