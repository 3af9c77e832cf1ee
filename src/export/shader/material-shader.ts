/** A whole material, or one expression, as a shader, printed from the same fields that the renderer compiles. */
import { type Field, input } from '../../field/algebra.js';
import { Body } from '../../field/backend/shader/body.js';
import type { Dialect } from '../../field/backend/shader/dialect.js';
import { definition } from '../../field/backend/shader/expression.js';
import { Functions } from '../../field/backend/shader/functions.js';
import type { Tables } from '../../field/backend/shader/tables.js';
import { namedByAxis } from '../../field/graph.js';
import { partsOf } from '../../field/kernel/signature.js';
import { Vector } from '../../field/vector.js';
import { looseContext, type ShadingContext } from '../../material/context.js';
import { fieldsOf, type Material } from '../../material/material.js';
import { ROWS } from '../../material/properties.js';
import { forEngines, type Surface, surfaceOnPlane } from '../../material/surface.js';
import type { CodegenHints } from '../../noise/codegen-hints.js';
import { capitalized } from '../../support/names.js';
import { assembleShader, type Shader, type ShaderNames } from './noise-shader.js';
import { commentOf, harmless } from './shader-notes.js';

const HINTS: CodegenHints = { isForShader: true };
const MEMBERS = ROWS.filter(([, { meaning }]) => meaning);

/** Each parameter's name and size. */
const PARAMETERS = Object.entries({ p: 3, n: 3, dpdx: 3, dpdy: 3, view: 3, meanNormal: 3, curvature: 1, occlusion: 1 });
/** The count of parameters in each form of the function, and what its name ends with where that must differ. */
const FORMS = [
  [8, 'OnShape'],
  [5, 'InView'],
  [4, 'Filtered'],
  [2, ''],
] as const;

/** Global variables of the shader, by name. */
export type Uniforms = ReadonlyMap<string, Field | Vector>;

export const wearOfInputs = (): NonNullable<ShadingContext['wear']> => ({
  meanNormal: Vector.input(),
  curvature: input(),
  occlusion: input(),
});

function headingsOf({ signature, overload, vectorOf }: Dialect, type: string, name: string): string[] {
  const parameters = PARAMETERS.map(([parameter, size]) => ({ name: parameter, type: vectorOf(size) }));
  return FORMS.map(([count, suffix]) => signature(type, overload(name, suffix), parameters.slice(0, count)));
}

const usage = (dialect: Dialect, type: string, name: string): string[] => [
  ...headingsOf(dialect, type, name)
    .toReversed()
    .map((heading) => `  ${heading}`),
  '',
  "p is the position and n the surface's normal, both in object space. Pass p's derivatives on the screen to fade the octaves",
  'that would alias. view points at the camera, and is n if it is left out. The last three come from "surflet bake --attributes".',
  'Without them the surface counts as flat, and shows no wear. world is p, and index is 0.',
];

const textsOf = (name: string, value: Field | Vector): [Field, string][] =>
  fieldsOf(value).map((part, axis) => [part, value instanceof Vector ? `${name}.${'xyz'[axis]}` : name]);

interface Printing {
  readonly prefix: string;
  readonly tables: Tables;
  readonly uniforms?: Uniforms;
}

/** The function that returns `type` made of the values that `pick` takes, with its shorter forms and all that it calls. */
function functionsFor(
  material: Material,
  { prefix, tables, uniforms = new Map() }: Printing,
  name: string,
  type: string,
  pick: (surface: Surface) => (Field | Vector)[],
): string[] {
  const { dialect } = tables;
  const [position, normal, across, down, view] = [0, 1, 2, 3, 4].map(() => Vector.input());
  const { wear: { meanNormal, curvature, occlusion } = wearOfInputs(), piece } = material.context;
  const given = [position, normal, across, down, view, meanNormal, curvature, occlusion];
  const parameters = new Map([
    ...given.flatMap((value, i) => textsOf(PARAMETERS[i][0], value)),
    ...[...uniforms].flatMap(([uniform, value]) => textsOf(uniform, value)),
  ]);
  const unit = Vector.of(namedByAxis('normal', normal.normalize().parts));
  const point = looseContext({ position, normal: unit, footprint: [across, down], view: view.normalize() });
  const values = pick(surfaceOnPlane(material, { ...point, piece: () => piece }));
  const functions = new Functions(prefix, tables, HINTS);
  const body = new Body(parameters, values.flatMap(partsOf) as Field[], tables, functions.printCall);
  const vector = dialect.vectorOf(3);
  const texts = values.map((value) => {
    const parts = partsOf(value).map((part) => body.expressionFor(part).text);
    return parts.length > 1 ? `${vector}(${parts.join(', ')})` : parts[0];
  });
  const result =
    values.length > 1
      ? [`return ${type}(`, ...texts.map((text, i) => `  ${text}${i < texts.length - 1 ? ',' : ');'}`)]
      : [`return ${texts[0]};`];
  const defaults = ['p', 'n', `${vector}(0.0)`, `${vector}(0.0)`, 'n', 'normalize(n)', '0.0', '0.0'];
  const passing = (count: number): string[] =>
    PARAMETERS.map(([parameter], i) => (i < count ? parameter : defaults[i]));
  const forms = headingsOf(dialect, type, name).map((heading, i) =>
    definition(
      heading,
      i === 0
        ? [...body.lines, ...result]
        : [`return ${dialect.overload(name, FORMS[0][1])}(${passing(FORMS[i][0]).join(', ')});`],
    ),
  );
  return [...functions.definitions, ...forms];
}

export const materialShader = (material: Material, title: string, names: ShaderNames, uniforms?: Uniforms): Shader =>
  assembleShader(names, (prefix, tables) => {
    const { dialect } = tables;
    const [type, name] = [`${capitalized(prefix)}Surface`, `${prefix}Material`];
    const functions = functionsFor(material, { prefix, tables, uniforms }, name, type, (surface) => {
      const exported = forEngines(surface);
      return [...MEMBERS.map(([key]) => exported[key]), surface.bumped];
    });
    const members = [
      ...MEMBERS.map(
        ([key, { kind, meaning, exportedAs = key }]) =>
          `${dialect.member(dialect.vectorOf(kind === 'vector' ? 3 : 1), exportedAs)} // ${meaning}`,
      ),
      `${dialect.member(dialect.vectorOf(3), 'normal')} // the unit shading normal, with the bump, in the space of p`,
    ];
    const lines = [
      `The material ${harmless(title)} in ${dialect.title}, made by Surflet.`,
      '',
      ...usage(dialect, type, name),
    ];
    return {
      functions: [`${definition(`struct ${type}`, members)};`, ...functions],
      headerFor: (binding) => commentOf(lines, dialect, binding),
    };
  });

/** The expression is the material's emission, which is neither clamped nor scaled. */
export const expressionShader = (material: Material, expression: string, names: ShaderNames): Shader =>
  assembleShader(names, (prefix, tables) => {
    const { dialect } = tables;
    const name = `${prefix}Value`;
    const { x, y, z } = material.emission;
    const isGrey = x.key === y.key && y.key === z.key;
    const type = dialect.vectorOf(isGrey ? 1 : 3);
    const functions = functionsFor(material, { prefix, tables }, name, type, ({ emission }) => [
      isGrey ? emission.x : emission,
    ]);
    const lines = [
      `An expression in ${dialect.title}, made by Surflet:`,
      `  ${harmless(expression)}`,
      '',
      ...usage(dialect, type, name),
    ];
    return { functions, headerFor: (binding) => commentOf(lines, dialect, binding) };
  });
