/** All that a scene was made from, in a form that can be hashed, and sent to a machine that has none of its files. */
import { GivenFiles, keyOf, type UsedFile } from '../io/files.js';
import { hashOf } from '../io/hash.js';
import type { FullRecipe } from '../noise/recipe.js';
import { resolveRecipe } from '../noise/resolve.js';
import { encodeNpy, parseNpy } from '../noise/tables/npy.js';
import { checkedTable } from '../noise/tables/table.js';

export interface SceneBundle {
  /** The scene's identity, with its files. Checkpoints store it, so it stays the same for as long as the picture does. */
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

/** The keys that a full recipe could have in the first release. Never add to them. */
const FIRST_RECIPE_KEYS = new Set(
  `preset family seed dimensions lattice hash gradients falloff kernel jitter projection even period deviation antialias
  stagger table tables orientation distance smoothness isCentered`.split(/\s+/),
);

/** A full recipe has its defaults filled in. So a later key counts only where it departs from the preset's value. */
function withoutLaterDefaults(noise: FullRecipe): object {
  const defaults = new Map(Object.entries(resolveRecipe(noise.preset)));
  const counts = ([key, value]: [string, unknown]): boolean =>
    FIRST_RECIPE_KEYS.has(key) || JSON.stringify(value) !== JSON.stringify(defaults.get(key));
  return Object.fromEntries(Object.entries(noise).filter(counts));
}

/** `revisions` set the scene apart from the picture that an earlier release made of the same data. */
export function bundleOf(
  data: unknown,
  noise: FullRecipe | undefined,
  named: ReadonlyMap<string, UsedFile>,
  revisions: readonly string[] = [],
): SceneBundle {
  const used = new Map(named);
  const table = typeof noise?.table === 'object' ? Buffer.from(encodeNpy(noise.table)) : undefined;
  if (table) used.set(NOISE_TABLE, { hash: hashOf(table), read: () => table });
  const files = Object.fromEntries([...used].map(([key, { hash }]) => [key, hash]));
  const manifest: Manifest = { data, noise: noise && table ? { ...noise, table: undefined } : noise, files };
  return {
    hash: hashOf(
      JSON.stringify({ ...manifest, noise: manifest.noise && withoutLaterDefaults(manifest.noise) }) + revisions.join(),
    ),
    text: JSON.stringify(manifest),
    files: new Map([...used.values()].map((file) => [file.hash, file])),
  };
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
