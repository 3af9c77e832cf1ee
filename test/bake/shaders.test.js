import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportShader, loadScene } from '../../dist/index.js';
import { bakedGlb } from '../helpers/baking.js';
import { browserTest, sharedPage } from '../helpers/browser.js';
import { workspaceWith } from '../helpers/commands.js';
import { glbOf } from '../helpers/gltf.js';
import { blockOf, objOf } from '../helpers/meshes.js';
import { times, worstGap } from '../helpers/numbers.js';
import { renderLoaded, temporaryFolder } from '../helpers/scenes.js';
import { LANGUAGES, shadeWith } from '../helpers/shading.js';

const [SIDE, VIEW] = [16, 1.7];
const STEP = VIEW / SIDE;
const [LEFT, BACK] = [0.137, 0.291];
const pageOf = sharedPage('test/helpers/three-page.js');

const ABOVE = { position: [LEFT, 3, BACK], target: [LEFT, 0, BACK], up: [0, 0, -1], height: VIEW };

/** Looks straight down on the plane y = 0, with one ray through each pixel's centre. */
async function fromAbove(scene, material, view = VIEW, object = { shape: 'plane' }) {
  const camera = { type: 'orthographic', ...ABOVE, height: view };
  const image = { width: SIDE, height: SIDE, samples: 1, integrator: 'direct' };
  const whole = { version: 2, ...scene, image, camera, lights: [], objects: [{ ...object, material }] };
  const { pixels, aovs } = await renderLoaded(await loadScene(whole), { aov: ['albedo', 'normal'] });
  return { emission: pixels, color: aovs.albedo.pixels, normal: aovs.normal.pixels };
}

const placesFor = (step) =>
  times(SIDE * SIDE, (i) => [
    LEFT + ((i % SIDE) + 0.5 - SIDE / 2) * step,
    0,
    BACK + (Math.floor(i / SIDE) + 0.5 - SIDE / 2) * step,
    0,
    0,
    3,
    0,
  ]);
const FILTERED = `p.xyz, n, vec3(${STEP}, 0, 0), vec3(0, 0, ${STEP})`;

const colorsIn = (pixels) => pixels.filter((_, i) => i % 4 < 3);
const inThree = async ({ source }, request) =>
  (await pageOf()).evaluate((each) => window.showMaterial(each), { source, camera: ABOVE, side: SIDE, ...request });

/** A material's colours and normals. One compilation serves both, since a software compiler is slow. */
async function surfaceOf(target, shader) {
  if (target === 'three') return inThree(shader, { shows: ['diffuseColor.rgb', '(vec4(normal, 0) * viewMatrix).xyz'] });
  const { surface, filtered } = LANGUAGES[target];
  const main = `${surface} = surfletMaterial${filtered}(${FILTERED}); color = vec4(mix(surface.color, surface.normal, p.w), 0);`;
  const places = [0, 1].flatMap((isNormal) => placesFor(STEP).map((place) => place.with(3, isNormal)));
  const found = colorsIn(await shadeWith(await pageOf(), target, shader, main, places));
  return [found.slice(0, found.length / 2), found.slice(found.length / 2)];
}

/** A pixel on a jump may fall on either side of it, so the worst two are let off. */
function nearlyWorstGap(found, expected) {
  expect(found.every(Number.isFinite)).toBe(true);
  const gaps = times(SIDE * SIDE, (i) =>
    worstGap(found.slice(3 * i, 3 * i + 3), [...expected.subarray(3 * i, 3 * i + 3)]),
  );
  return gaps.toSorted((a, b) => b - a)[2];
}

function floor() {
  const points = [
    [-1, 1],
    [1, 1],
    [1, -1],
    [-1, -1],
  ].map(([x, z]) => [LEFT + x * VIEW, 0, BACK + z * VIEW]);
  const file = join(temporaryFolder(), 'floor.obj');
  writeFileSync(file, objOf({ points, faces: [[0, 1, 2, 3]] }));
  return { shape: 'mesh', file };
}

