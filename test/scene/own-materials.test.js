import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScene } from '../../dist/index.js';
import { faceOn, folderOf, imageOf, near, squareGltf } from '../helpers/dressed.js';
import { times, unit } from '../helpers/numbers.js';

const [RED, GREEN, BLUE, GREY] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [128, 128, 128],
];
const MID = 0.21586;
const quarters = (format) => imageOf(32, 32, (x, y) => [RED, GREEN, BLUE, GREY][(x >> 4) + 2 * (y >> 4)], format);
const QUARTERS = await quarters();
const flat = (levels) => imageOf(2, 2, () => levels);
const based = (texture = {}, more = {}) => ({
  pbrMetallicRoughness: { metallicFactor: 0, baseColorTexture: { index: 0, ...texture }, ...more },
});
const show = (gltf, object, data, options) =>
  faceOn({ 'm.gltf': squareGltf(gltf) }, { objects: [{ shape: 'mesh', file: 'm.gltf', ...object }], ...data }, options);
const corners = ({ at }) => [
  at('albedo', -0.5, 0.5),
  at('albedo', 0.5, 0.5),
  at('albedo', -0.5, -0.5),
  at('albedo', 0.5, -0.5),
];
const UPRIGHT = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [MID, MID, MID],
].map((color) => near(color, 1.5));

