/** The named things of a scene. */
import type { Definition, Housed } from '../../field/language/definition.js';
import { NAME, type UserFunction, userFunction } from '../../field/language/user-functions.js';
import type { Names } from '../../io/files.js';
import { InputError, type Path } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import type { MaterialReference, SceneData } from '../schema.js';

export type Sections = Pick<SceneData, 'let' | 'noises'> &
  Partial<Pick<SceneData, 'functions' | 'materials' | 'include'>>;

export interface Tables {
  readonly let: ReadonlyMap<string, Definition>;
  readonly functions: ReadonlyMap<string, UserFunction>;
  /** `chain` leads to the file that a noise is in, which its table is named from. */
  readonly noises: ReadonlyMap<
    string,
    Housed & { readonly noise: unknown; readonly path: Path; readonly chain: Names }
  >;
  readonly materials: ReadonlyMap<string, Housed & { readonly material: MaterialReference; readonly path: Path }>;
}

export interface Definitions extends Tables {
  /** The names as each included file sees them. */
  readonly homes?: ReadonlyMap<string, Tables>;
}

const IDENTIFIER = new RegExp(`^${NAME}$`, 'u');

export function checkName(name: string, path: Path): string {
  if (IDENTIFIER.test(name)) return name;
  const remedy = 'Use only letters, digits and _, and start with a letter.';
  throw new InputError(`${quote(name)} cannot be used in an expression. ${remedy}`, { path, isKey: true });
}

/** The definitions of one file, whose top level has the path `root`. */
export function definitionsIn(data: Sections, root: Path = [], chain: Names = [], home?: string): Tables {
  const entriesOf = <T>(section: keyof Tables, values: Readonly<Record<string, T>> = {}) =>
    Object.entries(values).map(([name, value]) => ({ name, value, path: [...root, section, name] }));
  const functions = new Map<string, UserFunction>();
  for (const { name, value, path } of entriesOf('functions', data.functions)) {
    const defined = userFunction(name, value, path);
    if (functions.has(defined.name))
      throw new InputError(`two functions are named ${quote(defined.name)}. Rename one.`, { path, isKey: true });
    functions.set(defined.name, { ...defined, home });
  }
  return {
    let: new Map(
      entriesOf('let', data.let).map(({ name, value, path }) => [
        checkName(name, path),
        { formula: value, path, home },
      ]),
    ),
    functions,
    noises: new Map(
      entriesOf('noises', data.noises).map(({ name, value, path }) => [
        checkName(name, path),
        { noise: value, path, chain, home },
      ]),
    ),
    materials: new Map(
      entriesOf('materials', data.materials).map(({ name, value, path }) => [name, { material: value, path, home }]),
    ),
  };
}
