/** PLY, as text or in either byte order. Elements and properties that are not needed are skipped. */

import { atCorners } from '../../geometry/mesh/corners.js';
import { withVertexColors } from '../../geometry/mesh/file-material.js';
import { type MeshPart, uvsAtCorners } from '../../geometry/mesh/source.js';
import { InputError } from '../../support/input-error.js';
import { cutShort } from '../binary-file.js';
import { Growing } from './growing.js';
import { bytesOf, type Element, type Header, readHeader, type ScalarType } from './ply-header.js';
import { addStrip, Polygons } from './polygons.js';
import { asUtf8, Scanner } from './scanner.js';
import { linearColors } from './vertex-colors.js';

const [LINE_FEED, RETURN] = Buffer.from('\n\r');
const VERTEX_COLUMNS = ['x', 'y', 'z', 'nx', 'ny', 'nz'];
const INDEX_LISTS = /^vertex_ind(ices|ex)$/;

interface ElementReader {
  readonly isBinary: boolean;
  start(element: Element): void;
  next(type: ScalarType): number;
  end(): void;
  fault(reason: string): InputError;
  /** The fewest bytes that a value of `type` can take. */
  leastBytes(type: ScalarType): number;
  bytesLeft(): number;
}

function textRows(scanner: Scanner, size: number): ElementReader {
  return {
    isBinary: false,
    start(element) {
      if (!scanner.seek())
        throw cutShort(
          `it has fewer than the ${element.count} rows of ${element.name} that its header promises`,
          scanner.line,
        );
    },
    next: () => scanner.number('a number'),
    end: () => scanner.nextLine(),
    fault: (reason) => scanner.fault(reason),
    leastBytes: () => 1,
    bytesLeft: () => size - scanner.place,
  };
}

function binaryRows(bytes: Buffer, start: number, isLittleEndian: boolean): ElementReader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let place = start;
  const take = (count: number): number => {
    if (place + count > bytes.length) throw cutShort('it ends before the last row that its header promises');
    place += count;
    return place - count;
  };
  return {
    isBinary: true,
    start() {},
    next(type) {
      if (type === 'Float32') return view.getFloat32(take(4), isLittleEndian);
      if (type === 'Int32') return view.getInt32(take(4), isLittleEndian);
      if (type === 'Uint32') return view.getUint32(take(4), isLittleEndian);
      if (type === 'Uint8') return view.getUint8(take(1));
      if (type === 'Float64') return view.getFloat64(take(8), isLittleEndian);
      if (type === 'Int8') return view.getInt8(take(1));
      return type === 'Int16' ? view.getInt16(take(2), isLittleEndian) : view.getUint16(take(2), isLittleEndian);
    },
    end() {},
    fault: (reason) => new InputError(reason),
    leastBytes: bytesOf,
    bytesLeft: () => bytes.length - place,
  };
}

/** Where binary data starts. Its first byte may itself be a line feed, so exactly one line end is skipped. */
function dataStart(bytes: Buffer, scanner: Scanner): number {
  scanner.hasMore();
  const { place } = scanner;
  const hasLineFeeds = bytes.subarray(0, place).includes(LINE_FEED);
  return place + (bytes[place] === RETURN && bytes[place + 1] === LINE_FEED && hasLineFeeds ? 2 : 1);
}

/** A count larger than the file is refused before anything is allocated for it. */
function checkCounts({ elements }: Header, rows: ElementReader): void {
  let room = rows.bytesLeft();
  for (const { name, count, properties } of elements) {
    room -= count * properties.reduce((total, { type, lengthType }) => total + rows.leastBytes(lengthType ?? type), 0);
    if (room < 0) throw cutShort(`its header promises ${count} rows of ${name}, which is more than it has room for`);
  }
}

function lengthOf(rows: ElementReader, type: ScalarType): number {
  const length = rows.next(type);
  if (Number.isInteger(length) && length >= 0) return length;
  throw rows.fault(`a list has a length of ${length}, so the file is damaged. Export it again.`);
}

interface Visitor {
  /** Is given each plain property's value. */
  scalar?(row: number, column: number, value: number): void;
  /** By column. Each is given the length of its list, and must read it. Any other list is skipped. */
  readonly lists?: Readonly<Record<number, (row: number, length: number) => void>>;
}

function readRows(rows: ElementReader, element: Element, { scalar = () => {}, lists = {} }: Visitor = {}): void {
  const { count, properties } = element;
  for (let row = 0; row < count && properties.length > 0; row++) {
    rows.start(element);
    for (let column = 0; column < properties.length; column++) {
      const { type, lengthType } = properties[column];
      if (!lengthType) scalar(row, column, rows.next(type));
      else {
        const length = lengthOf(rows, lengthType);
        if (lists[column]) lists[column](row, length);
        else for (let i = 0; i < length; i++) rows.next(type);
      }
    }
    rows.end();
  }
}

/** Its `uvs` and `colors` are those of the vertices. */
type Vertices = Pick<MeshPart, 'positions' | 'normals' | 'uvs' | 'colors'>;

const UV_COLUMNS = [/^(texture_)?[su]$/, /^(texture_)?[tv]$/];
const COLOR_COLUMNS = [/^(diffuse_)?r(ed)?$/, /^(diffuse_)?g(reen)?$/, /^(diffuse_)?b(lue)?$/];
const WHITES: Partial<Record<ScalarType, number>> = { Uint8: 255, Uint16: 65_535 };

