/** Where a shader keeps its tables: small ones in constant arrays, and volumes in float textures. */

import { capitalized } from '../../../support/names.js';
import { FloatTable, type Table } from '../../table.js';
import { Names } from '../names.js';
import type { Dialect } from './dialect.js';
import { atom, call, definition, type Expression, floatLiteral, infix, wordLiteral } from './expression.js';

/** Rows of float32 texels, which the shader reads exactly, with no filtering. */
export interface Texture {
  readonly uniform: string;
  readonly width: number;
  readonly height: number;
  readonly channels: 1 | 2 | 4;
  readonly texels: Float32Array;
}

type RowAt = (index: Expression) => Expression;

const LINE_WIDTH = 116;

/**
 * The period of a table, in rows. A table that was repeated to spare the CPU a wrap needs only its first period in a
 * shader.
 */
function periodOf({ values, columns }: Table): number {
  const repeatsAfter = (rows: number): boolean => values.every((value, i) => value === values[i % (rows * columns)]);
  for (let rows = 1; rows * columns < values.length; rows *= 2) if (repeatsAfter(rows)) return rows;
  return values.length / columns;
}

function wrapped(entries: readonly string[]): string {
  const lines = [' '];
  for (const entry of entries) {
    if (lines[lines.length - 1].length + entry.length > LINE_WIDTH) lines.push(' ');
    lines[lines.length - 1] += ` ${entry},`;
  }
  return lines.join('\n').slice(0, -1);
}

function textureOf({ values, columns }: Table, uniform: string): Texture {
  const rows = values.length / columns;
  const width = 2 ** Math.ceil(Math.log2(rows) / 2);
  const height = Math.ceil(rows / width);
  // Few engines have a float format of three channels.
  const channels = columns === 3 ? 4 : (columns as 1 | 2 | 4);
  const texels = new Float32Array(width * height * channels);
  for (let i = 0; i < values.length; i++) texels[Math.floor(i / columns) * channels + (i % columns)] = values[i];
  return { uniform, width, height, channels, texels };
}

export class Tables {
  readonly declarations: string[] = [];
  readonly textures: Texture[] = [];
  private readonly names = new Names();
  private readonly known = new Map<Table, RowAt>();

  constructor(
    private readonly prefix: string,
    readonly dialect: Dialect,
  ) {}

  rowType(table: Table): string {
    return table instanceof FloatTable ? this.dialect.vectorOf(table.columns) : this.dialect.types.integer;
  }

  rowAt(table: Table, index: Expression): Expression {
    if (!this.known.has(table)) {
      const name = this.names.claim(`${this.prefix}${capitalized(table.label)}Table`);
      this.known.set(table, table.isVolume ? this.declareTexture(table, name) : this.declareArray(table, name));
    }
    return (this.known.get(table) as RowAt)(index);
  }

  private declareArray(table: Table, name: string): RowAt {
    const { values, columns } = table;
    const type = this.rowType(table);
    const rows = periodOf(table);
    const literal = table instanceof FloatTable ? floatLiteral : wordLiteral;
    const entries = Array.from({ length: rows }, (_, row) => {
      const parts = Array.from(values.subarray(row * columns, (row + 1) * columns), literal).join(', ');
      return columns === 1 ? parts : `${type}(${parts})`;
    });
    this.declarations.push(this.dialect.array(type, name, rows, wrapped(entries)));
    const mask = rows * columns < values.length && atom(wordLiteral(rows - 1));
    return (index) => atom(`${name}[${(mask ? infix(index, '&', mask) : index).text}]`);
  }

  private declareTexture(table: Table, name: string): RowAt {
    const texture = textureOf(table, name);
    const { dialect } = this;
    const texel = dialect.fetch(name, `index % ${texture.width}u`, `index / ${texture.width}u`);
    const heading = dialect.signature(this.rowType(table), `${name}At`, [
      { type: dialect.types.integer, name: 'index' },
    ]);
    this.textures.push(texture);
    this.declarations.push(
      dialect.texture(name),
      definition(heading, [`return ${texel}.${'xyzw'.slice(0, table.columns)};`]),
    );
    return (index) => call(`${name}At`, index);
  }
}