const MATERIALS = readdirSync('materials').map((file) => file.replace('.yaml', ''));

describe.each(MATERIALS)('%s', (name) => {
  let rendered;
  browserTest.each(['glsl', 'wgsl', 'three'])("has the renderer's colour and normal in %s", async (target) => {
    const [color, normal] = await surfaceOf(target, await exportShader(name, { target, onWarning() {} }));
    // A wood is cut to the geometry that three.js draws, which is a square.
    const isCut =
      target === 'three' && /preset: wood|^ {2}wood:$/m.test(readFileSync(`materials/${name}.yaml`, 'utf8'));
    rendered ??= await fromAbove({}, name);
    const expected = isCut ? await fromAbove({}, name, VIEW, floor()) : rendered;
    expect(nearlyWorstGap(color, expected.color)).toBeLessThan(3e-3);
    expect(nearlyWorstGap(normal, expected.normal)).toBeLessThan(0.02);
  });
});

const SCENE = {
  version: 2,
  noises: { grain: 'stabilized' },
  let: { vein: 'abs(sin(3 * p.x + turbulence(p, 3)))' },
  materials: {
    mine: {
      emission: 'vec3(vein, grain(4 * p), dot(view, n) + world.z)',
      roughness: 'vein',
      metallic: '2 * p.x',
      opacity: 0.25,
    },
  },
  objects: [{ shape: 'mesh', file: 'missing.obj' }],
};

describe.each(['glsl', 'wgsl'])('in %s', (target) => {
  const { filtered, onShape } = LANGUAGES[target];
  const shaded = async (shader, value, step = STEP) =>
    colorsIn(await shadeWith(await pageOf(), target, shader, `color = vec4(${value}, 0);`, placesFor(step)));

  browserTest("a scene's own material has its properties, its table and its prefix", async () => {
    const shader = await exportShader(SCENE, { material: 'mine', prefix: 'wall', target });
    const { emission } = await fromAbove(SCENE, { ...SCENE.materials.mine, opacity: 1 });
    const properties = await fromAbove(SCENE, { emission: 'vec3(vein, saturate(2 * p.x), 0.25)' });
    const call = `wallMaterial${filtered}(${FILTERED})`;
    expect(nearlyWorstGap(await shaded(shader, `${call}.emission`), emission)).toBeLessThan(1e-3);
    const three = ['roughness', 'metallic', 'opacity'].map((key) => `${call}.${key}`);
    expect(nearlyWorstGap(await shaded(shader, three.join(', ')), properties.emission)).toBeLessThan(1e-3);
  });

  browserTest('an expression takes a noise or a scene, and without a footprint fades nothing', async () => {
    const view = 1e-3;
    const ofNoise = await exportShader('simplex', { expression: 'fbm(40 * p, 4)', target });
    const expected = await fromAbove({ noise: 'simplex' }, { emission: 'fbm(40 * p, 4)' }, view);
    expect(
      nearlyWorstGap(await shaded(ofNoise, 'vec3(surfletValue(p.xyz, n))', view / SIDE), expected.emission),
    ).toBeLessThan(1e-3);
    const ofScene = await exportShader(SCENE, { expression: 'vein * p', target });
    const { emission } = await fromAbove(SCENE, { emission: 'vein * p' }, view);
    expect(nearlyWorstGap(await shaded(ofScene, 'surfletValue(p.xyz, n)', view / SIDE), emission)).toBeLessThan(1e-3);
  });

  browserTest('curvature and occlusion are inputs', async () => {
    const shader = await exportShader(undefined, { expression: 'vec3(curvature, occlusion, 0)', target });
    const found = await shaded(shader, `surfletValue${onShape}(${FILTERED}, n, n, 0.75, 0.25)`);
    expect(found.slice(0, 3)).toEqual([0.75, 0.25, 0]);
  });
});

