/** The header of a PLY file, which lists its elements and their properties. */

import { quote } from '../../support/names.js';
import { cutShort } from '../binary-file.js';
import type { Scanner } from './scanner.js';

export type ScalarType = 'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64';

export interface Property {
  readonly name: string;
  readonly type: ScalarType;
  /** The type of a list's length. */
  readonly lengthType?: ScalarType;
}

export interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

export interface Header {
  readonly encoding: (typeof ENCODINGS)[number];
  readonly elements: readonly Element[];
}

const TYPE_NAMES: Record<ScalarType, string> = {
  Int8: 'char',
  Uint8: 'uchar',
  Int16: 'short',
  Uint16: 'ushort',
  Int32: 'int',
  Uint32: 'uint',
  Float32: 'float',
  Float64: 'double',
};
const TYPES = new Map(
  (Object.entries(TYPE_NAMES) as [ScalarType, string][]).flatMap(([type, name]) => [
    [name, type] as const,
    [type.toLowerCase(), type] as const,
  ]),
);

export const bytesOf = (type: ScalarType): number => Number(type.replace(/\D/g, '')) / 8;

function readProperty(scanner: Scanner): Property {
  const typeOf = (word: string): ScalarType => {
    const type = TYPES.get(word);
    if (type) return type;
    throw scanner.fault(`${quote(word)} is not a type of PLY. Use one of ${Object.values(TYPE_NAMES).join(', ')}.`);
  };
  const first = scanner.word();
  const lengthType = first === 'list' ? typeOf(scanner.word()) : undefined;
  const type = typeOf(lengthType ? scanner.word() : first);
  return { type, lengthType, name: scanner.word() };
}

/** Leaves `scanner` just after the word `end_header`. */
export function readHeader(scanner: Scanner): Header {
  if (!scanner.seek() || scanner.word() !== 'ply')
    throw scanner.fault('this is not a PLY file, which starts with "ply". Check its extension.');
  const elements: Element[] = [];
  let encoding: Header['encoding'] | undefined;
  for (scanner.nextLine(); scanner.seek(); scanner.nextLine()) {
    const keyword = scanner.word();
    if (keyword === 'end_header') {
      if (encoding) return { encoding, elements };
      throw scanner.fault(`the header has no known format. It needs one of ${ENCODINGS.join(', ')}.`);
    }
    if (keyword === 'format') {
      const word = scanner.word();
      encoding = ENCODINGS.find((name) => name === word);
    } else if (keyword === 'element') {
      const name = scanner.word();
      const count = scanner.number("the element's count");
      if (!(Number.isInteger(count) && count >= 0))
        throw scanner.fault(`${count} is not a count of ${name}. Export the file again.`);
      elements.push({ name, count, properties: [] });
    } else if (keyword === 'property') elements.at(-1)?.properties.push(readProperty(scanner));
  }
  throw cutShort('it has no "end_header"', scanner.line);
}
