/** A material leaves for an engine with the same values, whether as maps or baked on to a model. */
import { describe, expect, test } from 'vitest';
import { exportShader, texture } from '../../dist/index.js';
import { fromSrgb } from '../../dist/support/srgb.js';
import { bakedGlb, pointsOn, samplerOf } from '../helpers/baking.js';
import { largest, worstGap } from '../helpers/numbers.js';

const mapsOf = async (material) =>
  (await texture({ materials: { material } }, { material: 'material', size: 16 })).maps;

test('a bake paints each place with its own colour, roughness and metal', async () => {
  const material = { color: '0.5 + 0.4 * p', roughness: '0.5 + 0.3 * p.y', metallic: '0.5 - 0.4 * p.x' };
  const { primitives, material: baked } = await bakedGlb(
    { objects: [{ shape: 'sphere', material }] },
    { triangles: 600 },
  );
  const [color, orm] = await Promise.all(
    [baked.getBaseColorTexture(), baked.getMetallicRoughnessTexture()].map(samplerOf),
  );
  const gaps = pointsOn(primitives[0]).map(({ uv, position: [x, y, z] }) =>
    worstGap(
      [...color(uv).map(fromSrgb), ...orm(uv).slice(1)],
      [0.5 + 0.4 * x, 0.5 + 0.4 * y, 0.5 + 0.4 * z, 0.5 + 0.3 * y, 0.5 - 0.4 * x],
    ),
  );
  expect(largest(gaps)).toBeLessThan(0.025);
});

describe.each([
  ['paint', { color: 0.5 }, 1],
  ['brick', { preset: 'brick' }, 1],
  ['paint whose gloss is off', { roughness: 0.2, specular: 0 }, 1],
  ['faint gloss', { roughness: 0.2, specular: 0.1 }, 0.6],
  ['gloss', { roughness: 0.2 }, 0.2],
  ['half a gloss', { roughness: 0.2, specular: 0.5 }, 0.2],
  ['metal', { metallic: 1 }, 0.4],
  ['glass', { transmission: 1 }, 0],
])('%s has one roughness', (_, material, roughness) => {
  test('in its maps', async () => {
    const { pixels } = (await mapsOf(material)).roughness;
    expect(largest([...pixels].map((value) => Math.abs(value - roughness)))).toBeLessThan(1e-6);
  });

  test('in a bake', async () => {
    const baked = await bakedGlb({ objects: [{ shape: 'box', material }] }, { size: 32 });
    const orm = await samplerOf(baked.material.getMetallicRoughnessTexture());
    expect(orm(pointsOn(baked.primitives[0])[0].uv)[1]).toBeCloseTo(roughness, 2);
  });

  test('in a shader', async () => {
    const { source } = await exportShader({ materials: { material } }, { material: 'material' });
    const members = [.../struct \w+ \{([^}]*)\}/.exec(source)[1].matchAll(/(\w+);/g)].map(([, name]) => name);
    const values = /return SurfletSurface\(\n([^;]*)\);/.exec(source)[1].split(',\n');
    expect(Number(values[members.indexOf('roughness')])).toBeCloseTo(roughness, 6);
  });
});

test('a mix is matte only where its matte material is', async () => {
  const { pixels } = (await mapsOf({ mix: [{}, { roughness: 0.2 }], mask: 'step(0, sin(pi * p.x))' })).roughness;
  expect([Math.min(...pixels), Math.max(...pixels)]).toEqual([expect.closeTo(0.2, 5), expect.closeTo(1, 5)]);
});
