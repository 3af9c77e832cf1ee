import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { meshParserFor } from '../../dist/io/mesh/read-mesh.js';
import { CUBE, objOf, surveyOf } from '../helpers/meshes.js';
import { times } from '../helpers/numbers.js';

const SQUARE = 'v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n';
const CORNERS = [
  [0, 0, 0],
  [2, 0, 0],
  [2, 2, 0],
  [0, 2, 0],
];
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

/** Each entry is a name of one of DataView's types, then values of it. */
function packed(isLittleEndian, ...entries) {
  const parts = entries.flatMap(([type, ...values]) =>
    values.map((value) => {
      const view = new DataView(new ArrayBuffer(Number(type.replace(/\D/g, '')) / 8));
      view[`set${type}`](0, value, isLittleEndian);
      return Buffer.from(view.buffer);
    }),
  );
  return Buffer.concat(parts);
}

const plyHeader = (format, type = 'float', more = '') =>
  `ply\nformat ${format} 1.0\ncomment end_header is below\nelement vertex 4\n${times(3, (axis) => `property ${type} ${'xyz'[axis]}\n`).join('')}${more}element face 1\nproperty list uchar int vertex_indices\nend_header\n`;
const TEXT_PLY = `${plyHeader('ascii')}0 0 0\n2 0 0\n2 2 0\n0 2 0\n4 0 1 2 3\n`;
const binaryPly = (header, type = 'Float32', isLittleEndian = true, corners = CORNERS) =>
  Buffer.concat([
    Buffer.from(header),
    packed(isLittleEndian, [type, ...corners.flat()], ['Uint8', 4], ['Int32', 0, 1, 2, 3]),
  ]);
const LITTLE = plyHeader('binary_little_endian');

const facet = (corners) =>
  `facet normal 0 0 1\n outer loop\n${corners.map((index) => `  vertex ${CORNERS[index].join(' ')}\n`).join('')} endloop\nendfacet\n`;
const TEXT_STL = `solid a vertex\n${facet([0, 1, 2])}endsolid a vertex\nsolid\n${facet([0, 2, 3])}endsolid\n`;
const binaryStl = (title, count = 2) =>
  Buffer.concat([
    Buffer.from(title.padEnd(80)),
    packed(
      true,
      ['Uint32', count],
      ...[
        [0, 1, 2],
        [0, 2, 3],
      ].flatMap((face) => [
        ['Float32', 0, 0, 0, ...face.flatMap((index) => CORNERS[index])],
        ['Uint16', 0],
      ]),
    ),
  ]);

describe('a square of side 2 is read from', () => {
  test.each([
    ['an OBJ with a mark and no last line end', 'a.obj', `\ufeff${SQUARE}f 1 2 3 4`],
    ['an OBJ in UTF-16, in capitals', 'a.OBJ', utf16(`${SQUARE}f 1 2 3 4\n`.toUpperCase())],
    [
      'an OBJ with bare returns, tabs and comments',
      'a.obj',
      `${SQUARE}f 1 2 3 4 # a \\\ng x\n`.replaceAll('\n', '\r').replaceAll(' ', '\t\u00a0'),
    ],
    ['an OBJ with wrapped lines', 'a.obj', `${SQUARE}f 1 2\\ \r\n  3 \\\r\n4\r\n`],
    ['an OBJ with relative indices', 'a.obj', 'v 0 0 0\nv 2 0 0\nv 2 2 0\nf -3 -2 -1\nv 0 2 0\nf -4 -2 -1\n'],
    ['an OBJ with faces before vertices', 'a.obj', `f 1 2 3 4\n${SQUARE}`],
    [
      'an OBJ with every kind of index',
      'a.obj',
      `mtllib gone.mtl\n${SQUARE}vt 0 0\nvn 0 0 1\nvn nan -1.#IND00 0\nusemtl x\ns off\nf 1/1 2//1 3/1/-1 4/\nl 1 2\n`,
    ],
    [
      'an OBJ with colours and odd numbers',
      'a.obj',
      'v -0 +0. .0 1 0 0\nv 2E+00 0e-9 0 1\nv 0.2D+01 2,0 0\nv 0.0, 2.00000000000000000001, 0.0\nv nan 0 0\nf 1 2 3 4\n',
    ],
    ['an OBJ with degenerate faces', 'a.obj', `${SQUARE}v 1 0 0\nf 1 1 2\nf 1 2\nf 1 5 2\nf 1 2 3 3 4\n`],
    ['a PLY as text', 'a.ply', TEXT_PLY],
    [
      'a PLY as text in UTF-16, with CRLF and capitals',
      'a.ply',
      utf16(TEXT_PLY.toUpperCase().replaceAll('\n', '\r\n')),
    ],
    ['a PLY with a CRLF header', 'a.ply', binaryPly(LITTLE.replaceAll('\n', '\r\n'))],
    [
      'a PLY whose first byte is a line feed',
      'a.ply',
      binaryPly(
        plyHeader('binary_little_endian', 'uint8'),
        'Uint8',
        true,
        CORNERS.map(([x, y, z]) => [x + 10, y, z]),
      ),
    ],
    ['a PLY of big-endian doubles', 'a.ply', binaryPly(plyHeader('binary_big_endian', 'double'), 'Float64', false)],
    [
      'a PLY with more elements and properties, in another order',
      'a.ply',
      Buffer.concat([
        Buffer.from(
          'ply\nformat binary_little_endian 1.0\nelement face 1\nproperty list uint8 float32 texcoord\nproperty list int ushort vertex_index\nproperty short flags\nelement edge 1\nproperty int a\nelement vertex 4\nproperty uchar red\nproperty float z\nproperty float x\nproperty float y\nend_header\n',
        ),
        packed(
          true,
          ['Uint8', 2],
          ['Float32', 7, 7],
          ['Int32', 4],
          ['Uint16', 0, 1, 2, 3, 9],
          ['Int32', 1],
          ...CORNERS.flatMap(([x, y, z]) => [
            ['Uint8', 255],
            ['Float32', z, x, y],
          ]),
        ),
      ]),
    ],
    [
      'a PLY of strips',
      'a.ply',
      TEXT_PLY.replace('element face', 'element tristrips').replace('4 0 1 2 3', '5 0 1 3 2 -1'),
    ],
    ['an STL of several solids', 'a.stl', TEXT_STL],
    ['an STL in UTF-16 and capitals', 'a.stl', utf16(TEXT_STL.toUpperCase())],
    ['a binary STL that says solid', 'a.stl', binaryStl('solid facet normal')],
    ['a binary STL with bytes to spare', 'a.stl', Buffer.concat([binaryStl('solid'), Buffer.alloc(7)])],
    ['a binary STL with no count', 'a.stl', binaryStl('', 0)],
  ])('%s', async (_, name, content) => {
    expect(await surveyOf(name, content)).toEqual([2, 4]);
  });
});

