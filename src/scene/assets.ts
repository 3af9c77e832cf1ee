/** The meshes and images that a scene names. They are read before its model is built, and each file only once. */

import type { Carver } from '../geometry/carving/carve.js';
import type { MeshSource } from '../geometry/mesh/source.js';
import { inFile } from '../io/binary-file.js';
import { DiskFiles, type Files, type UsedFile } from '../io/files.js';
import type { SkyImage } from '../render/lighting/sky/image.js';
import { InputError, type Path } from '../support/input-error.js';
import { fold, quote } from '../support/names.js';
import { fileOfImage, readNamedImage } from './images/decode.js';
import { ModelTextures } from './images/model-textures.js';
import type { NamedImage } from './images/named.js';
import { OWN } from './materials/own.js';
import type { Definitions } from './names/definitions.js';
import { checkName } from './names/definitions.js';
import { fileOf } from './objects/form.js';
import { hasTriangles, isCombination, withAllParts } from './objects/parts.js';
import type { SceneData } from './schema.js';
import { isSkyImage } from './schema.js';
import { conversionOf, converted } from './units.js';

type Sky = Pick<SkyImage, 'pixels'>;

export interface Assets {
  /** By the text that names each. */
  readonly meshes: ReadonlyMap<string, MeshSource>;
  /** For each mesh, a text that tells its files and how they were read from any others. */
  readonly contents?: ReadonlyMap<string, string>;
  /** Of each mesh whose look was read. */
  readonly textures?: ReadonlyMap<string, ModelTextures>;
  readonly images?: ReadonlyMap<string, NamedImage>;
  readonly sky?: Sky;
  /** It is loaded only if a combination has a mesh in it. */
  readonly carve?: Carver;
}

/** What was made of each file, and the files that this took. One can serve many scenes. */
export type AssetCache = Map<string, Promise<{ asset: unknown; used: [string, UsedFile][] }>>;

type Parser<T> = (bytes: Buffer, readBeside: (name: string) => Buffer) => Promise<T>;

export const assetNamesOf = ({ objects, background, images = {} }: SceneData): string[] => [
  ...Object.values(images).map(fileOfImage),
  ...withAllParts(objects).flatMap(({ object }) => fileOf(object) ?? []),
  ...(isSkyImage(background) ? [background.image] : []),
];

/** What else a load needs to know, to read no more than the scene uses. */
export interface Wants {
  /** Whether a word may be in an expression or a material. */
  mentions(word: string): boolean;
  /** Reads every mesh's texture coordinates. */
  readonly keepsUvs?: boolean;
}

export function wantsOf({ images, ...data }: SceneData, definitions: Definitions, keepsUvs?: boolean): Wants {
  const tables = [definitions, ...(definitions.homes?.values() ?? [])];
  const text = JSON.stringify([
    data,
    [
      ...new Set(
        tables.flatMap((each) => [...each.let.values(), ...each.functions.values(), ...each.materials.values()]),
      ),
    ],
  ]);
  const words = new Set(fold(text.replaceAll(/\\./g, ' ')).match(/[\p{L}\p{N}_]+/gu));
  return { mentions: (word) => words.has(fold(word)), keepsUvs };
}

/** A file that cannot be opened is blamed on the place that names it, and a fault within it on the file itself. */
export async function loadAssets(
  { objects, background, units, images: named = {} }: SceneData,
  files: Files,
  cache: AssetCache,
  { mentions, keepsUvs = false }: Wants,
): Promise<Assets> {
  const usedBy = (name: string): [string, UsedFile][] => [...files.used].filter(([key]) => JSON.parse(key)[0] === name);

  async function load<T>(name: string, path: Path, parserFor: () => Promise<Parser<T>>, variant?: unknown): Promise<T> {
    const read = async () => {
      const parse = await parserFor();
      const bytes = files.read([name]);
      const asset = await inFile(files.placeOf(name), () => parse(bytes, (inner) => files.read([name, inner])));
      return { asset, used: usedBy(name) };
    };
    const key = JSON.stringify([path[0], name, files.placeOf(name), variant]);
    const reading = cache.get(key) ?? read();
    cache.set(key, reading);
    const { asset, used } = await reading.catch((error: unknown) => {
      if (!(error instanceof InputError) || error.blame.file) throw error;
      throw new InputError(`${quote(name)}: ${error.reason}`, { path });
    });
    for (const entry of used) files.used.set(...entry);
    return asset as T;
  }

  const meshes = new Map<string, MeshSource>();
  const contents = new Map<string, string>();
  const textures = new Map<string, ModelTextures>();
  const all = withAllParts(objects);
  const dressed = new Set(
    all.filter(({ isDressed }) => !isDressed || mentions(OWN)).map(({ object }) => fileOf(object)),
  );
  for (const { object, path } of all) {
    const name = fileOf(object);
    if (name === undefined || meshes.has(name)) continue;
    const variant = {
      isDressed: dressed.has(name),
      keepsLook: dressed.has(name) || keepsUvs || mentions('uv'),
      conversion: conversionOf(name, units),
    };
    const parserFor = async (): Promise<Parser<[MeshSource, ModelTextures?]>> => {
      const parse = (await import('../io/mesh/read-mesh.js')).meshParserFor(name.trim(), variant.keepsLook);
      return async (...request) => {
        const source = converted(await parse(...request), variant.conversion);
        return [source, variant.isDressed ? await ModelTextures.of(source) : undefined];
      };
    };
    const [source, own] = await load(name, [...path, 'file'], parserFor, variant);
    meshes.set(name, source);
    const hashes = usedBy(name).map(([, { hash }]) => hash);
    contents.set(name, JSON.stringify([hashes, variant]));
    if (own) textures.set(name, own);
  }
  const images = new Map<string, NamedImage>();
  for (const [name, data] of Object.entries(named)) {
    const path = ['images', name];
    if (mentions(checkName(name, path)))
      images.set(name, await load(fileOfImage(data), path, async () => (bytes) => readNamedImage(bytes, data), data));
  }
  const isCarved = objects.some((object) => isCombination(object) && hasTriangles(object));
  const carve = isCarved ? await (await import('../geometry/carving/carve.js')).loadCarver() : undefined;
  if (!isSkyImage(background)) return { meshes, contents, textures, images, carve };
  const parserFor = async () => {
    const { checkImageSize } = await import('../io/image/read-image.js');
    const file = files.placeOf(background.image);
    if (files instanceof DiskFiles) await inFile(file, () => checkImageSize(file));
    return (await import('./lighting/sky-image.js')).readSky;
  };
  return {
    meshes,
    contents,
    textures,
    images,
    carve,
    sky: { pixels: await load(background.image, ['background', 'image'], parserFor) },
  };
}
