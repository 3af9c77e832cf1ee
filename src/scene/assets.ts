/** The meshes and sky images that a scene names. They are read before its model is built, and each file only once. */
import type { MeshSource } from '../geometry/mesh/source.js';
import { inFile } from '../io/binary-file.js';
import { DiskFiles, type Files, type UsedFile } from '../io/files.js';
import type { SkyImage } from '../render/lighting/sky/image.js';
import { InputError, type Path } from '../support/input-error.js';
import { quote } from '../support/names.js';
import { isMapping } from '../support/validate.js';
import type { ObjectData, SceneData } from './schema.js';

type Sky = Pick<SkyImage, 'pixels'>;

export interface Assets {
  /** By the text that names each. */
  readonly meshes: ReadonlyMap<string, MeshSource>;
  readonly sky?: Sky;
}

/** What was made of each file, and the files that this took. One can serve many scenes. */
export type AssetCache = Map<string, Promise<{ asset: unknown; used: [string, UsedFile][] }>>;

type Parser<T> = (bytes: Buffer, readBeside: (name: string) => Buffer) => Promise<T>;

const meshFileOf = (object: ObjectData): string | undefined =>
  object.shape === 'mesh' ? (object as { file?: string }).file : undefined;

export const assetNamesOf = ({ objects, background }: SceneData): string[] => [
  ...objects.flatMap((object) => meshFileOf(object) ?? []),
  ...(isMapping(background) ? [background.image] : []),
];

/** A file that cannot be opened is blamed on the place that names it, and a fault within it on the file itself. */
export async function loadAssets(
  { objects, background }: SceneData,
  files: Files,
  cache: AssetCache,
  keepsUvs = false,
): Promise<Assets> {
  async function load<T>(name: string, path: Path, parserFor: () => Promise<Parser<T>>): Promise<T> {
    const read = async () => {
      const parse = await parserFor();
      const bytes = files.read([name]);
      const asset = await inFile(files.placeOf(name), () => parse(bytes, (inner) => files.read([name, inner])));
      return { asset, used: [...files.used].filter(([key]) => JSON.parse(key)[0] === name) };
    };
    const key = JSON.stringify([path[0], name, files.placeOf(name)]);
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
  for (const [index, object] of objects.entries()) {
    const name = meshFileOf(object);
    if (name === undefined) continue;
    const parserFor = async () => (await import('../io/mesh/read-mesh.js')).meshParserFor(name.trim(), keepsUvs);
    meshes.set(name, await load(name, ['objects', index, 'file'], parserFor));
  }
  if (!isMapping(background)) return { meshes };
  const parserFor = async () => {
    const { checkImageSize } = await import('../io/image/read-image.js');
    const file = files.placeOf(background.image);
    if (files instanceof DiskFiles) await inFile(file, () => checkImageSize(file));
    return (await import('./lighting/sky-image.js')).readSky;
  };
  return { meshes, sky: { pixels: await load(background.image, ['background', 'image'], parserFor) } };
}
