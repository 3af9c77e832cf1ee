import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateTangents } from 'mikktspace';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { bake } from '../../dist/index.js';
import { fromSrgb } from '../../dist/support/srgb.js';
import { bakedGlb, pointsOn, samplerOf } from '../helpers/baking.js';
import { workspaceWith } from '../helpers/commands.js';
import { blockOf, CUBE, globe, joined, objOf } from '../helpers/meshes.js';
import {
  add,
  cross,
  dot,
  largest,
  mean,
  scale,
  seededRandom,
  subtract,
  times,
  unit,
  worstGap,
} from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

const sceneOf = (...objects) => ({ version: 2, objects });
const BY_PLACE = { color: '0.5 + 0.4 * p' };
const byPlace = (position) => position.map((part) => 0.5 + 0.4 * part);
const ball = (material, more) => ({ shape: 'icosphere', subdivisions: 2, material, ...more });

/** The worst gap between the colour map and `expected`, at corners, on edges and inside triangles. */
async function colorGap(primitive, expected = byPlace) {
  const color = await samplerOf(primitive.getMaterial().getBaseColorTexture());
  const points = [[1, 0, 0], [0, 0.5, 0.5], undefined].flatMap((shares) => pointsOn(primitive, shares));
  return largest(
    points.map(({ uv, position }) =>
      worstGap(
        color(uv.map((part) => part % 1.00001))
          .slice(0, 3)
          .map(fromSrgb),
        expected(position),
      ),
    ),
  );
}

/** A ball whose UVs are `place` of its longitude and latitude, from 0 to 1 with v running up. */
function globeFile(place = (uv) => uv, extension = 'obj') {
  const { points, faces } = globe(12);
  const uvs = points.map((_, i) => place([(i % 25) / 24, 1 - Math.floor(i / 25) / 12]));
  const text = {
    obj: [
      ...points.map((point, i) => `v ${point.join(' ')}\nvt ${uvs[i].join(' ')}`),
      ...faces.map((face) => `f ${face.map((i) => `${i + 1}/${i + 1}`).join(' ')}`),
    ],
    ply: [
      `ply\nformat ascii 1.0\nelement vertex ${points.length}`,
      ...[...'xyzst'].map((name) => `property float ${name}`),
      `element face ${faces.length}\nproperty list uchar int vertex_indices\nend_header`,
      ...points.map((point, i) => [...point, ...uvs[i]].join(' ')),
      ...faces.map((face) => `3 ${face.join(' ')}`),
    ],
  };
  const file = join(temporaryFolder(), `globe.${extension}`);
  writeFileSync(file, `${text[extension].join('\n')}\n`);
  return file;
}

test('each map holds its property', async () => {
  const material = {
    ...BY_PLACE,
    roughness: '0.5 + 0.4 * p.x',
    metallic: '0.5 - 0.4 * p.y',
    emission: ['4 + 3 * p.z', 1, 0],
  };
  const { primitives, material: baked } = await bakedGlb(sceneOf(ball(material)), { size: 256 });
  const [surface, emission] = await Promise.all(
    [baked.getMetallicRoughnessTexture(), baked.getEmissiveTexture()].map(samplerOf),
  );
  const strength =
    baked.getExtension('KHR_materials_emissive_strength').getEmissiveStrength() * baked.getEmissiveFactor()[0];
  expect(await colorGap(primitives[0])).toBeLessThan(0.015);
  for (const {
    uv,
    position: [x, y, z],
  } of pointsOn(primitives[0])) {
    expect(worstGap(surface(uv).slice(1), [0.5 + 0.4 * x, 0.5 - 0.4 * y])).toBeLessThan(0.01);
    expect(
      worstGap(
        emission(uv).map((level) => strength * fromSrgb(level)),
        [4 + 3 * z, 1, 0],
      ),
    ).toBeLessThan(0.08);
  }
});

