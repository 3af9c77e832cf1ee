import { expect, test } from 'vitest';
import { assemble } from '../../dist/field/backend/wasm/assemble.js';
import { loadScene } from '../../dist/index.js';
import { generateCode } from '../../dist/scene/compile.js';
import { KeptMeshes } from '../../dist/scene/objects/kept-meshes.js';
import { finish } from '../../dist/support/work.js';
import { times } from '../helpers/numbers.js';

const FRAME = { width: 8, height: 8, samples: 2, seed: 0, filter: 'box' };

test('a later frame builds no mesh and has the same code, though the camera, an object and a light have moved', async () => {
  const scene = await loadScene({
    camera: { position: ['1 + phase', 2, '5 + phase'], fov: '30 + 5 * phase' },
    lights: [{ type: 'point', position: ['2 + phase', 4, 3], intensity: '30 + 9 * phase' }],
    objects: [
      { shape: 'icosphere', displace: '0.1 * noise(3 * p)', rotate: [10, '20 + 30 * phase', 5], material: 'marble' },
    ],
  });
  const kept = new KeptMeshes();
  const frames = [1, 2].map((index) => {
    const { model } = scene.at({ index, frames: 3 });
    const { shape } = model.objects[0].form;
    let builds = 0;
    const [{ build }] = shape.prototypes;
    shape.prototypes[0].build = () => {
      builds++;
      return build();
    };
    const { code } = finish(generateCode(model, FRAME, [], {}, kept));
    return { builds, bytes: Buffer.from(assemble(code)).toString('base64') };
  });
  expect(frames.map(({ builds }) => builds)).toEqual([1, 0]);
  expect(frames[1].bytes === frames[0].bytes).toBe(true);
});

const cloudsOf = (copies) => ({
  objects: [{ shape: 'sphere', copies, volume: { density: '1 + fbm(2 * p + index + 2, 2)' } }],
});

test('volumes that differ in an offset share their code', async () => {
  const functionsFor = async (copies) =>
    finish(generateCode((await loadScene(cloudsOf(copies))).model, FRAME, [])).code.functions.length;
  expect(await functionsFor(40)).toBe(await functionsFor(10));
});

test.each([
  [/20001 different volumes/, () => cloudsOf(20_001)],
  [/4097 noises/, () => ({ noises: Object.fromEntries(times(4097, (seed) => [`n${seed}`, { seed }])), objects: [] })],
  [
    /10001 kinds of material/,
    () => ({ objects: times(10_001, (i) => ({ shape: 'box', material: { color: `f${i}(p)` } })) }),
  ],
])('a scene is refused with %s', (message, make) => expect(loadScene(make())).rejects.toThrow(message));
