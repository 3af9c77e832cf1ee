import { expect, test } from 'vitest';
import { fromSrgb } from '../../dist/support/srgb.js';
import { bakedGlb, pointsOn, samplerOf } from '../helpers/baking.js';
import { near } from '../helpers/dressed.js';
import { largest, worstGap } from '../helpers/numbers.js';

const baked = (...objects) => bakedGlb({ version: 2, objects });

test.each([
  [{ shape: 'box', size: [4, 4, 0.05] }, 0.05],
  [{ shape: 'box', size: [4, 4, 0.05], scale: 3 }, 0.15],
  [{ shape: 'sphere', radius: 0.5 }, 1],
])('glass as %j has the thickness %d, and absorbs as much over it', async (object, expected) => {
  const absorption = { color: [0.2, 0.5, 0.9], distance: 1 };
  const { material, root } = await baked({ ...object, material: { transmission: 1, absorption } });
  const volume = material.getExtension('KHR_materials_volume');
  // The thickness is in the mesh's space, and the distance in the world's.
  const thickness = volume.getThicknessFactor() * root.listNodes()[0].getWorldScale()[2];
  expect(thickness / expected).toBeCloseTo(1, 1);
  const passing = volume.getAttenuationColor().map((part) => part ** (1 / volume.getAttenuationDistance()));
  expect(passing).toEqual(near(absorption.color, 2));
});

test('a cut-out is a mask, and a veil is blended', async () => {
  const opacities = ['abs(p.x) < 0.8 ? 1 : 0', '0.5 + 0.4 * p.x', 1];
  const { primitives } = await baked(
    ...opacities.map((opacity, i) => ({ shape: 'box', translate: [3 * i, 0, 0], material: { opacity } })),
  );
  expect(primitives.map((each) => each.getMaterial().getAlphaMode())).toEqual(['MASK', 'BLEND', 'OPAQUE']);
});

test('a dim emitter keeps its radiance beside a bright one', async () => {
  const radiances = [
    [2000, 2000, 2000],
    [0.25, 0.1, 0.02],
  ];
  const { primitives } = await baked(
    ...radiances.map((emission, i) => ({ shape: 'box', translate: [3 * i, 0, 0], material: { emission } })),
  );
  for (const [i, primitive] of primitives.entries()) {
    const material = primitive.getMaterial();
    const strength = material.getExtension('KHR_materials_emissive_strength')?.getEmissiveStrength() ?? 1;
    const texel = (await samplerOf(material.getEmissiveTexture()))(pointsOn(primitive)[0].uv);
    const shares = radiances[i].map(
      (part, k) => (fromSrgb(texel[k]) * material.getEmissiveFactor()[k] * strength) / part,
    );
    expect(shares).toEqual(near([1, 1, 1], 1));
  }
});

test("a coat, a sheen and anisotropy that vary are maps of Khronos's extensions", async () => {
  const [rising, falling] = ['0.5 + 0.4 * p.x', '0.5 - 0.4 * p.y'];
  const layers = {
    coat: { weight: rising, roughness: falling },
    sheen: { weight: 1, color: rising, roughness: falling },
  };
  const { material, primitives, warnings } = await baked({ shape: 'box', material: { ...layers, anisotropy: rising } });
  const [coat, sheen, anisotropy] = ['clearcoat', 'sheen', 'anisotropy'].map((name) =>
    material.getExtension(`KHR_materials_${name}`),
  );
  const gaps = [
    [coat.getClearcoatTexture(), (texel) => texel[0] * coat.getClearcoatFactor(), 0],
    [coat.getClearcoatRoughnessTexture(), (texel) => texel[1] * coat.getClearcoatRoughnessFactor(), 1],
    [sheen.getSheenColorTexture(), (texel) => fromSrgb(texel[0]) * sheen.getSheenColorFactor()[0], 0],
    [sheen.getSheenRoughnessTexture(), (texel) => texel[3] * sheen.getSheenRoughnessFactor(), 1],
    [anisotropy.getAnisotropyTexture(), (texel) => texel[2] * anisotropy.getAnisotropyStrength(), 0],
  ].map(async ([texture, read, axis]) => {
    const [sample, points] = [await samplerOf(texture), pointsOn(primitives[0])];
    const expected = points.map(({ position }) => 0.5 + [0.4, -0.4][axis] * position[axis]);
    return worstGap(
      points.map(({ uv }) => read(sample(uv))),
      expected,
    );
  });
  expect(largest(await Promise.all(gaps))).toBeLessThan(0.02);
  expect(warnings).toEqual([]);
});