test('glass, opacity and gloss are carried by extensions', async () => {
  const glass = { ior: 1.3, absorption: { color: [0.5, 1, 1], distance: 2 } };
  const mixed = { opacity: '0.5 + 0.4 * p.y', transmission: 'step(0, p.x)' };
  const { primitives } = await bakedGlb(sceneOf(ball(glass), ball(mixed), ball({})));
  const [first, second, third] = primitives.map((primitive) => primitive.getMaterial());
  const volume = first.getExtension('KHR_materials_volume');
  expect(volume.getAttenuationColor()[0] ** (2 / volume.getAttenuationDistance())).toBeCloseTo(0.5, 5);
  expect([first.getExtension('KHR_materials_ior').getIOR(), first.getAlphaMode(), second.getAlphaMode()]).toEqual([
    1.3,
    'OPAQUE',
    'BLEND',
  ]);
  expect(third.getExtension('KHR_materials_specular').getSpecularFactor()).toBe(0);
  const [color, layers] = await Promise.all(
    [second.getBaseColorTexture(), second.getExtension('KHR_materials_transmission').getTransmissionTexture()].map(
      samplerOf,
    ),
  );
  for (const { uv, position } of pointsOn(primitives[1]).filter(({ position }) => Math.abs(position[0]) > 0.2))
    expect(worstGap([color(uv)[3], layers(uv)[0]], [0.5 + 0.4 * position[1], Number(position[0] > 0)])).toBeLessThan(
      0.02,
    );
});

describe('the normal map', () => {
  /** As MikkTSpace has an engine work it out. */
  async function anglesFrom({ primitives: [primitive], material }, expected) {
    const map = await samplerOf(material.getNormalTexture());
    return pointsOn(primitive).map(({ uv, position, normal, tangent }) => {
      const [x, y, z] = map(uv).map((level) => 2 * level - 1);
      const along = tangent.slice(0, 3);
      const shading = unit(add(add(scale(along, x), scale(cross(normal, along), y * tangent[3])), scale(normal, z)));
      return (Math.acos(Math.min(1, dot(shading, expected(position)))) * 180) / Math.PI;
    });
  }

  test('holds the bump', async () => {
    const baked = await bakedGlb(sceneOf(ball({ bump: '0.1 * sin(5 * p.y)' }, { subdivisions: 3 })), { size: 256 });
    const bumped = (position) => {
      const normal = unit(position);
      return unit(
        subtract(normal, scale(subtract([0, 1, 0], scale(normal, normal[1])), 0.5 * Math.cos(5 * position[1]))),
      );
    };
    expect(largest(await anglesFrom(baked, bumped))).toBeLessThan(1.5);
  });

  test.each([
    ['solid', { shape: 'sphere' }],
    ['mesh', { shape: 'icosphere', subdivisions: 6 }],
  ])('holds the detail that a coarse %s lost, under a mirror', async (_, shape) => {
    const object = { ...shape, displace: '0.01 * sin(30 * n.y)', scale: [-1, 1, 1] };
    const baked = await bakedGlb(sceneOf(object), { size: 512, triangles: 600 });
    const rippled = (position) => {
      const normal = unit(position);
      return unit(
        subtract(normal, scale(subtract([0, 1, 0], scale(normal, normal[1])), 0.3 * Math.cos(30 * normal[1]))),
      );
    };
    const unmapped = pointsOn(baked.primitives[0]).map(
      ({ position, normal }) => (Math.acos(dot(unit(normal), rippled(position))) * 180) / Math.PI,
    );
    expect(mean(unmapped)).toBeGreaterThan(6);
    expect(mean(await anglesFrom(baked, rippled))).toBeLessThan(1);
  });

  test("has the tangents of Mikkelsen's own code", async () => {
    const [primitive] = (await bakedGlb(sceneOf(ball({}, { displace: '0.2 * noise(2 * p)' })))).primitives;
    const corners = (name) =>
      Float32Array.from(
        [...primitive.getIndices().getArray()].flatMap((i) => primitive.getAttribute(name).getElement(i, [])),
      );
    // Its bitangent follows v, which runs down in glTF.
    const expected = generateTangents(corners('POSITION'), corners('NORMAL'), corners('TEXCOORD_0')).map((part, i) =>
      i % 4 === 3 ? -part : part,
    );
    expect(worstGap([...corners('TANGENT')], [...expected])).toBeLessThan(2e-3);
  });
});

