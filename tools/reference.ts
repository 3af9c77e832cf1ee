/** The manual's reference tables, from the scene's JSON Schema and from `surflet list`. */

interface Schema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly string[];
  readonly const?: string;
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema;
  readonly required?: readonly string[];
  readonly definitions?: Readonly<Record<string, Schema>>;
}

interface Sources {
  readonly schema: Schema;
  readonly functions: readonly { readonly usage: string; readonly summary: string }[];
  readonly materials: readonly {
    readonly name: string;
    readonly summary: string;
    readonly colors: readonly string[];
    readonly figures: Readonly<Record<string, number>>;
    readonly unit?: number;
  }[];
}

type Row = readonly string[];

const code = (text: string): string => `\`${text}\``;
const table = (header: Row, rows: readonly Row[]): string =>
  [header, header.map(() => '---'), ...rows]
    .map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

const keyOf = (schema: Schema | undefined, key: string): Schema => schema?.properties?.[key] ?? {};
const branchesOf = ({ oneOf, anyOf }: Schema = {}): readonly Schema[] => oneOf ?? anyOf ?? [];
const mappingIn = (schema: Schema): Schema => branchesOf(schema).find(({ properties }) => properties) ?? {};

function rowsOf({ properties = {}, required = [] }: Schema, isWanted = (_: string): boolean => true): Row[] {
  return Object.entries(properties)
    .filter(([key]) => isWanted(key))
    .map(([key, { description, default: usual, enum: names, type }]) => {
      if (!description) throw new Error(`The schema has no description of "${key}".`);
      const options = names && key !== 'preset' && `One of ${names.map(code).join(', ')}.`;
      const hasDefault = usual !== undefined && type !== 'object';
      const ending = hasDefault
        ? `Default ${JSON.stringify(usual).replaceAll('"', '').replaceAll(',', ', ')}.`
        : required.includes(key) && 'Required.';
      return [code(key), [options, description, ending].filter(Boolean).join(' ')];
    });
}

/** For a list whose entries are of several kinds: each kind, and then its own keys. */
const rowsByKind = (kinds: readonly Schema[], name: string, isWanted: (key: string) => boolean): Row[] =>
  kinds.flatMap((kind) => [
    [code(keyOf(kind, name).const ?? ''), '', keyOf(kind, name).description ?? ''],
    ...rowsOf(kind, (key) => key !== name && isWanted(key)).map((row) => ['', ...row]),
  ]);

function tablesFrom({ schema, functions, materials }: Sources): Record<string, string> {
  const keys = (...from: Parameters<typeof rowsOf>): string => table(['key', 'meaning'], rowsOf(...from));
  const shapes = branchesOf(schema.definitions?.Object);
  const isShared = (key: string): boolean => shapes.every(({ properties = {} }) => key in properties);
  const isMesh = (shape: Schema): boolean => keyOf(shape, 'shape').const === 'mesh';
  const builtIn = shapes.map((shape) => (isMesh(shape) ? { properties: { shape: keyOf(shape, 'shape') } } : shape));
  return {
    scene: keys(schema, (key) => key !== '$schema'),
    ...Object.fromEntries(['image', 'camera', 'animation', 'fog'].map((key) => [key, keys(keyOf(schema, key))])),
    lights: table(
      ['`type`', 'key', 'meaning'],
      rowsByKind(branchesOf(keyOf(schema, 'lights').items), 'type', () => true),
    ),
    sky: keys(mappingIn(keyOf(schema, 'background'))),
    materials: keys(schema.definitions?.Material ?? {}),
    objects: keys(shapes[0], (key) => key !== 'shape' && isShared(key)),
    volume: keys(keyOf(shapes[0], 'volume')),
    shapes: table(
      ['`shape`', 'key', 'meaning'],
      rowsByKind(builtIn, 'shape', (key) => !isShared(key)),
    ),
    mesh: keys(shapes.find(isMesh) ?? {}, (key) => !isShared(key)),
    recipe: keys(mappingIn(keyOf(schema, 'noise'))),
    library: table(
      ['', 'material', 'its `colors`', 'its `figures`', 'its `unit` in mm'],
      materials
        .filter(({ figures }) => !('cut' in figures))
        .map(({ name, summary, colors, figures, unit }) => [
          `![${name}](../renders/materials/${name}.jpg)`,
          `[${code(name)}](../materials/${name}.yaml): ${summary}`,
          colors.map(code).join(', '),
          Object.entries(figures)
            .map(([figure, value]) => `${code(figure)} ${value}`)
            .join(', '),
          String(unit),
        ]),
    ),
    woods: table(
      ['', 'wood', 'rings in mm', 'pores in mm'],
      materials
        .filter(({ figures }) => 'cut' in figures)
        .map(({ name, summary, figures }) => [
          `![${name}](../renders/materials/${name}.jpg)`,
          `[${code(name)}](../materials/${name}.yaml): ${summary}`,
          String(figures.ring_width),
          figures.pores ? String(figures.pore_size) : 'none',
        ]),
    ),
    functions: table(
      ['function', 'value'],
      functions.map(({ usage, summary }) => [code(usage), summary]),
    ),
  };
}

/** `page`, with each table that follows a `<!-- generated: name -->` line made afresh. */
export function withTables(page: string, sources: Sources): string {
  const tables = tablesFrom(sources);
  return page.replace(/^(<!-- generated: (\w+) -->\n\n)(\|.*\n)*/gm, (_, mark, name) => {
    if (!tables[name]) throw new Error(`There is no table "${name}".`);
    return `${mark}${tables[name]}\n`;
  });
}
