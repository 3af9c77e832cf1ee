/** A model's textures. Their headers are read with the model, and only those that its materials then look up are decoded. */
import { Picture } from '../../field/picture/picture.js';
import { Texels } from '../../field/picture/texels.js';
import type { FileImage, FileMap, FileMaterial } from '../../geometry/mesh/file-material.js';
import type { MeshSource } from '../../geometry/mesh/source.js';
import { type ImageReader, TooManyPixels } from '../../io/image/image-reader.js';
import { InputError } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import { finish } from '../../support/work.js';
import { decodeInto, openTexture } from './decode.js';

/** What a map holds, which decides how its texels are read and what stands in for it if it cannot be decoded. */
export type Content = 'color' | 'covered color' | 'data' | 'normal' | 'direction';

const STAND_INS: Partial<Record<Content, number[]>> = { normal: [0.5, 0.5, 1], direction: [1, 0.5, 1] };

interface Texture {
  readonly image: FileImage;
  readonly content: Content;
  decoding?: Promise<void>;
}

export const fileMaterialsOf = (source: MeshSource): FileMaterial[] =>
  [...new Set(source.flatMap(({ materials }) => materials?.list ?? []))].filter((material) => material !== undefined);

export class ModelTextures {
  private readonly readers = new Map<FileImage, ImageReader>();
  private readonly faults = new Map<FileImage, InputError>();
  private readonly wanted = new Set<FileImage>();
  private readonly texels = new Map<Texels, Texture>();
  private readonly pictures = new Map<FileImage, Map<string, Picture>>();

  static async of(source: MeshSource): Promise<ModelTextures> {
    const textures = new ModelTextures();
    const maps = fileMaterialsOf(source).flatMap(({ values }) =>
      Object.values(values).flatMap((value) => value?.map ?? []),
    );
    for (const image of new Set(maps.map((map) => map.image)))
      await textures.trying(image, async () => void textures.readers.set(image, await openTexture(image.read(), true)));
    return textures;
  }

  /** There is none if the image cannot be read. */
  pictureOf({ image, sampler }: FileMap, content: Content): Picture | undefined {
    this.wanted.add(image);
    const reader = this.readers.get(image);
    const fault = this.faults.get(image);
    if (fault instanceof TooManyPixels) throw new InputError(`its texture ${quote(image.name)}: ${fault.reason}`);
    if (!reader) return undefined;
    const known = this.pictures.get(image) ?? new Map<string, Picture>();
    const key = JSON.stringify([content, sampler]);
    if (!known.has(key)) known.set(key, new Picture(this.texelsOf(image, reader, content), sampler, false));
    this.pictures.set(image, known);
    return known.get(key);
  }

  channelsOf({ image }: FileMap): number {
    return this.readers.get(image)?.channels ?? 0;
  }

  /** Decodes those of `used` that are this model's. */
  async decode(used: Iterable<Texels>): Promise<void> {
    for (const texels of used) {
      const texture = this.texels.get(texels);
      if (!texture) continue;
      texture.decoding ??= this.fill(texels, texture);
      await texture.decoding;
    }
  }

  warnings(): string[] {
    return [...this.faults]
      .filter(([image]) => this.wanted.has(image))
      .map(([{ name }, { reason }]) => `its texture ${quote(name)} is left out: ${reason}`);
  }

  private texelsOf(image: FileImage, { width, height, channels }: ImageReader, content: Content): Texels {
    for (const [texels, known] of this.texels) if (known.image === image && known.content === content) return texels;
    const hasCoverage = content === 'covered color' && channels % 2 === 0;
    const texels = new Texels({ width, height, isBytes: true, isSrgb: content.endsWith('color'), hasCoverage });
    this.texels.set(texels, { image, content });
    return texels;
  }

  private async fill(texels: Texels, { image, content }: Texture): Promise<void> {
    if (await this.trying(image, () => decodeInto(texels, this.readers.get(image) as ImageReader))) return;
    const { width, height } = texels.format;
    const row = new Float32Array(3 * width).map((_, i) => STAND_INS[content]?.[i % 3] ?? 1);
    for (let y = 0; y < height; y++) texels.setRow(y, row, 3);
    finish(texels.reduce());
  }

  /** Whether `action` found no fault in the image. */
  private async trying(image: FileImage, action: () => Promise<void>): Promise<boolean> {
    try {
      await action();
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.faults.set(image, error);
      return false;
    }
  }
}
