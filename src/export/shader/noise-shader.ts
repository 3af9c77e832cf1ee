/** A noise as GLSL ES 3.00, printed from the same field that the renderer compiles. */
import { type Field, input } from '../../field/algebra.js';
import { Body } from '../../field/backend/glsl/body.js';
import { definition, vectorType } from '../../field/backend/glsl/expression.js';
import { Tables } from '../../field/backend/glsl/tables.js';
import { derivative } from '../../field/derivative.js';
import { named, namedByAxis } from '../../field/graph.js';
import { Vector } from '../../field/vector.js';
import { NoiseField } from '../../noise/noise-field.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { InputError } from '../../support/input-error.js';
import { type Binding, bindingOf, headerOf } from './shader-notes.js';

export interface Shader {
  readonly source: string;
  /** For a recipe with a stored volume: its little-endian floats, and how the shader expects them. */
  readonly table?: { readonly bytes: Uint8Array<ArrayBuffer>; readonly binding: Binding };
}

export interface ShaderNames {
  /** Starts every global name, so that one shader can hold several noises. */
  readonly prefix?: string;
  /** What the comments call the table's file. */
  readonly tableFile: string;
}

/** GLSL keeps `gl_`, `webgl_` and double underscores for itself. */
const PREFIX = /^(?!(web)?gl_|.*__)[a-z]\w{0,63}$/i;
const AXES = 'xyzw';

function functionsOf(noise: NoiseField, name: string, tables: Tables): string[] {
  const { dimensions } = noise.recipe;
  const type = vectorType(Math.max(3, dimensions));
  const position = Array.from({ length: Math.max(3, dimensions) }, (_, axis) => named(AXES[axis], input()));
  const normal = Vector.input();
  const textsOf = (vector: string, parts: readonly Field[]): [Field, string][] =>
    parts.map((part, axis) => [part, `${vector}.${AXES[axis]}`]);
  const parameters = new Map([...textsOf('p', position), ...textsOf('n', normal.parts)]);
  const value = noise.forShader(
    position.slice(0, dimensions),
    Vector.of(namedByAxis('normal', normal.normalize().parts)),
  );
  const slopes = position.map((part) => derivative(value, part));

  const [plain, sloped] = [[value], [value, ...slopes]].map((results) => new Body(parameters, results, tables));
  const returning = (body: Body): string => `return ${body.expressionFor(value).text};`;
  const assignments = slopes.map((slope, axis) => `slope.${AXES[axis]} = ${sloped.expressionFor(slope).text};`);
  const inThreeDimensions = [
    definition(`float ${name}(vec3 p, vec3 n)`, [`return ${name}(vec4(p, 0.0), n);`]),
    definition(`vec3 ${name}Gradient(vec3 p, vec3 n)`, [`return ${name}Gradient(vec4(p, 0.0), n).xyz;`]),
  ];
  return [
    definition(`float ${name}(${type} p, vec3 n)`, [...plain.lines, returning(plain)]),
    definition(`float ${name}(${type} p, vec3 n, out ${type} slope)`, [
      ...sloped.lines,
      ...assignments,
      returning(sloped),
    ]),
    definition(`${type} ${name}Gradient(${type} p, vec3 n)`, [
      `${type} slope;`,
      `${name}(p, n, slope);`,
      'return slope;',
    ]),
    ...(dimensions > 3 ? inThreeDimensions : []),
  ];
}

/** `write` gives the functions, and a way to make the first comment. */
export function assembleShader(
  { prefix = 'surflet', tableFile }: ShaderNames,
  write: (prefix: string, tables: Tables) => { functions: readonly string[]; headerFor(binding?: Binding): string },
): Shader {
  if (!PREFIX.test(prefix)) {
    throw new InputError('the prefix must start a GLSL name. Use up to 64 letters and digits, as in "oak".');
  }
  const tables = new Tables(prefix);
  const { functions, headerFor } = write(prefix, tables);
  const [texture, ...others] = tables.textures;
  if (others.length > 0)
    throw new InputError(
      'a shader can have only one stored table, and this uses several noises that have one. Use one of them.',
    );
  const table = texture && {
    bytes: new Uint8Array(texture.texels.slice().buffer),
    binding: bindingOf(texture, tableFile),
  };
  const precision = 'precision highp float;\nprecision highp int;';
  const parts = [headerFor(table?.binding), precision, ...tables.declarations, ...functions];
  return { source: `${parts.join('\n\n')}\n`, table };
}

export const shaderFor = (recipe: FullRecipe, names: ShaderNames): Shader =>
  assembleShader(names, (prefix, tables) => {
    const noise = new NoiseField(recipe);
    const name = `${prefix}Noise`;
    return { functions: functionsOf(noise, name, tables), headerFor: (binding) => headerOf(noise, name, binding) };
  });
