/** Opens a glTF or GLB file and its buffers, and checks all that the decoder takes on trust. */

import { Accessor, type GLTF, type JSONDocument } from '@gltf-transform/core';
import type { FileImage, FileMaterial } from '../../geometry/mesh/file-material.js';
import { InputError } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import { cutShort } from '../binary-file.js';
import { decodeText } from '../text/text.js';
import { materialsOfGltf } from './gltf-materials.js';

const GLB_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const MOST_ELEMENTS = 2 ** 26;

export const MESHOPT = 'EXT_meshopt_compression';
export const DRACO = 'KHR_draco_mesh_compression';
export const INSTANCING = 'EXT_mesh_gpu_instancing';
const GEOMETRY_EXTENSIONS = [MESHOPT, DRACO, INSTANCING, 'KHR_mesh_quantization'];
/** These extensions change only appearance, so a model can be shown without any that is not known. */
const HARMLESS_EXTENSION = /_(materials|texture|lights|xmp|animation)/;

function splitGlb(bytes: Buffer): { text: Buffer; binary?: Buffer } {
  if (bytes.toString('latin1', 0, 4) !== 'glTF') return { text: bytes };
  if (bytes.length < GLB_HEADER_BYTES + CHUNK_HEADER_BYTES) throw cutShort('it has no content');
  if (bytes.readUInt32LE(4) !== 2)
    throw new InputError(`this is GLB version ${bytes.readUInt32LE(4)}. Export it as glTF 2.0.`);
  const length = bytes.readUInt32LE(8);
  if (length > bytes.length) throw cutShort(`its header promises ${length} bytes, but it has ${bytes.length}`);
  const chunks = new Map<string, Buffer>();
  for (let place = GLB_HEADER_BYTES; place + CHUNK_HEADER_BYTES <= length; ) {
    const start = place + CHUNK_HEADER_BYTES;
    const kind = bytes.toString('latin1', place + 4, place + 8);
    place = start + bytes.readUInt32LE(place);
    if (place > bytes.length) throw cutShort('it ends within a chunk');
    if (!chunks.has(kind)) chunks.set(kind, bytes.subarray(start, place));
  }
  return { text: chunks.get('JSON') ?? Buffer.alloc(0), binary: chunks.get('BIN\0') };
}

function parseJson(text: Buffer): GLTF.IGLTF {
  let json: GLTF.IGLTF;
  try {
    // The newer name of meshopt's extension has the same layout.
    json = JSON.parse(decodeText(text).replace(/\0+$/, '').replaceAll('"KHR_meshopt_compression"', `"${MESHOPT}"`));
  } catch (error) {
    throw new InputError(`its JSON is damaged or cut short: ${(error as Error).message}. Export or download it again.`);
  }
  if (!`${json?.asset?.version}`.startsWith('2'))
    throw new InputError('this is not glTF 2.0. Export it as that version.');
  const unknown = json.extensionsRequired?.find(
    (name) => !GEOMETRY_EXTENSIONS.includes(name) && !HARMLESS_EXTENSION.test(name),
  );
  if (unknown)
    throw new InputError(`it requires the extension ${quote(unknown)}, which is not supported. Export it without.`);
  return json;
}

