/** The headers of an OpenEXR file, one for each of its parts, as "OpenEXR File Layout" describes them. */
import { cutShort } from '../../binary-file.js';
import { damaged, unsupported } from '../image-reader.js';
import { Cursor } from './cursor.js';

export const SIGNATURE = 20_000_630;
export const VERSION = 2;
const FLAGS = { tiled: 0x200, longNames: 0x400, deep: 0x800, multiPart: 0x1000 };
const KNOWN_FLAGS = FLAGS.tiled | FLAGS.longNames | FLAGS.deep | FLAGS.multiPart;

/** By their numbers in the file. */
export const SAMPLE_TYPES = ['uint', 'half', 'float'] as const;

export interface Channel {
  readonly name: string;
  readonly type: (typeof SAMPLE_TYPES)[number];
  /** Set if equal steps of the value look equal, which the lossy compressions heed. */
  readonly isPerceptual: boolean;
  /** The channel has a sample where x and y are multiples of these. */
  readonly xSampling: number;
  readonly ySampling: number;
}

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface Part {
  readonly name: string;
  readonly channels: readonly Channel[];
  readonly compression: number;
  /** The pixels that are stored. */
  readonly dataWindow: Box;
  /** The pixels that make the picture. */
  readonly displayWindow: Box;
  readonly tile?: Pick<Box, 'width' | 'height'>;
  readonly isDeep: boolean;
  /** The bytes of every attribute, by its name. */
  readonly attributes: ReadonlyMap<string, Buffer>;
}

export interface ExrFile {
  readonly bytes: Buffer;
  readonly parts: readonly Part[];
  readonly isMultiPart: boolean;
  /** Where the parts' tables of chunk offsets start. */
  readonly tablesStart: number;
}

export const isExr = (bytes: Buffer): boolean => bytes.length >= 4 && bytes.readInt32LE(0) === SIGNATURE;

export function required(attributes: Part['attributes'], name: string): Cursor {
  const value = attributes.get(name);
  if (!value) throw damaged(`its header has no ${name}`);
  return new Cursor(value);
}

function readAttributes(cursor: Cursor): Map<string, Buffer> {
  const attributes = new Map<string, Buffer>();
  for (let name = cursor.name(); name !== ''; name = cursor.name()) {
    // The name of its type, which follows from its own name for all that are used.
    cursor.name();
    attributes.set(name, cursor.take(cursor.uint32()));
  }
  return attributes;
}

function readChannels(cursor: Cursor): Channel[] {
  const channels: Channel[] = [];
  for (let name = cursor.name(); name !== ''; name = cursor.name()) {
    const type = SAMPLE_TYPES[cursor.int32()];
    const isPerceptual = cursor.take(4)[0] !== 0;
    const xSampling = cursor.int32();
    const ySampling = cursor.int32();
    if (!type || xSampling < 1 || ySampling < 1) throw damaged('a channel has an impossible type or sampling');
    channels.push({ name, type, isPerceptual, xSampling, ySampling });
  }
  if (channels.length === 0) throw damaged('it has no channels');
  return channels;
}

function readBox(cursor: Cursor): Box {
  const left = cursor.int32();
  const top = cursor.int32();
  const width = cursor.int32() - left + 1;
  const height = cursor.int32() - top + 1;
  if (width < 1 || height < 1) throw damaged('its data or display window is empty');
  return { left, top, width, height };
}

function readTile(cursor: Cursor): Part['tile'] {
  const tile = { width: cursor.uint32(), height: cursor.uint32() };
  if (tile.width * tile.height === 0) throw damaged('its tiles are empty');
  return tile;
}

function partOf(attributes: Part['attributes'], flags: number): Part {
  const type = attributes.get('type')?.toString('latin1') ?? '';
  const isMultiPart = (flags & FLAGS.multiPart) !== 0;
  const isTiled = isMultiPart ? type.includes('tile') : (flags & FLAGS.tiled) !== 0;
  return {
    name: attributes.get('name')?.toString() ?? '',
    channels: readChannels(required(attributes, 'channels')),
    compression: required(attributes, 'compression').uint8(),
    dataWindow: readBox(required(attributes, 'dataWindow')),
    displayWindow: readBox(required(attributes, 'displayWindow')),
    tile: isTiled ? readTile(required(attributes, 'tiles')) : undefined,
    isDeep: isMultiPart ? type.startsWith('deep') : (flags & FLAGS.deep) !== 0,
    attributes,
  };
}

export function readHeaders(bytes: Buffer): ExrFile {
  const cursor = new Cursor(bytes, 4, () => cutShort('it ends within its header'));
  const flags = cursor.uint32();
  if ((flags & ~KNOWN_FLAGS) !== VERSION)
    throw unsupported(`OpenEXR's file version 0x${flags.toString(16)}`, 'Save it as a plain scanline EXR.');
  const isMultiPart = (flags & FLAGS.multiPart) !== 0;
  const parts = [partOf(readAttributes(cursor), flags)];
  while (isMultiPart) {
    const attributes = readAttributes(cursor);
    if (attributes.size === 0) break;
    parts.push(partOf(attributes, flags));
  }
  return { bytes, parts, isMultiPart, tablesStart: cursor.place };
}
