/** What an exported shader tells its reader: the recipe, the functions, and how to bind a table. */

import type { Dialect } from '../../field/backend/shader/dialect.js';
import { DIALECTS } from '../../field/backend/shader/dialect.js';
import type { Texture } from '../../field/backend/shader/tables.js';
import { keysOf } from '../../noise/conflicts.js';
import type { NoiseField } from '../../noise/noise-field.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { describeShape } from '../../support/grid.js';

/** The formats have the names that OpenGL and WebGL give them. */
export interface Binding {
  readonly file: string;
  readonly uniform: string;
  readonly target: 'TEXTURE_2D';
  readonly width: number;
  readonly height: number;
  readonly internalFormat: string;
  readonly format: string;
  readonly type: 'FLOAT';
  readonly filter: 'NEAREST';
}

const FORMATS = { 1: ['R32F', 'RED'], 2: ['RG32F', 'RG'], 4: ['RGBA32F', 'RGBA'] } as const;

export function bindingOf({ uniform, width, height, channels }: Texture, file: string): Binding {
  const [internalFormat, format] = FORMATS[channels];
  return {
    file,
    uniform,
    target: 'TEXTURE_2D',
    width,
    height,
    internalFormat,
    format,
    type: 'FLOAT',
    filter: 'NEAREST',
  };
}

/** A line break or a backslash in a user's text would end or extend a comment, and some compilers take only ASCII. */
export const harmless = (text: string): string =>
  text.replace(
    /[^\w .,:()[\]{}+*/<>=?-]/gu,
    (character) => `<U+${character.codePointAt(0)?.toString(16).toUpperCase()}>`,
  );

function describePart(recipe: FullRecipe, key: keyof FullRecipe): string {
  const part = recipe[key];
  if (key === 'tables') return 'as given';
  if (key === 'table' && typeof recipe.table === 'object')
    return describeShape(recipe.table.shape).replaceAll('×', 'x');
  return typeof part === 'object' ? JSON.stringify(part).replaceAll('"', '') : `${part}`;
}

const webGpuNotes = ({ file, uniform, width, height, format }: Binding): string[] => [
  '',
  `Bind ${harmless(file)} to ${uniform}, at group 1 and binding 0. It is a 2D texture of ${width} x ${height} texels in the`,
  `format ${format.replace('RED', 'R').toLowerCase()}32float, with no header. Its sample type is unfilterable-float.`,
];

const webGlNotes = ({ file, uniform, width, height, internalFormat, format }: Binding): string[] => [
  '',
  `Bind ${harmless(file)} to ${uniform}. It is a 2D texture of ${width} x ${height} texels,`,
  'as little-endian float32 with no header. It must not be filtered, flipped or mipmapped. In WebGL2:',
  '  gl.activeTexture(gl.TEXTURE0);',
  '  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());',
  `  gl.texImage2D(gl.TEXTURE_2D, 0, gl.${internalFormat}, ${width}, ${height}, 0, gl.${format}, gl.FLOAT, new Float32Array(arrayBuffer));`,
  '  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);',
  '  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);',
  `  gl.uniform1i(gl.getUniformLocation(program, '${uniform}'), 0);`,
];

const POSITIONS = [' Only p.x counts.', ' Only p.xy counts.', '', ' Given a vec3, the fourth coordinate is 0.'];

/** A shader's first comment, which ends with how to bind any table. */
export const commentOf = (lines: readonly string[], dialect: Dialect, binding?: Binding): string =>
  [...lines, ...(binding ? (dialect === DIALECTS.wgsl ? webGpuNotes : webGlNotes)(binding) : [])]
    .map((line) => `// ${line}`.trimEnd())
    .join('\n');

export function headerOf(noise: NoiseField, name: string, dialect: Dialect, binding?: Binding): string {
  const { recipe, isProjected } = noise;
  const keys = keysOf(recipe.family).filter(
    (key) => key !== 'antialias' && key !== 'stagger' && recipe[key] !== undefined,
  );
  const { vectorOf, signature, overload } = dialect;
  const [scalar, vector, type] = [1, 3, Math.max(3, recipe.dimensions)].map(vectorOf);
  const taken = [
    { type, name: 'p' },
    { type: vector, name: 'n' },
  ];
  const [mean, deviation] = [noise.mean(), noise.deviation()].map((figure) => Number(figure.toPrecision(3)));
  const lines = [
    `A noise in ${dialect.title}, made by Surflet from this recipe:`,
    ...keys.map((key) => `  ${key}: ${harmless(describePart(recipe, key))}`),
    '',
    `  ${signature(scalar, name, taken)}`,
    `    the value, with mean ${mean} and deviation ${deviation}`,
    `  ${signature(scalar, overload(name, 'Sloped'), [...taken, { type, name: 'slope', isOut: true }])}`,
    '    the value and its gradient, in one pass',
    `  ${signature(type, `${name}Gradient`, taken)}`,
    '    the derivative by p, with n held fixed',
    '',
    `p is the position, in cells.${POSITIONS[recipe.dimensions - 1]}`,
    isProjected
      ? "n is the surface's normal, in the same space as p, of any length."
      : 'This noise is solid, so n is ignored.',
  ];
  return commentOf(lines, dialect, binding);
}