function decodedUri(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

/** Reads a file by its path relative to the mesh file. */
export type ReadBeside = (name: string) => Buffer;

/** Its errors follow the name of what `uri` stands for. */
function readUri(uri: string, readBeside: ReadBeside): Buffer {
  if (uri.startsWith('data:')) return Buffer.from(uri.slice(uri.indexOf(',') + 1), 'base64');
  if (/^([a-z][\w+.-]+:|[/\\]{2})/i.test(uri))
    throw new InputError('is at an address, and Surflet fetches nothing. Put it beside the file.');
  return readBeside(decodedUri(uri));
}

function readBuffer(uri: string, readBeside: ReadBeside): Buffer {
  try {
    return readUri(uri, readBeside);
  } catch (error) {
    throw new InputError(`its buffer ${quote(uri)} ${(error as InputError).reason}`);
  }
}

const imagesOf = (
  { images = [], bufferViews }: GLTF.IGLTF,
  buffers: readonly (Buffer | undefined)[],
  readBeside: ReadBeside,
): FileImage[] =>
  images.map(({ name, uri, bufferView = -1 }, index) => ({
    name: `${uri === undefined || `${uri}`.startsWith('data:') ? name || `image ${index}` : uri}`,
    read() {
      if (uri !== undefined) return readUri(`${uri}`, readBeside);
      const { buffer = -1, byteOffset = 0, byteLength = 0 } = bufferViews?.[bufferView] ?? {};
      return buffers[buffer]?.subarray(byteOffset, byteOffset + byteLength) ?? Buffer.alloc(0);
    },
  }));

function checkRanges({ bufferViews = [], accessors = [] }: GLTF.IGLTF, buffers: readonly (Buffer | undefined)[]): void {
  for (const [index, view] of bufferViews.entries()) {
    const { buffer, byteOffset = 0, byteLength } = (view.extensions?.[MESHOPT] as GLTF.IBufferView | undefined) ?? view;
    const size = buffers[buffer]?.length ?? 0;
    if (!(byteOffset >= 0 && byteOffset + byteLength <= size))
      throw cutShort(`buffer view ${index} ends at byte ${byteOffset + byteLength} of ${size}`);
  }
  for (const [index, { bufferView, byteOffset = 0, count, componentType, type }] of accessors.entries()) {
    if (!(count <= MOST_ELEMENTS))
      throw new InputError(
        `accessor ${index} has a count of ${count}, past the limit of ${MOST_ELEMENTS}. Simplify the mesh.`,
      );
    if (bufferView === undefined) continue;
    const bytes = Accessor.getComponentSize(componentType) * Accessor.getElementSize(type);
    const { byteStride = bytes, byteLength } = bufferViews[bufferView] ?? {};
    if (!(byteOffset >= 0 && byteOffset + (count - 1) * byteStride + bytes <= byteLength)) {
      throw cutShort(`accessor ${index} has a count of ${count}, which is more than its buffer view holds`);
    }
  }
}

/** For each primitive of each mesh: the names of that mesh and of its material, and that material. */
interface Primitives {
  readonly partNames: string[][][];
  partMaterials(): (FileMaterial | undefined)[][];
}

function contentsOf(bytes: Buffer, readBeside: ReadBeside): { json: GLTF.IGLTF; buffers: (Buffer | undefined)[] } {
  const { text, binary } = splitGlb(bytes);
  const json = parseJson(text);
  const buffers = (json.buffers ?? []).map(({ uri }, index) =>
    uri === undefined ? (index === 0 ? binary : undefined) : readBuffer(uri, readBeside),
  );
  checkRanges(json, buffers);
  return { json, buffers };
}

/** Buffers or images as the decoder's resources. Each that has contents is named by its number. */
function asResources<Entry>(
  entries: readonly Entry[] = [],
  contents: readonly (Uint8Array | undefined)[],
  extension: string,
) {
  const names = contents.map((bytes, index) => bytes && `${index}.${extension}`);
  return {
    entries: entries.map((entry, index) => ({ ...entry, uri: names[index] })),
    resources: Object.fromEntries(
      contents.flatMap((bytes, index) => (bytes ? [[names[index], new Uint8Array(bytes)]] : [])),
    ),
  };
}

/** Opens all of a file for the decoder. An image that cannot be read is empty. */
export function openWholeGltf(bytes: Buffer, readBeside: ReadBeside): JSONDocument {
  const { json, buffers } = contentsOf(bytes, readBeside);
  const pictures = imagesOf(json, buffers, readBeside).map((image) => {
    try {
      return image.read();
    } catch (error) {
      if (error instanceof InputError) return new Uint8Array();
      throw error;
    }
  });
  const stored = asResources(json.buffers, buffers, 'bin');
  const images = asResources(
    json.images?.map(({ bufferView, ...image }) => image),
    pictures,
    'image',
  );
  return {
    json: { ...json, buffers: stored.entries, images: images.entries },
    resources: { ...stored.resources, ...images.resources },
  };
}

/** Opens a file for the decoder, which is given only the geometry, so that a missing texture does no harm. */
export function openGltf(bytes: Buffer, readBeside: ReadBeside): JSONDocument & Primitives {
  const { json, buffers } = contentsOf(bytes, readBeside);
  const { entries, resources } = asResources(json.buffers, buffers, 'bin');
  const { accessors, bufferViews, skins, scenes, scene } = json;
  const isName = (name: unknown): name is string => typeof name === 'string' && name !== '';
  return {
    partNames: (json.meshes ?? []).map(({ name, primitives }) =>
      primitives.map(({ material = -1 }) => [name, json.materials?.[material]?.name].filter(isName)),
    ),
    partMaterials() {
      const materials = materialsOfGltf(json, imagesOf(json, buffers, readBeside));
      return (json.meshes ?? []).map(({ primitives }) => primitives.map(({ material = -1 }) => materials[material]));
    },
    json: {
      asset: { version: '2.0' },
      extensionsUsed: GEOMETRY_EXTENSIONS.filter((name) =>
        [json.extensionsUsed, json.extensionsRequired].flat().includes(name),
      ),
      buffers: entries,
      meshes: json.meshes?.map(({ primitives, weights }) => ({
        weights,
        primitives: primitives.map(({ material, ...rest }) => rest),
      })),
      nodes: json.nodes?.map(({ camera, ...rest }) => rest),
      accessors,
      bufferViews,
      skins,
      scenes,
      scene,
    },
    resources,
  };
}
