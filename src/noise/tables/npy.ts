/** NumPy's file format: a signature, a version, a header that is a Python dictionary, and the raw numbers. */
import { describeShape, type Shape, sizeOf } from '../../support/grid.js';
import { InputError } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import { checkTableSize, type NoiseTable } from './table.js';

const SIGNATURE = [0x93, ...new TextEncoder().encode('NUMPY')];
const HEADER_LENGTH_AT = SIGNATURE.length + 2;
const HEADER_ALIGNMENT = 64;
const LONGEST_HEADER = 65_535;

type Read = (view: DataView, offset: number, isLittleEndian: boolean) => number;

const READERS: Readonly<Record<string, Read>> = {
  f8: (view, offset, isLittleEndian) => view.getFloat64(offset, isLittleEndian),
  f4: (view, offset, isLittleEndian) => view.getFloat32(offset, isLittleEndian),
};

const cutShort = (detail: string): InputError => new InputError(`the file is cut short: ${detail}. Write it again.`);

function splitHeader(bytes: Uint8Array, view: DataView): { header: string; start: number } {
  if (!SIGNATURE.every((byte, i) => bytes[i] === byte)) {
    const isZip = bytes[0] === 0x50 && bytes[1] === 0x4b;
    const remedy = 'Make one with "surflet stabilize" or numpy.save.';
    throw new InputError(`this is ${isZip ? 'a .npz archive, ' : ''}not a .npy file. ${remedy}`);
  }
  if (bytes.length < HEADER_LENGTH_AT + 4) throw cutShort('it has no header');
  const isShort = bytes[SIGNATURE.length] === 1;
  const first = HEADER_LENGTH_AT + (isShort ? 2 : 4);
  const length = isShort ? view.getUint16(HEADER_LENGTH_AT, true) : view.getUint32(HEADER_LENGTH_AT, true);
  if (first + length > bytes.length) throw cutShort('it ends within its header');
  const header = new TextDecoder().decode(bytes.subarray(first, first + Math.min(length, LONGEST_HEADER)));
  return { header, start: first + length };
}

/** Where the entry at `index` is stored when the first axis changes fastest. */
function columnMajor(index: number, shape: Shape): number {
  let place = 0;
  let rest = index;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    place = place * shape[axis] + (rest % shape[axis]);
    rest = Math.floor(rest / shape[axis]);
  }
  return place;
}

export function parseNpy(bytes: Uint8Array): NoiseTable {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const { header, start } = splitHeader(bytes, view);
  const type = /descr['"]\s*:\s*(?:['"]([^'"]*)|\[)/.exec(header);
  const sides = /shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  if (!type || sides === undefined) throw new InputError('the header gives no type or no shape. Write the file again.');
  const [, order, kind, size] = /^([<>=|]?)(f)([48])$/.exec(type[1] ?? '') ?? [];
  if (!kind) {
    const found = type[1] ? quote(type[1]) : 'records';
    throw new InputError(`the table holds ${found}, not 32- or 64-bit floats. Save it with astype("float32").`);
  }
  const shape = (sides.match(/\d+/g) ?? []).map(Number);
  checkTableSize(shape);
  const count = sizeOf(shape);
  const width = Number(size);
  if (start + count * width > bytes.length) {
    throw cutShort(`${describeShape(shape)} needs ${count * width} bytes, but it has ${bytes.length - start}`);
  }
  const read = READERS[kind + size];
  const isFortran = /fortran_order['"]\s*:\s*True/.test(header);
  const values = new Float64Array(count).map((_, i) =>
    read(view, start + width * (isFortran ? columnMajor(i, shape) : i), order !== '>'),
  );
  return { shape, values };
}

export function encodeNpy({ shape, values }: NoiseTable): Uint8Array {
  const sides = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const dictionary = `{'descr': '<f8', 'fortran_order': False, 'shape': (${sides}), }`;
  const first = HEADER_LENGTH_AT + 2;
  const start = Math.ceil((first + dictionary.length + 1) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT;
  const bytes = new Uint8Array(start + Float64Array.BYTES_PER_ELEMENT * values.length);
  const view = new DataView(bytes.buffer);
  bytes.set([...SIGNATURE, 1, 0]);
  view.setUint16(HEADER_LENGTH_AT, start - first, true);
  bytes.set(new TextEncoder().encode(`${dictionary.padEnd(start - first - 1)}\n`), first);
  for (let i = 0; i < values.length; i++) view.setFloat64(start + Float64Array.BYTES_PER_ELEMENT * i, values[i], true);
  return bytes;
}