describe('the module for three.js', () => {
  const moduleOf = (subject, options) => exportShader(subject, { target: 'three', ...options });
  const shows = ['diffuseColor.rgb'];

  browserTest('is lit like any material, and holds its table', async () => {
    const scene = { ...SCENE, materials: { mine: { color: 'vec3(vein, 0.5 + grain(4 * p), 0.2)', emission: 0.5 } } };
    const { color } = await fromAbove(scene, scene.materials.mine);
    const [lit] = await inThree(await moduleOf(scene, { material: 'mine' }));
    expect(
      nearlyWorstGap(
        lit,
        color.map((part) => part + 0.5),
      ),
    ).toBeLessThan(0.05);
  });

  browserTest("takes the preset's scale, seed and colours", async () => {
    const [found] = await inThree(await moduleOf('marble'), { shows, options: { scale: 2, seed: 5, vein: '#ff0000' } });
    const { color } = await fromAbove({}, { preset: 'marble', scale: 2, seed: 5, colors: { vein: '#ff0000' } });
    expect(nearlyWorstGap(found, color)).toBeLessThan(3e-3);
    expect(nearlyWorstGap(found, (await fromAbove({}, 'marble')).color)).toBeGreaterThan(0.2);
  });

  browserTest.each(['a shape', 'a glTF model'])('shows wear on %s that was baked with attributes', async (kind) => {
    const file = join(temporaryFolder(), 'block.glb');
    writeFileSync(file, await glbOf(blockOf([-1, -1, -1], [1, 1, 1]), ({ node }) => node()));
    const block = {
      translate: [-0.68, 0, -0.53],
      ...(kind === 'a shape' ? { shape: 'box' } : { shape: 'mesh', file }),
    };
    const scene = { version: 2, materials: { worn: { color: 'vec3(0.05 * curvature, occlusion, 0)' } } };
    const { bytes } = await bakedGlb({ ...scene, objects: [{ ...block, material: 'worn' }] }, { attributes: true });
    const [model, camera] = [Buffer.from(bytes).toString('base64'), { ...ABOVE, height: 0.35 }];
    const [found] = await inThree(await moduleOf(scene, { material: 'worn' }), { shows, model, camera });
    // Wear is measured on the triangles that are written.
    const { color } = await fromAbove(scene, 'worn', camera.height, { ...block, shape: 'mesh', file });
    const reds = color.filter((_, i) => i % 3 === 0);
    expect([Math.max(...reds) > 0.3, reds[0] < 0.01]).toEqual([true, true]);
    expect(nearlyWorstGap(found, color)).toBeLessThan(0.05);
  });
});

test("a user's text stays inside the first comment", async () => {
  const name = 'a\\\nfloat b;';
  const file = join(temporaryFolder(), 'materials.json');
  writeFileSync(file, JSON.stringify({ materials: { [name]: { color: 0.5 } } }));
  const { source } = await exportShader(file, { material: name });
  expect(
    source.split('\n').filter((line) => line.includes('float b;') || line.includes('float b<') || line.endsWith('\\')),
  ).toEqual([expect.stringMatching(/^\/\/ .*[^\\]$/)]);
});

test('the command names what it leaves out, and what it cannot find', () => {
  const { run, read } = workspaceWith({ 'scene.yaml': 'materials:\n  stone: { preset: jade }\nobjects: []\n' });
  expect(run('export', 'scene.yaml', '--material', 'stone')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/subsurface/),
  });
  expect(`${read('stone.glsl')}`).toMatch(/SurfletSurface surfletMaterial\(vec3 p, vec3 n\) \{/);
  expect(run('export', 'scene.yaml', '--material', 'stne')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Did you mean "stone"/),
  });
  expect(run('export')).toMatchObject({ status: 2, stderr: expect.stringMatching(/nothing to export/) });
});
