import { EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError, render } from '../../dist/index.js';
import { meshParserFor } from '../../dist/io/mesh/read-mesh.js';
import { compileModel } from '../../dist/scene/compile.js';
import { perform } from '../../dist/support/work.js';
import { glbOf } from '../helpers/gltf.js';
import { CUBE, globe, sceneWith, surveyOf } from '../helpers/meshes.js';
import { largest, times } from '../helpers/numbers.js';

const cube = {
  ...CUBE,
  faces: CUBE.faces.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]),
};

const compressed =
  (extension) =>
  ({ document, node }) => {
    document.createExtension(extension).setRequired(true);
    node();
  };

test.each([
  [
    'nested transforms',
    ({ node }) =>
      node(node().setScale([2, 2, 2]))
        .setScale([1, -0.5, 1])
        .setTranslation([9, 0, 0]),
    [24, 96 + 64],
  ],
  [
    'a skin, whose joint places it and not its node',
    ({ document, node, accessor }) => {
      const inverseBind = accessor('MAT4', Float32Array.from(times(16, (i) => (i === 15 ? 1 : i % 5 === 0 ? 0.5 : 0))));
      const skin = document
        .createSkin()
        .addJoint(node().setMesh(null).setScale([4, 4, 4]))
        .setInverseBindMatrices(inverseBind);
      node().setScale([100, 100, 100]).setSkin(skin);
    },
    [12, 96],
  ],
  ['Draco', compressed(KHRDracoMeshCompression), [12, 24]],
  ['meshopt', compressed(EXTMeshoptCompression), [12, 24]],
  [
    'quantised positions',
    ({ node, primitive, accessor }) => [
      node(),
      primitive.setAttribute(
        'POSITION',
        accessor(
          'VEC3',
          Int8Array.from(cube.points.flat(), (part) => 127 * part),
        ).setNormalized(true),
      ),
    ],
    [12, 24],
  ],
  [
    'instances',
    ({ document, node, accessor }) => {
      const batch = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
      node().setExtension(
        'EXT_mesh_gpu_instancing',
        batch.setAttribute('SCALE', accessor('VEC3', Float32Array.of(1, 1, 1, 3, 3, 3))),
      );
    },
    [24, 240],
  ],
])('a GLB with %s is read', async (_, arrange, expected) => {
  expect(await surveyOf('a.glb', await glbOf(cube, arrange))).toEqual(expected);
});

const BUFFER = Buffer.from(Float32Array.of(0, 0, 0, 2, 0, 0, 0, 2, 0, 2, 2, 0).buffer);
const STRIP = {
  asset: { version: '2.0' },
  extensionsRequired: ['KHR_texture_basisu'],
  images: [{ uri: 'gone.ktx2' }],
  buffers: [{ uri: 'a%20b.bin', byteLength: 48 }],
  bufferViews: [{ buffer: 0, byteLength: 48 }],
  accessors: [{ bufferView: 0, componentType: 5126, type: 'VEC3', count: 4 }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode: 5, material: 3 }] }],
  nodes: [{ mesh: 0 }],
  scenes: [{ nodes: [0] }],
};
const surveyOfJson = (changes) =>
  surveyOf('a.gltf', `\ufeff${JSON.stringify({ ...STRIP, ...changes })}`, { 'a b.bin': BUFFER });
const embedded = {
  buffers: [{ uri: `data:application/octet-stream;base64,${BUFFER.toString('base64')}`, byteLength: 48 }],
};

test.each([
  {},
  embedded,
  { scenes: undefined },
  { nodes: [{ mesh: 0, matrix: [1, 0, 0, 0, 5, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] }] },
])('a strip in a .gltf with no textures is read, case %#', async (changes) => {
  expect(await surveyOfJson(changes)).toEqual([2, 4]);
});

test.each([
  [{ buffers: [{ uri: 'gone.bin', byteLength: 48 }] }, /its buffer "gone.bin" cannot be read/],
  [{ buffers: [{ uri: 'https://models.invalid/a.bin', byteLength: 48 }] }, /fetches nothing/],
  [{ bufferViews: [{ buffer: 0, byteLength: 96 }] }, /cut short/],
  [{ accessors: [{ ...STRIP.accessors[0], count: 5 }] }, /count of 5/],
  [{ nodes: [{ mesh: 0, children: [1] }, { children: [0] }] }, /node 0 has two parents, or is its own/],
  [{ extensionsRequired: ['ACME_voxels'] }, /"ACME_voxels"/],
  [{ meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode: 0 }] }] }, /point cloud/],
  [{ asset: { version: '1.0' } }, /not glTF 2.0/],
])('%j is refused with its cause', (changes, message) => expect(surveyOfJson(changes)).rejects.toThrow(message));

test('a damaged GLB is read or refused, and never crashes', async () => {
  const whole = Buffer.from(await glbOf(cube, ({ node }) => node(node())));
  await expect(meshParserFor('a.glb')(whole.subarray(0, -1))).rejects.toThrow(/cut short/);
  const check = async (changes) => {
    const bytes = Buffer.from(whole);
    for (const [place, value] of changes) bytes[place] = value;
    await meshParserFor('a.glb')(bytes).catch((error) => expect(error).toBeInstanceOf(InputError));
  };
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(whole.length - 1), fc.constantFrom(...Buffer.from('0179-x\xff', 'latin1'))), {
        maxLength: 3,
      }),
      check,
    ),
    { numRuns: 400 },
  );
});

test('a mesh that is used many times is stored once, and textured in the space of the whole file', async () => {
  const turned = [0, Math.SQRT1_2, 0, Math.SQRT1_2];
  const file = await glbOf(globe(40), ({ node }) =>
    times(900, (i) =>
      node()
        .setTranslation([3 * (i % 30), 3 * Math.floor(i / 30), 0])
        .setRotation(turned)
        .setScale([1, i % 2 ? -1 : 1, 1]),
    ),
  );
  const scene = await sceneWith(
    { 'a.glb': file },
    {
      image: { width: 8, height: 8, samples: 1 },
      camera: { type: 'orthographic', position: [7, 12, 9], target: [7, 12, 0], height: 2 },
      objects: [{ shape: 'mesh', file: 'a.glb', scale: 2, translate: [1, 0, 0], material: { emission: 'p + 10 * n' } }],
    },
  );
  const { memory } = (
    await perform(compileModel(scene.model, { width: 8, height: 8, samples: 1, seed: 0, filter: 'box' }, []))
  ).scene;
  expect(memory.buffer.byteLength).toBeLessThan(2 ** 21);
  const { pixels } = await render(scene, { threads: 1 });
  const errors = times(64, (i) => {
    const [x, y] = [(i % 8) / 8 - 7 / 16, 7 / 16 - Math.floor(i / 8) / 8];
    return Math.hypot(
      pixels[3 * i] - 3 - 11 * x,
      pixels[3 * i + 1] - 6 - 11 * y,
      pixels[3 * i + 2] - 11 * Math.sqrt(1 - x * x - y * y),
    );
  });
  expect(largest(errors)).toBeLessThan(0.03);
});
