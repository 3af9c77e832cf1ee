/** All that a scene was made from, in a form that can be hashed, and sent to a machine that has none of its files. */
import { GivenFiles, keyOf, type UsedFile } from '../files/files.js';
import { hashOf } from '../files/hash.js';
import type { FullRecipe } from '../noise/recipe.js';
import { encodeNpy, parseNpy } from '../noise/tables/npy.js';
import { checkedTable } from '../noise/tables/table.js';

export interface SceneBundle {
  /** The hash of `text`, which names each file by its own hash. */
  readonly hash: string;
  /** The `Manifest`, as JSON. */
  readonly text: string;
  /** The scene's files, by their hashes. */
  readonly files: ReadonlyMap<string, UsedFile>;
}

export interface Manifest {
  /** The scene as the user wrote it. With no defaults filled in, its hash stays the same when a release adds a key. */
  readonly data: unknown;
  /** What replaces the scene's own noise. */
  readonly noise?: FullRecipe;
  /** Each file's hash, by the key of its names. */
  readonly files: Readonly<Record<string, string>>;
}

/** The key of the replacement noise's table, which no scene can name. */
const NOISE_TABLE = keyOf([]);

export function bundleOf(
  data: unknown,
  noise: FullRecipe | undefined,
  named: ReadonlyMap<string, UsedFile>,
): SceneBundle {
  const used = new Map(named);
  const table = typeof noise?.table === 'object' ? Buffer.from(encodeNpy(noise.table)) : undefined;
  if (table) used.set(NOISE_TABLE, { hash: hashOf(table), read: () => table });
  const files = Object.fromEntries([...used].map(([key, { hash }]) => [key, hash]));
  const text = JSON.stringify({
    data,
    noise: noise && table ? { ...noise, table: undefined } : noise,
    files,
  } satisfies Manifest);
  return { hash: hashOf(text), text, files: new Map([...used.values()].map((file) => [file.hash, file])) };
}

/** `contents` has each of the plan's files by its hash. */
export function partsOf(
  { noise, files }: Manifest,
  contents: ReadonlyMap<string, Buffer>,
): { noise?: FullRecipe; files: GivenFiles } {
  const given = new Map(Object.entries(files).map(([key, hash]) => [key, contents.get(hash) as Buffer]));
  const table = given.get(NOISE_TABLE);
  return {
    noise: noise && table ? { ...noise, table: checkedTable(parseNpy(table)) } : noise,
    files: new GivenFiles(given),
  };
}
