/** STL, as text or binary. Its normals are only those of its facets, and often wrong, so they are left out. */

import type { MeshPart } from '../../geometry/mesh/source.js';
import { InputError } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import { cutShort } from '../binary-file.js';
import { Growing } from './growing.js';
import { Polygons } from './polygons.js';
import { asUtf8, Scanner } from './scanner.js';

const COUNT_AT = 80;
const HEADER_BYTES = 84;
const FACET_BYTES = 50;
const NORMAL_BYTES = 12;
const SNIFFED_BYTES = 1024;
const PASSED_WORDS = new Set(['facet', 'normal', 'outer', 'loop', 'endloop', 'end']);

function parseBinary(bytes: Buffer): MeshPart {
  if (bytes.length < HEADER_BYTES)
    throw cutShort(`a binary STL's header has ${HEADER_BYTES} bytes, but it has ${bytes.length}`);
  const room = Math.floor((bytes.length - HEADER_BYTES) / FACET_BYTES);
  // A program that streams its facets may never go back to fill in their count.
  const count = bytes.readUInt32LE(COUNT_AT) || room;
  if (count > room) throw cutShort(`its header promises ${count} triangles, but there is room for ${room}`);
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  const positions = new Float32Array(9 * count);
  const indices = new Uint32Array(3 * count);
  for (let facet = 0; facet < count; facet++) {
    const first = facet * FACET_BYTES + NORMAL_BYTES;
    for (let i = 0; i < 9; i++) positions[9 * facet + i] = view.getFloat32(first + 4 * i, true);
  }
  for (let corner = 0; corner < indices.length; corner++) indices[corner] = corner;
  return { positions, indices };
}

function parseText(scanner: Scanner): MeshPart {
  const positions = new Growing(Float64Array);
  const polygons = new Polygons();
  let isInSolid = false;
  let corners = 0;
  while (scanner.seek()) {
    const word = scanner.word();
    if (word === 'vertex') {
      polygons.vertices.push(positions.length / 3);
      for (let axis = 0; axis < 3; axis++) positions.push(scanner.number('a coordinate'));
      corners++;
    } else if (word === 'endloop' || word === 'endfacet') {
      if (corners > 0 && corners < 3)
        throw scanner.fault(`a facet has only ${corners} of its vertices. Export the file again.`);
      if (corners > 0) polygons.endFace();
      corners = 0;
    } else if (word === 'solid' || word === 'endsolid' || word === 'color') {
      if (word !== 'color') isInSolid = word === 'solid';
      scanner.nextLine();
    } else if (word === 'normal') {
      for (let axis = 0; axis < 3; axis++) scanner.word();
    } else if (word === 'end' && scanner.word() === 'solid') {
      isInSolid = false;
      scanner.nextLine();
    } else if (!PASSED_WORDS.has(word) && scanner.seek()) {
      throw scanner.fault(`${quote(word)} is not a word of STL. Export the file again.`);
    }
  }
  if (isInSolid || corners > 0) throw cutShort('it has no "endsolid"', scanner.line);
  const [indices] = polygons.triangulate(positions.view());
  return { positions: positions.view(), indices };
}

/** Many binary files start with "solid" too, so the size and the content decide whether a file is text. */
export function parseStl(bytes: Buffer): MeshPart {
  if (bytes.length === 0) throw new InputError('the file is empty. Export it again.');
  const fitsBinary =
    bytes.length >= HEADER_BYTES && bytes.length === HEADER_BYTES + FACET_BYTES * bytes.readUInt32LE(COUNT_AT);
  if (fitsBinary) return parseBinary(bytes);
  const start = asUtf8(bytes.subarray(0, SNIFFED_BYTES)).toString('latin1');
  const isText =
    /^\s*(solid|facet)/i.test(start) &&
    !start.replace(/\0+$/, '').includes('\0') &&
    (!start.endsWith('\0') || start.includes('facet'));
  return isText ? parseText(new Scanner(asUtf8(bytes))) : parseBinary(bytes);
}