describe("a glTF's material", () => {
  test.each(['png', 'webp', 'jpeg'])('shows its %s map upright, in linear light', async (format) => {
    expect(corners(await show({ material: based(), images: [await quarters(format)] }))).toEqual(UPRIGHT);
  });

  test.each([{ subdivisions: 2 }, { material: { preset: 'own', transmission: 0.5 } }, { displace: 0.01 }])(
    'stays in place with %j',
    async (object) => {
      expect(corners(await show({ material: based(), images: [QUARTERS] }, object))).toEqual(UPRIGHT);
    },
  );

  test("multiplies its map by its factor and its vertices' colours", async () => {
    const material = based({}, { baseColorFactor: [0.5, 1, 1, 1] });
    const { at } = await show({ material, images: [QUARTERS], attributes: { COLOR_0: times(4, () => [1, 0.25, 1]) } });
    expect(at('albedo', 0.5, -0.5)).toEqual(near([MID / 2, MID / 4, MID]));
  });

  test('follows its second uvs, its transform and its sampler', async () => {
    const transformed = (KHR_texture_transform, more) =>
      show({ material: based({ extensions: { KHR_texture_transform } }), images: [QUARTERS], ...more });
    const [red, green, blue, grey] = UPRIGHT;
    expect(corners(await transformed({ offset: [0.5, 0] }))).toEqual([green, red, grey, blue]);
    expect(corners(await transformed({ offset: [0.5, 0] }, { samplers: [{ wrapS: 33071 }] }))).toEqual([
      green,
      green,
      grey,
      grey,
    ]);
    expect(corners(await transformed({ offset: [1, 0] }, { samplers: [{ wrapS: 33648 }] }))).toEqual([
      green,
      red,
      grey,
      blue,
    ]);
    // (u, v) goes to (v, −u).
    expect(corners(await transformed({ rotation: Math.PI / 2 }))).toEqual([blue, red, grey, green]);
    const attributes = { TEXCOORD_1: times(4, () => [0.25, 0.75]) };
    expect(corners(await transformed({ texCoord: 1 }, { attributes }))).toEqual(times(4, () => blue));
  });

  test.each([
    ['no tangents', {}, {}, [1, 1]],
    ['tangents', { NORMAL: times(4, () => [0, 0, 1]), TANGENT: times(4, () => [-1, 0, 0, -1]) }, {}, [-1, 1]],
    ['a mirror', {}, { nodes: [{ mesh: 0, scale: [-1, 1, 1] }] }, [-1, 1]],
  ])('tilts by its normal map, with %s', async (_, attributes, more, [x, y]) => {
    const { at } = await show({
      material: { normalTexture: { index: 0, scale: 0.5 } },
      images: [await flat([204, 153, 230])],
      attributes,
      ...more,
    });
    expect(at('normal', 0.3, 0.1)).toEqual(near(unit([0.3 * x, 0.1 * y, 230 / 127.5 - 1])));
  });

  test.each([
    ['OPAQUE', {}, 1],
    ['BLEND', {}, 0.4],
    ['MASK', {}, 0],
    ['MASK', { alphaCutoff: 0.3 }, 1],
  ])('covers by its alpha as %s %j', async (alphaMode, more, coverage) => {
    const gltf = { material: { ...based(), alphaMode, ...more }, images: [await flat([9, 9, 9, 102])] };
    const { at } = await show(gltf, {}, { image: { transparent: true } }, { size: 2, samples: 256 });
    expect(at('alpha', 0.5, 0.5)).toBeCloseTo(coverage, 1.5);
  });

  test('glows by its strength, or as it is if it is unlit', async () => {
    const extensions = { KHR_materials_emissive_strength: { emissiveStrength: 4 } };
    const glowing = { emissiveFactor: [1, 0.5, 0], emissiveTexture: { index: 0 }, extensions };
    const seen = async (material) =>
      (await show({ material, images: [QUARTERS] }, {}, { background: 0 })).at('light', 0.5, -0.5);
    expect(await seen(glowing)).toEqual(near([4 * MID, 2 * MID, 0]));
    expect(await seen({ ...based(), extensions: { KHR_materials_unlit: {} } })).toEqual(near([MID, MID, MID]));
  });

  test('is lit as the same material in a scene is', async () => {
    const extensions = {
      KHR_materials_ior: { ior: 1.8 },
      KHR_materials_specular: { specularFactor: 0.7 },
      KHR_materials_clearcoat: { clearcoatFactor: 0.6, clearcoatRoughnessFactor: 0.3 },
      KHR_materials_sheen: { sheenColorFactor: [0.2, 0.4, 0.6], sheenRoughnessFactor: 0.8 },
      KHR_materials_anisotropy: { anisotropyStrength: 0.7, anisotropyRotation: Math.PI / 2 },
    };
    const pbrMetallicRoughness = { baseColorFactor: [0.5, 0.4, 0.3, 1], metallicRoughnessTexture: { index: 0 } };
    const gltf = { material: { pbrMetallicRoughness, extensions }, images: [await flat([0, 102, 153])] };
    const layers = {
      coat: { weight: 0.6, roughness: 0.3 },
      sheen: { color: [0.2, 0.4, 0.6], roughness: 0.8 },
      anisotropy: 0.7,
    };
    const material = { color: [0.5, 0.4, 0.3], roughness: 0.4, metallic: 0.6, ior: 1.8, specular: 0.7, ...layers };
    const lit = async (object) =>
      (await show(gltf, object, { background: 0, lights: [{ type: 'sun', from: [0.2, 0.9, 1] }] })).at(
        'light',
        0.3,
        0.1,
      );
    expect(await lit({})).toEqual(near(await lit({ material })));
    expect(await lit({})).not.toEqual(near(await lit({ material: { ...material, anisotropy: 0 } }), 2));
  });

  test('as a thin wall, lets 96% of its colour through', async () => {
    const pbrMetallicRoughness = { baseColorFactor: [1, 0.5, 0.25, 1], metallicFactor: 0, roughnessFactor: 0 };
    const material = { pbrMetallicRoughness, extensions: { KHR_materials_transmission: { transmissionFactor: 1 } } };
    const { at } = await show({ material }, {}, { background: 'step(p.z, 0)' }, { size: 2, samples: 1024 });
    expect(at('light', 0.5, 0.5)).toEqual(near([0.96, 0.48, 0.24], 1.7));
  });

  test("absorbs over the file's own distance, at any scale", async () => {
    const KHR_materials_volume = { thicknessFactor: 1, attenuationColor: [0.5, 1, 1], attenuationDistance: 2 };
    const material = { extensions: { KHR_materials_volume, KHR_materials_transmission: { transmissionFactor: 1 } } };
    const { scene } = await show({ material }, { fit: true, scale: 3 });
    expect(scene.model.objects[0].material.absorption.x.constant).toBeCloseTo(Math.LN2 / ((2 * 3) / Math.SQRT2), 6);
  });

  test('mixes with another, and gives way to a material named own', async () => {
    const gltf = { material: based(), images: [QUARTERS] };
    const mixed = await show(
      gltf,
      { material: 'dusty' },
      { materials: { dusty: { mix: ['own', { color: 1 }], mask: 0.5 } } },
    );
    expect(mixed.at('albedo', -0.5, 0.5)).toEqual(near([1, 0.5, 0.5]));
    const hidden = await show(gltf, { material: 'own' }, { materials: { own: { color: 0.3 } } });
    expect(hidden.at('albedo', 0, 0)).toEqual(near([0.3, 0.3, 0.3]));
  });
});

