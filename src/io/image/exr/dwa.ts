/** DWAA and DWAB. Rules in each block send every channel, by its name, to one of three schemes. */
import { damaged, unsupported } from '../image-reader.js';
import { inflate } from '../inflate.js';
import type { Block, Plane } from './block.js';
import { Cursor } from './cursor.js';
import { countSquares, LossyPlanes, MOST_AC_PER_SQUARE } from './dwa-lossy.js';
import { SAMPLE_TYPES } from './header.js';
import { decodeHuffman } from './huffman.js';
import { splitName } from './layer.js';
import { decodeZip, expandRuns } from './zip.js';

/** Earlier versions were never in a public release of OpenEXR. */
const DWA_VERSION = 2;
const SCHEMES = ['deflate', 'lossy', 'runs'] as const;
const AC_BY_HUFFMAN = 0;
/** The 64-bit numbers that start a block. */
const FIELDS = [
  'version',
  'deflatedLength',
  'deflateBytes',
  'acBytes',
  'dcBytes',
  'runBytes',
  'inflatedRunLength',
  'runLength',
  'acCount',
  'dcCount',
  'acMethod',
] as const;

interface Rule {
  readonly suffix: string;
  readonly ignoresCase: boolean;
  readonly type: Plane['type'];
  readonly scheme: (typeof SCHEMES)[number];
  /** 0, 1 or 2 for red, green or blue, and otherwise −1. */
  readonly color: number;
}

function readRules(block: Cursor): Rule[] {
  const cursor = new Cursor(block.take(Math.max(0, block.uint16() - 2)));
  const rules: Rule[] = [];
  while (cursor.remaining > 0) {
    const suffix = cursor.name();
    const bits = cursor.uint8();
    const type = SAMPLE_TYPES[cursor.uint8()];
    const scheme = SCHEMES[(bits >> 2) & 3];
    const color = (bits >> 4) - 1;
    if (!type || !scheme || color > 2) throw damaged('a DWA block has an impossible rule');
    rules.push({ suffix, ignoresCase: (bits & 1) === 1, type, scheme, color });
  }
  return rules;
}

function ruleFor({ name, type }: Plane, rules: readonly Rule[]): Rule | undefined {
  const { suffix } = splitName(name);
  return rules.findLast(
    (rule) => rule.type === type && rule.suffix === (rule.ignoresCase ? suffix.toLowerCase() : suffix),
  );
}

/** Red, green and blue of each layer that has all three, by the layer's name, and then the other planes singly. */
function lossyGroups(planes: readonly Plane[], rules: readonly Rule[]): Plane[][] {
  const layers = new Map<string, Plane[]>();
  for (const plane of planes) {
    const { layer } = splitName(plane.name);
    const color = ruleFor(plane, rules)?.color ?? -1;
    const colors = layers.get(layer) ?? [];
    if (color >= 0) colors[color] = plane;
    layers.set(layer, colors);
  }
  const isTriple = (colors: Plane[]): boolean =>
    [0, 1, 2].every(
      (i) => colors[i] && colors[i].xSampling === colors[0].xSampling && colors[i].ySampling === colors[0].ySampling,
    );
  const triples = [...layers.keys()]
    .sort()
    .map((layer) => layers.get(layer) as Plane[])
    .filter(isTriple);
  const grouped = new Set(triples.flat());
  return [...triples, ...planes.filter((plane) => !grouped.has(plane)).map((plane) => [plane])];
}

const total = (planes: readonly Plane[], sizeOf = (plane: Plane): number => plane.bytes): number =>
  planes.reduce((sum, plane) => sum + sizeOf(plane), 0);

const wordsOf = (bytes: Uint8Array): Uint16Array => new Uint16Array(new Uint8Array(bytes).buffer);

function placeWhole(stored: Uint8Array, planes: readonly Plane[], target: Uint8Array): void {
  let place = 0;
  for (const { start, bytes } of planes) {
    target.set(stored.subarray(place, place + bytes), start);
    place += bytes;
  }
}

/** For planes that hold the first byte of every sample, then the second, and so on. */
function placeByBytes(stored: Uint8Array, planes: readonly Plane[], target: Uint8Array): void {
  let place = 0;
  for (const { start, bytes, sampleBytes } of planes) {
    for (let byte = 0; byte < sampleBytes; byte++)
      for (let i = start + byte; i < start + bytes; i += sampleBytes) target[i] = stored[place++];
  }
}

export function decodeDwa(packed: Buffer, block: Block): Uint8Array {
  const cursor = new Cursor(packed);
  const head = Object.fromEntries(FIELDS.map((name) => [name, cursor.uint64()])) as Record<
    (typeof FIELDS)[number],
    number
  >;
  if (head.version !== DWA_VERSION)
    throw unsupported(`version ${head.version} of DWA compression`, 'Save it with ZIP.');
  const rules = readRules(cursor);
  const [deflatedData, acData, dcData, runData] = [head.deflateBytes, head.acBytes, head.dcBytes, head.runBytes].map(
    (length) => cursor.take(length),
  );
  const [deflated, lossy, runs] = SCHEMES.map((scheme) =>
    block.planes.filter((plane) => plane.bytes > 0 && (ruleFor(plane, rules)?.scheme ?? 'deflate') === scheme),
  );
  const squares = total(lossy, countSquares);
  if (head.dcCount !== squares || head.acCount > MOST_AC_PER_SQUARE * squares)
    throw damaged('a DWA block has the wrong number of coefficients');

  const target = new Uint8Array(block.bytes);
  if (deflated.length > 0) placeWhole(inflate(deflatedData, total(deflated)), deflated, target);
  if (runs.length > 0) {
    // At worst, runs take two bytes for each one.
    placeByBytes(expandRuns(inflate(runData, 0, 2 * total(runs)), total(runs)), runs, target);
  }
  if (lossy.length > 0) {
    const ac =
      head.acMethod === AC_BY_HUFFMAN
        ? decodeHuffman(acData, head.acCount)
        : wordsOf(inflate(acData, 2 * head.acCount));
    const reader = new LossyPlanes(ac, wordsOf(decodeZip(dcData, { bytes: 2 * squares })), target.buffer);
    for (const group of lossyGroups(lossy, rules)) reader.read(group);
  }
  return target;
}
