/** The meshes and sky images that a scene names. They are read before its model is built, and each file only once. */
import { dirname, join } from 'node:path';
import { inFile, readBytes, resolveFrom } from '../formats/binary-file.js';
import { fromSrgb } from '../formats/levels.js';
import type { StoredImage } from '../formats/stored-image.js';
import type { MeshSource } from '../geometry/mesh/source.js';
import type { SkyImage } from '../render/lighting/environment.js';
import { InputError, type Path } from '../support/input-error.js';
import { quote } from '../support/names.js';
import { isMapping } from '../support/validate.js';
import type { SceneData } from './schema.js';

export type Sky = Pick<SkyImage, 'width' | 'height' | 'pixels'>;

export interface Assets {
  /** By the text that names each. */
  readonly meshes: ReadonlyMap<string, MeshSource>;
  readonly sky?: Sky;
}

/** Files by their whole path. One can serve many scenes. */
export type AssetCache = Map<string, Promise<unknown>>;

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
export async function loadAssets(
  { objects, background }: SceneData,
  sceneFile: string,
  cache: AssetCache,
): Promise<Assets> {
  async function load<T>(
    name: string,
    path: Path,
    parserFor: (file: string) => Promise<(bytes: Buffer) => Promise<T>>,
  ): Promise<T> {
    const file = resolveFrom(dirname(sceneFile), name);
    const shown = file === resolveFrom('.', join(dirname(sceneFile), name)) ? join(dirname(sceneFile), name) : file;
    const read = async (): Promise<T> => {
      const [parse, bytes] = [await parserFor(file), await readBytes(file)];
      return inFile(shown, () => parse(bytes));
    };
    const key = `${path[0]} ${file}`;
    if (!cache.has(key)) cache.set(key, read());
    return (cache.get(key) as Promise<T>).catch((error: unknown) => {
      if (!(error instanceof InputError) || error.blame.file) throw error;
      throw new InputError(`${quote(name)}: ${error.reason}`, { path });
    });
  }

  const meshes = new Map<string, MeshSource>();
  for (const [index, object] of objects.entries()) {
    if (object.shape !== 'mesh') continue;
    const name = (object as { file?: string }).file as string;
    const parserFor = async (file: string) => (await import('../formats/mesh/read-mesh.js')).meshParserFor(file);
    meshes.set(name, await load(name, ['objects', index, 'file'], parserFor));
  }
  if (!isMapping(background)) return { meshes };
  const { decodeImage } = await import('../formats/read-image.js');
  return {
    meshes,
    sky: await load(
      background.image,
      ['background', 'image'],
      async () => async (bytes) => skyFrom(await decodeImage(bytes)),
    ),
  };
}
