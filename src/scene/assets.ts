/** The meshes and sky images that a scene names. They are read before its model is built, and each file only once. */
import { inFile } from '../files/binary-file.js';
import type { Files, UsedFile } from '../files/files.js';
import { fromSrgb } from '../formats/image/levels.js';
import type { StoredImage } from '../formats/image/stored-image.js';
import type { MeshSource } from '../geometry/mesh/source.js';
import type { SkyImage } from '../render/lighting/environment.js';
import { InputError, type Path } from '../support/input-error.js';
import { quote } from '../support/names.js';
import { isMapping } from '../support/validate.js';
import type { SceneData } from './schema.js';

type Sky = Pick<SkyImage, 'width' | 'height' | 'pixels'>;

export interface Assets {
  /** By the text that names each. */
  readonly meshes: ReadonlyMap<string, MeshSource>;
  readonly sky?: Sky;
}

/** What was made of each file, and the files that this took. One can serve many scenes. */
export type AssetCache = Map<string, Promise<{ asset: unknown; used: [string, UsedFile][] }>>;

type Parser<T> = (bytes: Buffer, readBeside: (name: string) => Buffer) => Promise<T>;

const MOST_SKY_PIXELS = 2 ** 26;
/** What an infinite pixel, such as a sun too bright for half floats, counts as. */
const BRIGHTEST_PIXEL = 65_504;

function skyFrom({ width, height, channels, values, isFloat }: StoredImage): Sky {
  if (width * height > MOST_SKY_PIXELS) {
    throw new InputError(
      `${width} × ${height} is past the limit of ${MOST_SKY_PIXELS} pixels for a sky. Use a smaller one, such as 8K.`,
    );
  }
  const pixels = new Float32Array(3 * width * height);
  for (let i = 0; i < pixels.length; i++) {
    const value = values[Math.floor(i / 3) * channels + (channels < 3 ? 0 : i % 3)];
    if (value > 0) pixels[i] = !isFloat ? fromSrgb(value) : value < Infinity ? value : BRIGHTEST_PIXEL;
  }
  return { width, height, pixels };
}

/** A file that cannot be opened is blamed on the place that names it, and a fault within it on the file itself. */
export async function loadAssets({ objects, background }: SceneData, files: Files, cache: AssetCache): Promise<Assets> {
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
    if (object.shape !== 'mesh') continue;
    const name = (object as { file?: string }).file as string;
    const parserFor = async () => (await import('../formats/mesh/read-mesh.js')).meshParserFor(name.trim());
    meshes.set(name, await load(name, ['objects', index, 'file'], parserFor));
  }
  if (!isMapping(background)) return { meshes };
  const { decodeImage } = await import('../formats/image/read-image.js');
  return {
    meshes,
    sky: await load(
      background.image,
      ['background', 'image'],
      async () => async (bytes) => skyFrom(await decodeImage(bytes)),
    ),
  };
}