test('a morph and a skin take their stored pose', async () => {
  const depthAt = async (gltf) => (await show(gltf)).at('depth', 0.1, 0.1)[0];
  const target = { POSITION: times(4, () => [0, 0, 2]) };
  expect(await depthAt({ target, nodes: [{ mesh: 0, weights: [0.25] }] })).toBeCloseTo(4.5, 4);
  const attributes = { JOINTS_0: times(4, () => [0, 1, 0, 0]), WEIGHTS_0: times(4, () => [0.75, 0.25, 0, 0]) };
  const nodes = [{ mesh: 0, skin: 0, translation: [0, 0, 3] }, {}, { translation: [0, 0, 4] }];
  expect(await depthAt({ attributes, nodes, skins: [{ joints: [1, 2] }] })).toBeCloseTo(4, 4);
});

describe('a texture that cannot be had', () => {
  const material = based({}, { baseColorFactor: [0.2, 0.4, 0.6, 1] });

  test.each([
    ['missing.png', /"missing.png".*cannot be read/],
    ['https://example.invalid/a.png', /fetches nothing/],
    [Buffer.from('no image'), /"image 0".*cannot be read as an image/],
    [QUARTERS.subarray(0, -30), /"image 0"/],
  ])('is named, and its factor is used: %#', async (image, warning) => {
    const { scene, at } = await show({ material, images: [image] });
    expect(scene.warnings).toEqual([expect.stringMatching(warning)]);
    expect(at('albedo', 0, 0)).toEqual(near([0.2, 0.4, 0.6]));
  });

  test('is not decoded if no material looks it up', async () => {
    const { scene } = await show(
      { material, images: [QUARTERS.subarray(0, -30)] },
      { material: { preset: 'own', color: 1 } },
    );
    expect(scene.warnings).toEqual([]);
  });

  test('is refused from its header if it is too large', async () => {
    const images = [Buffer.from('PF\n20000 20000\n-1\n')];
    await expect(show({ material, images })).rejects.toThrow(/20000 × 20000 is past the limit/);
  });
});

const OBJ = `mtllib m.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1
usemtl Low\nf 1/1 2/2 3/3\nusemtl high\nf 1/1 3/3 4/4\n`;
const MTL =
  '\ufeffnewmtl low\r\n Kd 0.1 0.2 0.3\r\nNEWMTL high\r\nKd 0.5\r\nmap_Kd -s 1 1 1 C:\\art\\four ways.png\r\n';

test("an OBJ takes its MTL's materials, but for the parts that are listed", async () => {
  const files = { 'm.obj': OBJ, 'm.mtl': MTL, 'four ways.png': QUARTERS };
  const seen = async (more) => corners(await faceOn(files, { objects: [{ shape: 'mesh', file: 'm.obj', ...more }] }));
  const [plain, changed] = [await seen(), await seen({ parts: { low: { color: 0.9 } } })];
  expect([plain[0], plain[3]]).toEqual([near([1, 0, 0]), near([0.1, 0.2, 0.3])]);
  expect([changed[0], changed[3]]).toEqual([near([1, 0, 0]), near([0.9, 0.9, 0.9])]);
});

test.each([
  ['m.obj', 'v -3 -1 0 1 0.50196 0\nv 3 -1 0 1 0.50196 0\nv 0 3 0 1 0.50196 0\nf 1 2 3'],
  [
    'm.ply',
    `ply\nformat ascii 1.0\nelement vertex 3\n${['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue'].map((name) => `property ${name}\n`).join('')}element face 1\nproperty list uchar int vertex_indices\nend_header\n-3 -1 0 255 128 0\n3 -1 0 255 128 0\n0 3 0 255 128 0\n3 0 1 2\n`,
  ],
])("%s shows its vertices' sRGB colours", async (file, text) => {
  const { at } = await faceOn({ [file]: text }, { objects: [{ shape: 'mesh', file }] });
  expect(at('albedo', 0, 0)).toEqual(near([1, MID, 0]));
});

test('a bare model has its own materials, and is marble if it has none', async () => {
  const colorOf = async (files) =>
    (await loadScene(join(folderOf(files), 'm.obj'))).model.objects[0].material.color.y.constant;
  expect(await colorOf({ 'm.obj': OBJ, 'm.mtl': MTL })).toBeCloseTo(0.2);
  expect(await colorOf({ 'm.obj': OBJ })).toBeUndefined();
});

test('only a mesh has a material of its own', async () => {
  await expect(loadScene({ objects: [{ shape: 'box', material: 'own' }] })).rejects.toThrow(/only a mesh from a file/);
});
