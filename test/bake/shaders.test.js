import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportShader } from '../../dist/index.js';
import { browserTest, sharedPage } from '../helpers/browser.js';
import { workspaceWith } from '../helpers/commands.js';
import { times, worstGap } from '../helpers/numbers.js';
import { renderScene, temporaryFolder } from '../helpers/scenes.js';
import { shadeInPage } from '../helpers/webgl.js';

const [SIDE, VIEW] = [16, 1.7];
const STEP = VIEW / SIDE;
const [LEFT, BACK] = [0.137, 0.291];
const pageOf = sharedPage();

/** Looks straight down on the plane y = 0, with one ray through each pixel's centre. */
async function fromAbove(scene, material, view = VIEW) {
  const camera = {
    type: 'orthographic',
    position: [LEFT, 1, BACK],
    target: [LEFT, 0, BACK],
    up: [0, 0, -1],
    height: view,
  };
  const image = { width: SIDE, height: SIDE, samples: 1, integrator: 'direct' };
  const whole = { version: 2, ...scene, image, camera, lights: [], objects: [{ shape: 'plane', material }] };
  const { pixels, aovs } = await renderScene(whole, { aov: ['albedo', 'normal'] });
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

async function shaded({ source, table }, value, step = STEP) {
  const request = {
    source,
    main: `color = vec4(${value}, 0);`,
    places: placesFor(step),
    table: table && Buffer.from(table.bytes).toString('base64'),
  };
  return (await (await pageOf()).evaluate(shadeInPage, request)).filter((_, i) => i % 4 < 3);
}

/** A pixel on a jump may fall on either side of it, so the worst two are let off. */
function nearlyWorstGap(found, expected) {
  expect(found.every(Number.isFinite)).toBe(true);
  const gaps = times(SIDE * SIDE, (i) =>
    worstGap(found.slice(3 * i, 3 * i + 3), [...expected.subarray(3 * i, 3 * i + 3)]),
  );
  return gaps.toSorted((a, b) => b - a)[2];
}

browserTest.each(readdirSync('materials').map((file) => file.replace('.yaml', '')))(
  "%s has the renderer's colour and normal",
  async (name) => {
    const shader = await exportShader(name, { onWarning() {} });
    const expected = await fromAbove({}, name);
    // One compilation serves both, since a software compiler is slow.
    const main = `SurfletSurface surface = surfletMaterial(${FILTERED}); color = vec4(p.w > 0.0 ? surface.normal : surface.color, 0);`;
    const places = [0, 1].flatMap((isNormal) => placesFor(STEP).map((place) => place.with(3, isNormal)));
    const found = (await (await pageOf()).evaluate(shadeInPage, { source: shader.source, main, places })).filter(
      (_, i) => i % 4 < 3,
    );
    expect(nearlyWorstGap(found.slice(0, 3 * SIDE * SIDE), expected.color)).toBeLessThan(3e-3);
    expect(nearlyWorstGap(found.slice(3 * SIDE * SIDE), expected.normal)).toBeLessThan(0.02);
  },
);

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

browserTest("a scene's own material has its properties, its table and its prefix", async () => {
  const shader = await exportShader(SCENE, { material: 'mine', prefix: 'wall' });
  const { emission } = await fromAbove(SCENE, { ...SCENE.materials.mine, opacity: 1 });
  const properties = await fromAbove(SCENE, { emission: 'vec3(vein, saturate(2 * p.x), 0.25)' });
  expect(nearlyWorstGap(await shaded(shader, `wallMaterial(${FILTERED}).emission`), emission)).toBeLessThan(1e-3);
  const three = ['roughness', 'metallic', 'opacity'].map((key) => `wallMaterial(${FILTERED}).${key}`);
  expect(nearlyWorstGap(await shaded(shader, three.join(', ')), properties.emission)).toBeLessThan(1e-3);
});

browserTest('an expression takes a noise or a scene, and without a footprint fades nothing', async () => {
  const view = 1e-3;
  const ofNoise = await exportShader('simplex', { expression: 'fbm(40 * p, 4)' });
  const expected = await fromAbove({ noise: 'simplex' }, { emission: 'fbm(40 * p, 4)' }, view);
  expect(
    nearlyWorstGap(await shaded(ofNoise, 'vec3(surfletValue(p.xyz, n))', view / SIDE), expected.emission),
  ).toBeLessThan(1e-3);
  const ofScene = await exportShader(SCENE, { expression: 'vein * p' });
  const { emission } = await fromAbove(SCENE, { emission: 'vein * p' }, view);
  expect(nearlyWorstGap(await shaded(ofScene, 'surfletValue(p.xyz, n)', view / SIDE), emission)).toBeLessThan(1e-3);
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
