/** Writes a 3MF file, by its core specification and the colour groups of its materials extension. */
import { strToU8, zipSync } from 'fflate';
import type { Welded } from '../../geometry/mesh/weld.js';

export interface NamedShape extends Welded {
  readonly name: string;
  /** Each triangle's colour in sRGB, as 0xRRGGBB. */
  readonly faceColors?: Uint32Array;
}

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const MODEL = '3D/3dmodel.model';
const OPC = 'http://schemas.openxmlformats.org/package/2006';
const SCHEMAS = 'http://schemas.microsoft.com/3dmanufacturing';

const CONTENT_TYPES = `<Types xmlns="${OPC}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
`;
const RELATIONSHIPS = `<Relationships xmlns="${OPC}/relationships">
<Relationship Id="model" Target="/${MODEL}" Type="${SCHEMAS}/2013/01/3dmodel"/>
</Relationships>
`;
/** The colour group's, which the objects' follow. */
const PALETTE_ID = 1;
/** A fixed time gives the same bytes for the same model. */
const TIME = new Date(2000, 0, 1);

/** Nine digits give back the same float32. */
const decimal = (value: number): number => Number(value.toPrecision(9)) + 0;

function* objectOf(
  { name, positions, indices, faceColors }: NamedShape,
  id: number,
  palette: Map<number, number>,
): Iterable<string> {
  const numberAt = (triangle: number): number | undefined => palette.get((faceColors as Uint32Array)[triangle]);
  yield `<object id="${id}" name="${name}" type="model" pid="${PALETTE_ID}" pindex="${numberAt(0)}"><mesh><vertices>\n`;
  for (let i = 0; i < positions.length; i += 3)
    yield `<vertex x="${decimal(positions[i])}" y="${decimal(-positions[i + 2])}" z="${decimal(positions[i + 1])}"/>\n`;
  yield '</vertices><triangles>\n';
  for (let i = 0; i < indices.length; i += 3)
    yield `<triangle v1="${indices[i]}" v2="${indices[i + 1]}" v3="${indices[i + 2]}" pid="${PALETTE_ID}" p1="${numberAt(i / 3)}"/>\n`;
  yield '</triangles></mesh></object>\n';
}

function* modelOf(shapes: readonly NamedShape[]): Iterable<string> {
  const palette = new Map<number, number>();
  for (const { faceColors = [] } of shapes)
    for (const color of faceColors) if (!palette.has(color)) palette.set(color, palette.size);
  yield `${DECLARATION}<model unit="millimeter" xml:lang="en-US" xmlns="${SCHEMAS}/core/2015/02" xmlns:m="${SCHEMAS}/material/2015/02">\n`;
  yield `<metadata name="Application">Surflet</metadata>\n<resources>\n<m:colorgroup id="${PALETTE_ID}">\n`;
  for (const color of palette.keys())
    yield `<m:color color="#${color.toString(16).padStart(6, '0').toUpperCase()}"/>\n`;
  yield '</m:colorgroup>\n';
  for (const [i, shape] of shapes.entries()) yield* objectOf(shape, PALETTE_ID + 1 + i, palette);
  yield `</resources>\n<build>${shapes.map((_, i) => `<item objectid="${PALETTE_ID + 1 + i}"/>`).join('')}</build>\n</model>\n`;
}

/** Lines are joined in runs of this many, since all of them may be too long for one string. */
const LINES_PER_PART = 1 << 14;

/** The shapes are in millimetres, and each has its `faceColors`. They are turned to have z up, as in STL. */
export function* encode3mf(shapes: readonly NamedShape[]): Iterable<Uint8Array> {
  const parts: Buffer[] = [];
  const lines: string[] = [];
  for (const line of modelOf(shapes))
    if (lines.push(line) === LINES_PER_PART) parts.push(Buffer.from(lines.splice(0).join('')));
  const files = {
    '[Content_Types].xml': strToU8(DECLARATION + CONTENT_TYPES),
    '_rels/.rels': strToU8(DECLARATION + RELATIONSHIPS),
    [MODEL]: Buffer.concat([...parts, Buffer.from(lines.join(''))]),
  };
  yield zipSync(files, { level: 2, mtime: TIME });
}
