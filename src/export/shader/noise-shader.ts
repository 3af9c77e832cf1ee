/** A noise as a shader, printed from the same field that the renderer compiles. */
import { type Field, input } from '../../field/algebra.js';
import { Body } from '../../field/backend/shader/body.js';
import { DIALECTS, type Dialect, type Parameter } from '../../field/backend/shader/dialect.js';
import { definition } from '../../field/backend/shader/expression.js';
import { Tables } from '../../field/backend/shader/tables.js';
import { derivative } from '../../field/derivative.js';
import { named, namedByAxis } from '../../field/graph.js';
import { Vector } from '../../field/vector.js';
import { NoiseField } from '../../noise/noise-field.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';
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
  /** Default: GLSL. */
  readonly dialect?: Dialect;
}

/** GLSL keeps `gl_`, `webgl_` and double underscores for itself. */
const PREFIX = /^(?!(web)?gl_|.*__)[a-z]\w{0,63}$/i;
const AXES = 'xyzw';

function functionsOf(noise: NoiseField, name: string, tables: Tables): string[] {
  const { dimensions } = noise.recipe;
  const { vectorOf, signature, overload, variable, passed, assigned } = tables.dialect;
  const [scalar, vector, type] = [1, 3, Math.max(3, dimensions)].map(vectorOf);
  const position = Array.from({ length: Math.max(3, dimensions) }, (_, axis) => named(AXES[axis], input()));
  const normal = Vector.input();
  const textsOf = (vector: string, parts: readonly Field[]): [Field, string][] =>
    parts.map((part, axis) => [part, `${vector}.${AXES[axis]}`]);
  const parameters = new Map([...textsOf('p', position), ...textsOf('n', normal.parts)]);
  const value = noise.inPlace(
    position.slice(0, dimensions),
    Vector.of(namedByAxis('normal', normal.normalize().parts)),
    { isForShader: true },
  );
  const slopes = position.map((part) => derivative(value, part));

  const [plain, sloped] = [[value], [value, ...slopes]].map((results) => new Body(parameters, results, tables));
  const returning = (body: Body): string => `return ${body.expressionFor(value).text};`;
  const assignments = slopes.map(
    (slope, axis) => `${assigned('slope')}.${AXES[axis]} = ${sloped.expressionFor(slope).text};`,
  );
  const taking = (place: string): Parameter[] => [
    { type: place, name: 'p' },
    { type: vector, name: 'n' },
  ];
  const [withSlope, gradient] = [overload(name, 'Sloped'), `${name}Gradient`];
  const inThreeDimensions = [
    definition(signature(scalar, overload(name, '3'), taking(vector)), [`return ${name}(${type}(p, 0.0), n);`]),
    definition(signature(vector, overload(gradient, '3'), taking(vector)), [
      `return ${gradient}(${type}(p, 0.0), n).xyz;`,
    ]),
  ];
  return [
    definition(signature(scalar, name, taking(type)), [...plain.lines, returning(plain)]),
    definition(signature(scalar, withSlope, [...taking(type), { type, name: 'slope', isOut: true }]), [
      ...sloped.lines,
      ...assignments,
      returning(sloped),
    ]),
    definition(signature(type, gradient, taking(type)), [
      `${variable(type, 'slope', `${type}(0.0)`)};`,
      `${withSlope}(p, n, ${passed('slope')});`,
      'return slope;',
    ]),
    ...(dimensions > 3 ? inThreeDimensions : []),
  ];
}

/** `write` gives the functions, and a way to make the first comment. */
export function assembleShader(
  { prefix = 'surflet', tableFile, dialect = DIALECTS.glsl }: ShaderNames,
  write: (prefix: string, tables: Tables) => { functions: readonly string[]; headerFor(binding?: Binding): string },
): Shader {
  if (!PREFIX.test(prefix)) {
    throw new InputError('the prefix must start a name in a shader. Use up to 64 letters and digits, as in "oak".', {
      file: optionName('prefix'),
    });
  }
  const tables = new Tables(prefix, dialect);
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
  const parts = [headerFor(table?.binding), ...dialect.preamble, ...tables.declarations, ...functions];
  return { source: `${parts.join('\n\n')}\n`, table };
}

export const shaderFor = (recipe: FullRecipe, names: ShaderNames): Shader =>
  assembleShader(names, (prefix, tables) => {
    const noise = new NoiseField(recipe);
    const name = `${prefix}Noise`;
    return {
      functions: functionsOf(noise, name, tables),
      headerFor: (binding) => headerOf(noise, name, tables.dialect, binding),
    };
  });
