/** The TypeScript types of scene data, from the scene's JSON Schema. They name no other package's types. */

export interface TypeSchema {
  readonly minimum?: number;
  readonly maximum?: number;
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly string[];
  readonly const?: string;
  readonly anyOf?: readonly TypeSchema[];
  readonly oneOf?: readonly TypeSchema[];
  readonly items?: TypeSchema | readonly TypeSchema[];
  readonly properties?: Readonly<Record<string, TypeSchema>>;
  readonly additionalProperties?: TypeSchema | boolean;
  readonly required?: readonly string[];
  readonly $ref?: string;
  readonly allOf?: readonly TypeSchema[];
  readonly definitions?: Readonly<Record<string, TypeSchema>>;
}

const HEADER = `/** The types of a scene as data. \`npm run schema\` writes this file from the schema, so do not edit it. */
import type { PresetName } from '../noise/presets.js';
import type { Recipe } from '../noise/recipe.js';

type NoiseDescription = PresetName | (Omit<Recipe, 'table'> & { readonly table?: string });
`;

const branchesOf = ({ anyOf, oneOf }: TypeSchema): readonly TypeSchema[] | undefined => anyOf ?? oneOf;
const keyOf = (schema: TypeSchema, key: string): TypeSchema => schema.properties?.[key] ?? {};

function commentOn({ description, default: usual, type }: TypeSchema): string {
  const ending = usual === undefined || type === 'object' ? '' : ` Default ${JSON.stringify(usual)}.`;
  return description ? `/** ${description}${ending} */\n` : '';
}

export function sceneTypes(scene: TypeSchema): string {
  const contentOf = ({ description: _, default: __, ...content }: TypeSchema): string => JSON.stringify(content);
  const { Material: material, Object: objects } = scene.definitions ?? {};
  const names = new Map([[contentOf(keyOf(scene, 'noise')), 'NoiseDescription']]);

  function mappingType({ properties, required = [], additionalProperties }: TypeSchema): string {
    if (!properties) return `Readonly<Record<string, ${typeOf(additionalProperties as TypeSchema)}>>`;
    const lines = Object.entries(properties).map(
      ([key, part]) => `${commentOn(part)}readonly ${key}${required.includes(key) ? '' : '?'}: ${typeOf(part)};`,
    );
    return `{\n${lines.join('\n')}\n}`;
  }

  function typeOf(schema: TypeSchema): string {
    const { type, items } = schema;
    const literals = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
    const name = names.get(contentOf(schema));
    if (name) return name;
    const reference = (schema.$ref ?? schema.allOf?.[0].$ref)?.split('/').at(-1);
    if (reference)
      return reference.startsWith('__') ? typeOf(scene.definitions?.[reference] ?? {}) : `${reference}Description`;
    if (literals) return literals.map((literal) => `'${literal}'`).join(' | ');
    const branches = branchesOf(schema) ?? (Array.isArray(type) ? type.map((each) => ({ type: each })) : undefined);
    if (branches) return [...new Set(branches.map(typeOf))].join(' | ');
    if (Array.isArray(items)) return `readonly [${items.map(typeOf).join(', ')}]`;
    if (type === 'array') return `readonly (${typeOf(items as TypeSchema)})[]`;
    if (type === 'object') return mappingType(schema);
    // A handful of whole numbers are listed, so that any other does not compile.
    const { minimum = -Infinity, maximum = Infinity } = schema;
    if (type === 'integer' && maximum - minimum < 2) return [...new Set([minimum, maximum])].join(' | ');
    return type === 'integer' ? 'number' : `${type}`;
  }

  const shapes = branchesOf(objects) ?? [];
  const isCommon = (key: string): boolean =>
    key !== 'shape' && shapes.every(({ properties = {} }) => key in properties);
  const withKeys = (shape: TypeSchema, common: boolean): string => {
    const entries = Object.entries(shape.properties ?? {}).filter(([key]) => isCommon(key) === common);
    return mappingType({ ...shape, properties: Object.fromEntries(entries) });
  };
  const declarations = [
    HEADER,
    `export interface MaterialDescription ${mappingType(material)}`,
    `interface ObjectKeys ${withKeys(shapes[0], true)}`,
    `type ShapeKeys = ${shapes.map((shape) => withKeys(shape, false)).join(' | ')};`,
    'export type ObjectDescription = ShapeKeys & ObjectKeys;',
  ];
  return `${[...declarations, `export interface SceneDescription ${mappingType(scene)}`].join('\n\n')}\n`;
}
