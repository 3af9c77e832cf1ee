/** Writes bare triangles as binary STL, binary PLY or OBJ. They are given with y up. */

import { crossOf } from '../../geometry/mesh/source.js';
import { encode3mf, type NamedShape } from './write-3mf.js';

type Encoder = (shapes: readonly NamedShape[]) => Iterable<Uint8Array | string>;

const STL = { headerBytes: 80, triangleBytes: 50 };
const PLY_FACE_BYTES = 13;
const LINES_PER_PART = 1 << 14;

const totalOf = (shapes: readonly NamedShape[], key: 'positions' | 'indices'): number =>
  shapes.reduce((total, shape) => total + shape[key].length / 3, 0);

/** Printers and CAD programs have z up, so the shape is turned: its y becomes z, and its z becomes −y. */
function* encodeStl(shapes: readonly NamedShape[]): Iterable<Uint8Array> {
  const header = Buffer.alloc(STL.headerBytes + 4);
  header.write('Surflet');
  header.writeUInt32LE(totalOf(shapes, 'indices'), STL.headerBytes);
  yield header;
  const cross = new Float64Array(3);
  for (const shape of shapes) {
    const { positions, indices } = shape;
    const view = new DataView(new ArrayBuffer((indices.length / 3) * STL.triangleBytes));
    const write = (at: number, vectors: ArrayLike<number>, first: number, scale: number): void => {
      view.setFloat32(at, scale * vectors[first], true);
      view.setFloat32(at + 4, 0 - scale * vectors[first + 2], true);
      view.setFloat32(at + 8, scale * vectors[first + 1], true);
    };
    for (let triangle = 0, at = 0; at < view.byteLength; triangle++, at += STL.triangleBytes) {
      crossOf(shape, triangle, cross);
      write(at, cross, 0, 1 / (Math.hypot(cross[0], cross[1], cross[2]) || 1));
      for (let corner = 0; corner < 3; corner++)
        write(at + 12 * (corner + 1), positions, 3 * indices[3 * triangle + corner], 1);
    }
    yield new Uint8Array(view.buffer);
  }
}

function* encodePly(shapes: readonly NamedShape[]): Iterable<Uint8Array | string> {
  yield `ply
format binary_little_endian 1.0
element vertex ${totalOf(shapes, 'positions')}
property float x
property float y
property float z
element face ${totalOf(shapes, 'indices')}
property list uchar int vertex_indices
end_header
`;
  for (const { positions } of shapes) {
    const view = new DataView(new ArrayBuffer(positions.byteLength));
    for (let i = 0; i < positions.length; i++) view.setFloat32(4 * i, positions[i], true);
    yield new Uint8Array(view.buffer);
  }
  let earlier = 0;
  for (const { positions, indices } of shapes) {
    const view = new DataView(new ArrayBuffer((indices.length / 3) * PLY_FACE_BYTES));
    for (let first = 0, at = 0; first < indices.length; first += 3, at += PLY_FACE_BYTES) {
      view.setUint8(at, 3);
      for (let corner = 0; corner < 3; corner++)
        view.setInt32(at + 1 + 4 * corner, earlier + indices[first + corner], true);
    }
    earlier += positions.length / 3;
    yield new Uint8Array(view.buffer);
  }
}

function* linesOf(keyword: string, values: ArrayLike<number>, text: (value: number) => number): Iterable<string> {
  for (let start = 0; start < values.length; start += 3 * LINES_PER_PART) {
    let lines = '';
    for (let i = start; i < Math.min(values.length, start + 3 * LINES_PER_PART); i += 3)
      lines += `${keyword} ${text(values[i])} ${text(values[i + 1])} ${text(values[i + 2])}\n`;
    yield lines;
  }
}

function* encodeObj(shapes: readonly NamedShape[]): Iterable<string> {
  let first = 1;
  for (const { name, positions, indices } of shapes) {
    yield `o ${name}\n`;
    // Nine digits give back the same float32.
    yield* linesOf('v', positions, (value) => Number(value.toPrecision(9)));
    yield* linesOf('f', indices, (vertex) => first + vertex);
    first += positions.length / 3;
  }
}

export interface ShapeFormat {
  readonly encode: Encoder;
  /** Set for a format of printers, which has z up and is read in millimetres. */
  readonly isForPrinters?: boolean;
  readonly hasColors?: boolean;
}

export const SHAPE_FORMATS: ReadonlyMap<string, ShapeFormat> = new Map<string, ShapeFormat>([
  ['.stl', { encode: encodeStl, isForPrinters: true }],
  ['.3mf', { encode: encode3mf, isForPrinters: true, hasColors: true }],
  ['.ply', { encode: encodePly }],
  ['.obj', { encode: encodeObj }],
]);