describe("a model's own UVs", () => {
  const uvGap = (primitive, shift = 0) =>
    largest(
      pointsOn(primitive, [1, 0, 0]).map(({ uv, position }) =>
        Math.abs(uv[1] + shift - Math.acos(unit(position)[1]) / Math.PI),
      ),
    );

  test.each([
    ['an OBJ', () => globeFile(), {}],
    ['a PLY', () => globeFile(undefined, 'ply'), {}],
    ['a simplified model', () => globeFile(), { triangles: 300 }],
    ['a subdivided model', () => globeFile(), { set: { 'objects.0.subdivisions': 1 } }],
  ])('are kept for %s', async (_, file, options) => {
    const { primitives, notes, triangles } = await bakedGlb(file(), { material: BY_PLACE, ...options });
    expect(notes).toEqual([]);
    expect(triangles).toBeLessThanOrEqual(options.triangles ?? Infinity);
    expect(uvGap(primitives[0])).toBeLessThan(0.02);
    expect(await colorGap(primitives[0])).toBeLessThan(0.04);
  });

  test('are kept through a GLB, and in a square that is not the first', async () => {
    const output = join(temporaryFolder(), 'first.glb');
    await bake(
      globeFile(([u, v]) => [u, v - 1]),
      { output, size: 16, threads: 1 },
    );
    const { primitives, notes, material } = await bakedGlb(output, { material: BY_PLACE });
    expect([notes, material.getBaseColorTextureInfo().getWrapT()]).toEqual([[], 10497]);
    expect(uvGap(primitives[0], -1)).toBeLessThan(1e-3);
  });

  test('are kept where they run across the edges of the square and do not overlap', async () => {
    const file = globeFile(([u, v]) => [0.9 * u - 0.3, 0.9 * v + 0.45]);
    const { primitives, notes, material } = await bakedGlb(file, { material: BY_PLACE });
    const info = material.getBaseColorTextureInfo();
    expect([notes, info.getWrapS(), info.getWrapT()]).toEqual([[], 10497, 10497]);
    const color = await samplerOf(material.getBaseColorTexture());
    const points = pointsOn(primitives[0]);
    const gaps = points.map(({ uv, position }) =>
      worstGap(color(uv.map((part) => part - Math.floor(part))).map(fromSrgb), byPlace(position)),
    );
    expect(largest(points.map(({ uv }) => -uv[0]))).toBeGreaterThan(0.25);
    expect(largest(gaps)).toBeLessThan(0.04);
  });

  test('are replaced if a large face lies on a speck of another', async () => {
    const file = join(temporaryFolder(), 'speck.obj');
    const corners =
      'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvt 0 0\nvt 1 0\nvt 0 1\nvt 0.2 0.2\nvt 0.201 0.2\nvt 0.2 0.201';
    writeFileSync(file, `${corners}\nf 1/1 2/2 3/3\nf 1/4 4/5 2/6\n`);
    expect((await bakedGlb(file, { material: BY_PLACE })).notes).toEqual([expect.stringMatching(/UVs overlap/)]);
  });

  test.each([
    [/overlap/, ([u, v]) => [Math.abs(2 * u - 1), v]],
    [/reach past one square/, ([u, v]) => [3 * u, v]],
    [/no area/, ([u, v]) => [u, Math.max(v, 0.5)]],
  ])('are replaced, with a note that matches %s', async (reason, place) => {
    const { primitives, notes } = await bakedGlb(globeFile(place), { material: BY_PLACE });
    expect(notes).toEqual([expect.stringMatching(reason)]);
    expect(await colorGap(primitives[0])).toBeLessThan(0.03);
  });
});

test('texels are anti-aliased, and every one is filled', async () => {
  const { material } = await bakedGlb(sceneOf(ball({ color: '0.3 + 0.2 * noise(900 * p)' })), { size: 100 });
  const levels = await sharp(material.getBaseColorTexture().getImage()).raw().toBuffer();
  expect(levels.length).toBe(30_000);
  expect(largest([...levels].map((level) => Math.abs(fromSrgb(level / 255) - 0.3)))).toBeLessThan(0.01);
});