function readVertices(rows: ElementReader, element: Element, keepsLook: boolean): Vertices {
  const slots = element.properties.map(({ name, lengthType }) => (lengthType ? -1 : VERTEX_COLUMNS.indexOf(name)));
  if (![0, 1, 2].every((slot) => slots.includes(slot)))
    throw new InputError('its vertices lack one of x, y and z. Export it again.');
  const isSingle = rows.isBinary && element.properties.every(({ type }, i) => slots[i] < 0 || type === 'Float32');
  const positions = new (isSingle ? Float32Array : Float64Array)(3 * element.count);
  const normals = [3, 4, 5].every((slot) => slots.includes(slot)) ? new Float32Array(3 * element.count) : undefined;
  const [uvColumns, colorColumns] = [UV_COLUMNS, COLOR_COLUMNS].map((patterns) =>
    patterns.map((pattern) => element.properties.findIndex(({ name }) => pattern.test(name))),
  );
  const colors = keepsLook && !colorColumns.includes(-1) ? new Float32Array(3 * element.count) : undefined;
  const uvs = keepsLook && !uvColumns.includes(-1) ? new Float32Array(2 * element.count) : undefined;
  const keep = (row: number, column: number, value: number): void => {
    const slot = slots[column];
    if (uvs && uvColumns.includes(column)) uvs[2 * row + uvColumns.indexOf(column)] = value;
    else if (colors && colorColumns.includes(column)) colors[3 * row + colorColumns.indexOf(column)] = value;
    else if (slot >= 3 && normals) normals[3 * row + slot - 3] = value;
    else if (slot >= 0 && slot < 3) positions[3 * row + slot] = value;
  };
  readRows(rows, element, { scalar: keep });
  return {
    positions,
    normals,
    uvs,
    colors: colors && linearColors(colors, WHITES[element.properties[colorColumns[0]].type]),
  };
}

/** `uvs` takes the faces' own texture coordinates, as MeshLab writes them. */
function readFaces(
  rows: ElementReader,
  element: Element,
  vertexCount: number,
  polygons: Polygons,
  uvs?: Growing<Float32Array>,
): void {
  const { properties, name } = element;
  const named = properties.findIndex((property) => property.lengthType && INDEX_LISTS.test(property.name));
  const indexColumn =
    named >= 0 ? named : properties.findIndex(({ type, lengthType }) => lengthType && !type.startsWith('Float'));
  const checked = (row: number, index: number): number => {
    if (index >= 0 && index < vertexCount && Number.isInteger(index)) return index;
    throw rows.fault(
      `face ${row} uses vertex ${index}, but the file has ${vertexCount}, counted from 0. Export it again.`,
    );
  };
  const readPolygon = (row: number, length: number): void => {
    for (let i = 0; i < length; i++) polygons.vertices.push(checked(row, rows.next(properties[indexColumn].type)));
    polygons.endFace();
  };
  // An index of −1 starts a new strip.
  const readStrips = (row: number, length: number): void => {
    const strips: number[][] = [[]];
    for (let i = 0; i < length; i++) {
      const index = rows.next(properties[indexColumn].type);
      if (index === -1) strips.push([]);
      else strips[strips.length - 1].push(checked(row, index));
    }
    for (const strip of strips) addStrip(polygons.vertices, strip, () => polygons.endFace());
  };
  const uvColumn = uvs ? properties.findIndex((property) => property.lengthType && property.name === 'texcoord') : -1;
  const readUvs = (_: number, length: number): void => {
    for (let i = 0; i < length; i++) uvs?.push(rows.next(properties[uvColumn].type));
  };
  readRows(rows, element, {
    lists: { [uvColumn]: readUvs, [indexColumn]: name === 'tristrips' ? readStrips : readPolygon },
  });
}

export function parsePly(file: Buffer, keepsLook = false): MeshPart {
  const bytes = asUtf8(file);
  const scanner = new Scanner(bytes);
  const header = readHeader(scanner);
  const { encoding, elements } = header;
  const rows =
    encoding === 'ascii'
      ? textRows(scanner, bytes.length)
      : binaryRows(bytes, dataStart(bytes, scanner), encoding === 'binary_little_endian');
  checkCounts(header, rows);

  const vertexElement = elements.find(({ name }) => name === 'vertex');
  const isFaces = ({ name, properties }: Element): boolean =>
    (name === 'face' || name === 'tristrips') && properties.length > 0;
  const polygons = new Polygons(elements.find(isFaces)?.count);
  const faceUvs = keepsLook ? new Growing(Float32Array) : undefined;
  let vertices: Vertices = { positions: new Float32Array() };
  for (const element of elements) {
    if (element === vertexElement) vertices = readVertices(rows, element, keepsLook);
    else if (isFaces(element)) readFaces(rows, element, vertexElement?.count ?? 0, polygons, faceUvs);
    else readRows(rows, element);
  }
  if (encoding === 'ascii' && polygons.vertices.length > 0 && scanner.seek() && /^[-+.]?\d/.test(scanner.word())) {
    throw scanner.fault('the file has more rows than its header counts. Correct the counts, or export it again.');
  }
  const listed = faceUvs?.length === 2 * polygons.vertices.length ? faceUvs.view() : undefined;
  const numbers = listed ? [polygons.vertices.view().map((_, corner) => corner)] : [];
  const [indices, corners] = polygons.triangulate(vertices.positions, ...numbers);
  const { uvs, colors } = vertices;
  return {
    ...vertices,
    indices,
    uvs: listed ? uvsAtCorners(listed, corners) : uvs && uvsAtCorners(uvs, indices),
    ...(colors && { colors: atCorners(colors, 3, 4, indices), materials: { list: [withVertexColors()] } }),
  };
}