test('a concave face is cut within its outline, on any plane and from any corner', async () => {
  const outline = [
    [0, 0],
    [3, 0],
    [3, 3],
    [2, 3],
    [2, 1],
    [1, 1],
    [1, 3],
    [0, 3],
  ];
  const dart = [
    [0, 0],
    [2, 1],
    [4, 0],
    [2, 4],
  ];
  for (const [shape, expected] of [
    [outline, [6, 7]],
    [dart, [2, 6]],
  ]) {
    for (const turn of times(4, (i) => i)) {
      const points = shape.map(([a, b]) =>
        times(3, (axis) => [turn % 2 ? -a : a, 0.6 * b, 0.8 * b][(axis + turn) % 3]),
      );
      expect(
        await surveyOf('a.obj', objOf({ points, faces: [shape.map((_, i) => (i + turn) % shape.length)] })),
      ).toEqual(expected);
    }
  }
});

test.each([
  ['a.obj', `${SQUARE}f 1 2 9\n`, /a.obj:5: a face uses vertex 9, but the file has only 4/],
  ['a.obj', `${SQUARE}f 0 1 2\n`, /a.obj:5: .*start at 1/],
  ['a.obj', `${SQUARE}f -5 1 2\n`, /a.obj:5: .*only 4 come before it/],
  ['a.obj', `${SQUARE}f 1 2 3\nf 1 3`, /a.obj:6: the file is cut short/],
  ['a.obj', 'v 0 0 0\nv 1 x 0', /a.obj:2: expected a coordinate, but found "x"/],
  ['a.obj', `${SQUARE}v 1 1 inf\nf 1 2 5\n`, /NaN or infinite/],
  ['a.obj', Buffer.from(`${SQUARE}f 1 2 3\n`, 'utf16le'), /a.obj:1: .*byte order mark.*Save it as UTF-8/],
  ['a.obj', SQUARE, /4 points but no faces/],
  ['a.obj', `${SQUARE}f 1 2 2\n`, /none of its faces has any area/],
  ['a.obj', '<html>Not found</html>', /no vertices and no faces/],
  ['a.ply', TEXT_PLY.replace('2 3\n', '2 4\n'), /a.ply:15: face 0 uses vertex 4, but the file has 4/],
  ['a.ply', `${TEXT_PLY}3 0 1 2\n`, /a.ply:16: the file has more rows than its header counts/],
  ['a.ply', TEXT_PLY.slice(0, -10), /cut short/],
  ['a.ply', TEXT_PLY.replace('face 1', 'face 0'), /point cloud/],
  ['a.ply', binaryPly(LITTLE).subarray(0, -1), /cut short/],
  ['a.ply', binaryPly(LITTLE.replace('vertex 4', 'vertex 4000000000')), /promises 4000000000 rows of vertex/],
  ['a.ply', SQUARE, /not a PLY file/],
  ['a.stl', binaryStl('solid').subarray(0, -20), /promises 2 triangles, but there is room for 1/],
  ['a.stl', TEXT_STL.slice(0, -15), /cut short/],
  ['a.stl', '', /empty/],
  ['a.fbx', SQUARE, /scene.json:1:\d+: objects\[0\].file: .*".fbx" is not a supported kind.*\.glb/],
])('%s %# is refused with its cause', async (name, content, message) => {
  await expect(surveyOf(name, content)).rejects.toThrow(message);
});

test.each([
  ['a.obj', `vn 0 0 1\n${objOf(CUBE).replace('f 1', 'f 1//1')}`],
  ['a.ply', TEXT_PLY],
  ['a.ply', binaryPly(LITTLE)],
  ['a.stl', TEXT_STL],
  ['a.stl', binaryStl('solid')],
])('a damaged %s (%#) is read within its bounds, or refused', async (name, content) => {
  const byte = fc.oneof(fc.constantFrom(...Buffer.from('\n\r \\/#-.e09\0')), fc.nat(255));
  const check = async (changes, length) => {
    const bytes = Buffer.from(content);
    for (const [place, value] of changes) bytes[place % bytes.length] = value;
    const parts = await meshParserFor(name)(bytes.subarray(0, length)).catch((error) => {
      expect(error).toBeInstanceOf(InputError);
      return [];
    });
    for (const { positions, indices } of parts)
      expect(indices.every((index) => Number.isFinite(positions[3 * index + 2]))).toBe(true);
  };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(9999), byte), { maxLength: 4 }), fc.nat(3 * content.length), check),
    { numRuns: 1000 },
  );
});