test('meshes with equal counts are each unwrapped for their own shape and size', async () => {
  const file = join(temporaryFolder(), 'cube.obj');
  writeFileSync(file, objOf(CUBE));
  const cubes = [1, [-3, 2, 1], [1, 4, 2]].map((size) => ({ shape: 'mesh', file, scale: size }));
  const { primitives } = await bakedGlb(sceneOf(...cubes), { size: 256 });
  const densities = primitives.flatMap((primitive) => {
    const [froms, tos] = [
      [1, 0, 0],
      [0, 1, 0],
    ].map((shares) => pointsOn(primitive, shares));
    const side = (i, name) => Math.hypot(...subtract(froms[i][name], tos[i][name]));
    return froms.map((_, i) => side(i, 'uv') / side(i, 'position'));
  });
  expect(largest(densities) / Math.min(...densities)).toBeLessThan(1.15);
});

test('the texels beside a sliver repeat the nearest place on it', async () => {
  const file = join(temporaryFolder(), 'sliver.obj');
  const corners = 'v -1 0 0\nv 1 0 0\nv 1 0.02 0\nvt 0.1 0.503\nvt 0.9 0.503\nvt 0.9 0.511';
  writeFileSync(file, `${corners}\nf 1/1 2/2 3/3\n`);
  const { primitives, material } = await bakedGlb(sceneOf({ shape: 'mesh', file, material: BY_PLACE }));
  const color = await samplerOf(material.getBaseColorTexture());
  const points = [0.2, 0.5, 0.8].flatMap((share) => pointsOn(primitives[0], [share, 1 - share, 0]));
  const gaps = points.map(({ uv, position }) => worstGap(color(uv).map(fromSrgb), byPlace(position)));
  expect(largest(gaps)).toBeLessThan(0.01);
});

test('parts keep their materials', async () => {
  const of = [{ shape: 'box' }, { shape: 'box', translate: [1, 1, 1], material: { color: [1, 0, 0] } }];
  const { primitives, material, triangles } = await bakedGlb(
    sceneOf({ shape: 'difference', of, material: { color: [0, 0, 1] } }),
  );
  const color = await samplerOf(material.getBaseColorTexture());
  expect(triangles).toBe(24);
  for (const { uv, position } of pointsOn(primitives[0]))
    expect(color(uv).map(Math.round)).toEqual(largest(position.map(Math.abs)) < 0.999 ? [1, 0, 0] : [0, 0, 1]);
});

test('copies share a mesh unless their patterns or proportions differ', async () => {
  const copies = (material, more) =>
    ball(material, { copies: 3, translate: ['3 * index', 0, 0], rotate: [0, '40 * index', 0], ...more });
  const alike = await bakedGlb(sceneOf(copies(BY_PLACE, { scale: '1 + index' })));
  expect([alike.primitives.length, alike.root.listNodes().map((node) => Math.round(node.getScale()[0]))]).toEqual([
    1,
    [1, 2, 3],
  ]);
  expect((await bakedGlb(sceneOf(copies(BY_PLACE, { scale: [1, '1 + index', 1] })))).primitives.length).toBe(3);
  const { primitives } = await bakedGlb(sceneOf(copies({ color: ['0.1 + 0.1 * world.x', '0.3 * index', 0] })), {
    size: 256,
  });
  for (const [index, primitive] of primitives.entries())
    expect(await colorGap(primitive, ([x]) => [0.1 + 0.1 * (x + 3 * index), 0.3 * index, 0])).toBeLessThan(0.015);
});

