/** A whole material, or one expression, as GLSL ES 3.00, printed from the same fields that the renderer compiles. */
import type { Field } from '../../field/algebra.js';
import { Body } from '../../field/backend/glsl/body.js';
import { definition, vectorType } from '../../field/backend/glsl/expression.js';
import { Functions } from '../../field/backend/glsl/functions.js';
import type { Tables } from '../../field/backend/glsl/tables.js';
import { namedByAxis } from '../../field/graph.js';
import { partsOf } from '../../field/kernel/signature.js';
import { Vector } from '../../field/vector.js';
import { looseContext } from '../../material/context.js';
import type { Material } from '../../material/material.js';
import { ROWS } from '../../material/properties.js';
import { forEngines, type Surface, surfaceOnPlane } from '../../material/surface.js';
import type { CodegenHints } from '../../noise/codegen-hints.js';
import { capitalized } from '../../support/names.js';
import { assembleShader, type Shader, type ShaderNames } from './noise-shader.js';
import { commentOf, harmless } from './shader-notes.js';

const PARAMETERS = ['p', 'n', 'dpdx', 'dpdy', 'view'] as const;
const HINTS: CodegenHints = { isForShader: true };

const MEMBERS = ROWS.filter(([, { meaning }]) => meaning);

const usage = (type: string, name: string): string[] => [
  `  ${type} ${name}(vec3 p, vec3 n)`,
  `  ${type} ${name}(vec3 p, vec3 n, vec3 dpdx, vec3 dpdy)`,
  `  ${type} ${name}(vec3 p, vec3 n, vec3 dpdx, vec3 dpdy, vec3 view)`,
  '',
  "p is the position and n the surface's normal, both in object space. Pass dFdx(p) and dFdy(p) to fade the octaves that",
  'would alias. view points at the camera, and is n if it is left out. The surface counts as flat at each point, so',
  'curvature and occlusion are 0. world is p, and index is 0.',
];

/** The function that returns `type` made of the values that `pick` takes, with its shorter forms and all that it calls. */
function functionsFor(
  material: Material,
  prefix: string,
  tables: Tables,
  name: string,
  type: string,
  pick: (surface: Surface) => (Field | Vector)[],
): string[] {
  const [position, normal, across, down, view] = PARAMETERS.map(() => Vector.input());
  const parameters = new Map(
    [position, normal, across, down, view].flatMap(({ parts }, i) =>
      parts.map((part, axis): [Field, string] => [part, `${PARAMETERS[i]}.${'xyz'[axis]}`]),
    ),
  );
  const unit = Vector.of(namedByAxis('normal', normal.normalize().parts));
  const values = pick(
    surfaceOnPlane(
      material,
      looseContext({ position, normal: unit, footprint: [across, down], view: view.normalize() }),
    ),
  );
  const functions = new Functions(prefix, tables, HINTS);
  const body = new Body(parameters, values.flatMap(partsOf) as Field[], tables, functions.printCall);
  const texts = values.map((value) => {
    const parts = partsOf(value).map((part) => body.expressionFor(part).text);
    return parts.length > 1 ? `vec3(${parts.join(', ')})` : parts[0];
  });
  const result =
    values.length > 1
      ? [`return ${type}(`, ...texts.map((text, i) => `  ${text}${i < texts.length - 1 ? ',' : ');'}`)]
      : [`return ${texts[0]};`];
  const taking = (count: number, lines: readonly string[]): string =>
    definition(
      `${type} ${name}(${PARAMETERS.slice(0, count)
        .map((parameter) => `vec3 ${parameter}`)
        .join(', ')})`,
      lines,
    );
  return [
    ...functions.definitions,
    taking(5, [...body.lines, ...result]),
    taking(4, [`return ${name}(p, n, dpdx, dpdy, n);`]),
    taking(2, [`return ${name}(p, n, vec3(0.0), vec3(0.0), n);`]),
  ];
}

export const materialShader = (material: Material, title: string, names: ShaderNames): Shader =>
  assembleShader(names, (prefix, tables) => {
    const [type, name] = [`${capitalized(prefix)}Surface`, `${prefix}Material`];
    const functions = functionsFor(material, prefix, tables, name, type, (surface) => {
      const exported = forEngines(surface);
      return [...MEMBERS.map(([key]) => exported[key]), surface.bumped];
    });
    const members = [
      ...MEMBERS.map(
        ([key, { kind, meaning, exportedAs = key }]) =>
          `${kind === 'vector' ? 'vec3' : 'float'} ${exportedAs}; // ${meaning}`,
      ),
      'vec3 normal; // the unit shading normal, with the bump, in the space of p',
    ];
    const lines = [`The material ${harmless(title)} in GLSL ES 3.00, made by Surflet.`, '', ...usage(type, name)];
    return {
      functions: [`${definition(`struct ${type}`, members)};`, ...functions],
      headerFor: (binding) => commentOf(lines, binding),
    };
  });

/** The expression is the material's emission, which is neither clamped nor scaled. */
export const expressionShader = (material: Material, expression: string, names: ShaderNames): Shader =>
  assembleShader(names, (prefix, tables) => {
    const name = `${prefix}Value`;
    const { x, y, z } = material.emission;
    const isGrey = x.key === y.key && y.key === z.key;
    const type = vectorType(isGrey ? 1 : 3);
    const functions = functionsFor(material, prefix, tables, name, type, ({ emission }) => [
      isGrey ? emission.x : emission,
    ]);
    const lines = [
      'An expression in GLSL ES 3.00, made by Surflet:',
      `  ${harmless(expression)}`,
      '',
      ...usage(type, name),
    ];
    return { functions, headerFor: (binding) => commentOf(lines, binding) };
  });
