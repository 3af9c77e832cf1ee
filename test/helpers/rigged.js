/** A small glTF model with all that a bake must keep: an arm that bends and swells, and two wheels of which one turns. */
import { Document, NodeIO } from '@gltf-transform/core';
import { imageOf } from './dressed.js';
import { trianglesOf } from './gltf.js';
import { blockOf } from './meshes.js';

export async function riggedGlb() {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, rows, List = Float32Array) =>
    document.createAccessor().setType(type).setArray(List.from(rows.flat())).setBuffer(buffer);
  const primitiveOf = ({ points, faces }, material) =>
    document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', points))
      .setAttribute(
        'TEXCOORD_0',
        accessor(
          'VEC2',
          points.map(([x, y]) => [0.5 + x / 4, 0.5 + y / 4]),
        ),
      )
      .setIndices(accessor('SCALAR', trianglesOf(faces), Uint16Array))
      .setMaterial(material);
  const picture = await imageOf(8, 8, (x) => [x < 4 ? 255 : 0, 128, 0]);
  const texture = document.createTexture('stripes').setImage(picture).setMimeType('image/png');
  const [skin, rubber] = ['skin', 'rubber'].map((name) =>
    document.createMaterial(name).setBaseColorTexture(texture).setMetallicFactor(0).setExtras({ name }),
  );

  const block = blockOf([-0.3, 0, -0.3], [0.3, 1.5, 0.3]);
  const each = (type, make, List) => accessor(type, block.points.map(make), List);
  const arm = primitiveOf(block, skin)
    .setAttribute(
      'JOINTS_0',
      each('VEC4', ([, y]) => [y > 0 ? 1 : 0, 0, 0, 0], Uint8Array),
    )
    .setAttribute(
      'WEIGHTS_0',
      each('VEC4', () => [1, 0, 0, 0]),
    )
    .setAttribute(
      '_HEAT',
      each('SCALAR', ([x, y, z]) => x + 2 * y + 3 * z),
    )
    .addTarget(
      document.createPrimitiveTarget('swell').setAttribute(
        'POSITION',
        each('VEC3', ([x, , z]) => [x, 0, z]),
      ),
    );
  const [root, tip] = ['root', 'tip'].map((name) => document.createNode(name));
  const limb = document
    .createNode('arm')
    .setMesh(document.createMesh('limb').addPrimitive(arm).setWeights([0]))
    .setSkin(document.createSkin('rig').addJoint(root).addJoint(tip));

  const tyre = document
    .createMesh('tyre')
    .addPrimitive(primitiveOf(blockOf([-0.5, -0.5, -0.1], [0.5, 0.5, 0.1]), rubber));
  const wheels = [-1, 1].map((x, i) => document.createNode(`wheel ${i}`).setMesh(tyre).setTranslation([x, -1, 0]));
  const camera = document.createNode('eye').setCamera(document.createCamera('lens')).setExtras({ shot: 3 });
  const axle = document.createNode('axle').addChild(wheels[0]).addChild(wheels[1]);
  const scene = document
    .createScene('stage')
    .addChild(root.addChild(tip))
    .addChild(limb)
    .addChild(axle)
    .addChild(camera);
  document.getRoot().setDefaultScene(scene);

  // By the time 1, the first wheel has made a quarter turn and the arm's tip has moved right by 1.
  const animation = document.createAnimation('go');
  for (const [node, path, type, values] of [
    [
      wheels[0],
      'rotation',
      'VEC4',
      [0, 1, 2].map((i) => [0, 0, Math.sin((i * Math.PI) / 4), Math.cos((i * Math.PI) / 4)]),
    ],
    [tip, 'translation', 'VEC3', [0, 1, 2].map((i) => [i, 0, 0])],
  ]) {
    const sampler = document
      .createAnimationSampler()
      .setInput(accessor('SCALAR', [0, 1, 2]))
      .setOutput(accessor(type, values));
    animation
      .addSampler(sampler)
      .addChannel(document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler));
  }
  return new NodeIO().writeBinary(document);
}