test('occlusion in a right-angled corner hides half the sky, and none in the open', async () => {
  const of = [
    { shape: 'box', size: 4 },
    { shape: 'box', size: [4, 4, 9], translate: [2, 2, 0] },
  ];
  const { primitives, material } = await bakedGlb(sceneOf({ shape: 'difference', of }), { occlusion: true, size: 256 });
  const occlusion = await samplerOf(material.getOcclusionTexture());
  const edges = times(3, (corner) => times(3, (i) => (i === corner ? 0.01 : 0.495))).flatMap((shares) =>
    pointsOn(primitives[0], shares),
  );
  const at = (isWanted) => mean(edges.filter(({ position }) => isWanted(position)).map(({ uv }) => occlusion(uv)[0]));
  expect(Math.abs(at(([x, y, z]) => Math.hypot(x, y, z) < 0.1) - 0.5)).toBeLessThan(0.06);
  expect(at(([x]) => x < -1.9)).toBeCloseTo(1, 2);
});

test('what glTF cannot hold is named', async () => {
  const objects = [
    ball({ color: 'dot(n, view)' }),
    ball({ subsurface: 0.1 }, { volume: {} }),
    { shape: 'box', volume: {} },
    { shape: 'plane' },
    ball({ color: 'sqrt(p.x)' }),
  ];
  const { warnings } = await bakedGlb({ ...sceneOf(...objects), fog: {} });
  const patterns = [
    /\[0\].*view/,
    /\[1\].*volume/,
    /\[1\].*subsurface/,
    /\[2\].*only a volume/,
    /\[3\].*endless/,
    /fog/,
    /NaN/,
  ];
  expect(warnings).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
});

test('a material that is NaN everywhere leaves a level normal map', async () => {
  const { material } = await bakedGlb(sceneOf(ball({ color: 'sqrt(-1 - p * p)' })), { size: 16 });
  expect(worstGap((await samplerOf(material.getNormalTexture()))([0.3, 0.6]), [0.5, 0.5, 1])).toBeLessThan(0.003);
});

test('a model is never replaced by its own bake', async () => {
  const file = globeFile();
  const before = readFileSync(file);
  for (const source of [file, sceneOf({ shape: 'mesh', file })])
    await expect(bake(source, { output: file })).rejects.toThrow(/reads this file/);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test('a stopped bake writes nothing', async () => {
  const folder = temporaryFolder();
  const controller = new AbortController();
  const options = {
    output: join(folder, 'a.glb'),
    maps: true,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  };
  await expect(bake(sceneOf(ball('granite')), options)).rejects.toThrow(/abort/);
  expect(readdirSync(folder)).toEqual([]);
});

test('the command needs no scene, writes the maps too, and gives the same bytes on any threads', () => {
  const { run, read } = workspaceWith({ 'cube.obj': objOf(CUBE) });
  const words = ['bake', 'cube.obj', '--material', 'granite', '--size', '96'];
  const { status, stdout, stderr } = run(...words, '--maps', '--json', '-o', 'out.glb');
  expect([status, run(...words, '--threads', '1').status]).toEqual([0, 0]);
  expect(stderr).toMatch(/unwrapped, because it has no UVs/);
  expect(JSON.parse(stdout)).toMatchObject({
    triangles: 12,
    size: 96,
    files: ['out.glb', 'out.color.png', 'out.orm.png', 'out.normal.png'],
  });
  expect(read('out.glb').includes(read('out.color.png'))).toBe(true);
  expect(read('out.glb').equals(read('renders/cube.glb'))).toBe(true);
  expect(run('bake', 'cube.obj', '-o', 'out.fbx')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\.glb, \.stl/),
  });
});

test('thousands of small parts still use half of the map', async () => {
  const random = seededRandom(3);
  const blocks = times(1200, (i) =>
    blockOf([3 * i, 0, 0], [3 * i + 0.05 + random() ** 5, 0.05 + 2 * random() ** 4, 0.05 + random() ** 5]),
  );
  const file = join(temporaryFolder(), 'parts.obj');
  writeFileSync(file, objOf(joined(...blocks)));
  const [primitive] = (await bakedGlb(file, { material: { color: 0.5 }, size: 1024 })).primitives;
  const [first, second, third] = times(3, (k) => pointsOn(primitive, [0, 0, 0].with(k, 1)).map(({ uv }) => [...uv, 0]));
  const areas = first.map((uv, i) => Math.abs(cross(subtract(second[i], uv), subtract(third[i], uv))[2]) / 2);
  expect(mean(areas) * areas.length).toBeGreaterThan(0.5);
});
