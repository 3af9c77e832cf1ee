/** glTF 2.0: the triangles of its scene, with the transforms of its nodes. Skins and morphs have the pose that the file stores. */

import { type Document, type GLTF, Logger, NodeIO, Primitive } from '@gltf-transform/core';
import {
  EXTMeshGPUInstancing,
  EXTMeshoptCompression,
  type InstancedMesh,
  KHRDracoMeshCompression,
  KHRMeshQuantization,
} from '@gltf-transform/extensions';
import { mat4, quat } from 'gl-matrix';
import type { CornerData } from '../../geometry/mesh/corners.js';
import { atCorners } from '../../geometry/mesh/corners.js';
import { withVertexColors } from '../../geometry/mesh/file-material.js';
import type { UsedPart } from '../../geometry/mesh/source.js';
import { type MeshPart, type MeshSource, MOST_INSTANCES } from '../../geometry/mesh/source.js';
import { InputError } from '../../support/input-error.js';
import { DRACO, INSTANCING, MESHOPT, openGltf, type ReadBeside } from './gltf-file.js';
import type { Pose } from './gltf-pose.js';
import { floatsOf, posed, poseOf, skinOf } from './gltf-pose.js';
import { Growing } from './growing.js';
import { addStrip } from './polygons.js';

const always = (matrix: mat4) => (): mat4 => matrix;

export async function decoderFor({ extensionsUsed = [] }: GLTF.IGLTF): Promise<NodeIO> {
  const decoder = new NodeIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .registerExtensions([KHRDracoMeshCompression, EXTMeshoptCompression, EXTMeshGPUInstancing, KHRMeshQuantization]);
  if (extensionsUsed.includes(DRACO)) {
    decoder.registerDependencies({
      'draco3d.decoder': await (await import('draco3dgltf')).default.createDecoderModule({ printErr() {} }),
    });
  }
  if (extensionsUsed.includes(MESHOPT)) {
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    decoder.registerDependencies({ 'meshopt.decoder': MeshoptDecoder });
  }
  return decoder;
}

function trianglesOf(mode: number, order: Uint32Array): Uint32Array {
  if (mode === Primitive.Mode.TRIANGLES) {
    if (order.length % 3 === 0) return order;
    throw new InputError(`a list of triangles has ${order.length} corners, so the file is damaged. Export it again.`);
  }
  const indices = new Growing(Uint32Array);
  if (mode === Primitive.Mode.TRIANGLE_STRIP) addStrip(indices, order);
  if (mode === Primitive.Mode.TRIANGLE_FAN) {
    for (let last = 2; last < order.length; last++)
      for (const corner of [0, last - 1, last]) indices.push(order[corner]);
  }
  return indices.view();
}

function cornerDataOf(primitive: Primitive, indices: Uint32Array): CornerData {
  const [uvs, secondUvs, colors, tangents] = ['TEXCOORD_0', 'TEXCOORD_1', 'COLOR_0', 'TANGENT'].map((name, i) => {
    const accessor = primitive.getAttribute(name);
    const [size, width] = [accessor?.getElementSize() ?? 0, i < 2 ? 2 : 4];
    return accessor && size >= width - Number(name === 'COLOR_0') && size <= width
      ? atCorners(floatsOf(accessor), size, width, indices)
      : undefined;
  });
  return { uvs, secondUvs, colors, tangents };
}

function partOf(primitive: Primitive, keepsLook: boolean): MeshPart {
  const [position, normal] = ['POSITION', 'NORMAL'].map((name) => primitive.getAttribute(name));
  if (position?.getElementSize() !== 3) return { positions: new Float32Array(), indices: new Uint32Array() };
  const listed = primitive.getIndices()?.getArray();
  const count = position.getCount();
  const order = listed ? new Uint32Array(listed) : new Uint32Array(count).map((_, vertex) => vertex);
  const indices = trianglesOf(primitive.getMode(), order);
  const stray = indices.find((vertex) => vertex >= count);
  if (stray !== undefined)
    throw new InputError(
      `a triangle uses vertex ${stray}, but its mesh has ${count}, counted from 0. Export the file again.`,
    );
  return {
    positions: floatsOf(position),
    indices,
    normals: normal?.getElementSize() === 3 ? floatsOf(normal) : undefined,
    isFaceted: !normal,
    ...(keepsLook && cornerDataOf(primitive, indices)),
  };
}

// Plain arrays, because gl-matrix would otherwise work in float32.
function transformOf({
  matrix,
  rotation = [0, 0, 0, 1],
  translation = [0, 0, 0],
  scale = [1, 1, 1],
}: GLTF.INode): mat4 {
  return matrix ?? mat4.fromRotationTranslationScale([], quat.normalize([], rotation), translation, scale);
}

function instancesOf(batch: InstancedMesh | null): mat4[] {
  const [translations, rotations, scales] = ['TRANSLATION', 'ROTATION', 'SCALE'].map((name) =>
    batch?.getAttribute(name),
  );
  const count = (translations ?? rotations ?? scales)?.getCount() ?? 1;
  return Array.from({ length: Math.min(count, MOST_INSTANCES + 1) }, (_, i) =>
    transformOf({
      translation: translations?.getElement(i, []),
      rotation: rotations?.getElement(i, []),
      scale: scales?.getElement(i, []),
    }),
  );
}

/** One instance of a mesh, with the names of its node and of those above that. */
interface Use {
  readonly node?: number;
  readonly isRepeat?: boolean;
  readonly matrix: mat4;
  readonly names: readonly string[];
  readonly pose?: Pose;
}

/** Only the nearest of a node's ancestors lend it their names, so that a deep hierarchy takes no quadratic memory. */
const MOST_NODE_NAMES = 16;

/**
 * Each mesh's instances. It walks the file's own nodes, which keeps any shear and finds any
 * cycle.
 */
function usesOfMeshes(
  { nodes = [], scenes, scene = 0, meshes = [], skins = [] }: GLTF.IGLTF,
  document: Document,
): Use[][] {
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  const roots = scenes?.[scene]?.nodes ?? [...nodes.keys()].filter((index) => !children.has(index));
  const uses = meshes.map((): Use[] => (nodes.length === 0 ? [{ matrix: mat4.identity([]), names: [] }] : []));
  const pending = roots.map((index) => ({ index, outer: mat4.identity([]), above: [] as string[] }));
  const names = new Map<number, string[]>();
  const worlds = new Map<number, mat4>();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { index, outer, above } = next;
    if (worlds.has(index)) throw new InputError(`node ${index} has two parents, or is its own. Export the file again.`);
    const node = nodes[index];
    const world = mat4.multiply([], outer, transformOf(node));
    const own = typeof node.name === 'string' && node.name ? [...above, node.name].slice(-MOST_NODE_NAMES) : above;
    for (const child of node.children ?? []) pending.push({ index: child, outer: world, above: own });
    names.set(index, own);
    worlds.set(index, world);
  }
  const decoded = document.getRoot().listNodes();
  let total = 0;
  for (const [index, own] of worlds) {
    const node = nodes[index];
    if (node.mesh === undefined) continue;
    const inverses = decoded[index].getSkin()?.getInverseBindMatrices();
    const joints = skins[node.skin ?? -1]?.joints.map((joint, i) =>
      mat4.multiply([], worlds.get(joint) ?? mat4.identity([]), inverses?.getElement(i, []) ?? mat4.identity([])),
    );
    const { world, pose } = poseOf(own, joints, node.weights ?? meshes[node.mesh].weights);
    for (const [i, instance] of instancesOf(decoded[index].getExtension<InstancedMesh>(INSTANCING)).entries()) {
      const matrix = mat4.multiply([], world, instance);
      uses[node.mesh].push({ node: index, isRepeat: i > 0, matrix, names: names.get(index) ?? [], pose });
      if (++total > MOST_INSTANCES)
        throw new InputError(`it uses its meshes more than the limit of ${MOST_INSTANCES} times. Split it.`);
    }
  }
  return uses;
}

export async function parseGltf(bytes: Buffer, readBeside: ReadBeside, keepsLook = false): Promise<MeshSource> {
  try {
    const source = openGltf(bytes, readBeside);
    const { json, partNames } = source;
    // The decoder needs no hierarchy, and would follow a cycle in one.
    const flat = { ...json, nodes: json.nodes?.map(({ children, ...node }) => node), scenes: [], scene: undefined };
    const document = await (await decoderFor(json)).readJSON({ ...source, json: flat });
    const uses = usesOfMeshes(json, document);
    const materials = keepsLook ? source.partMaterials() : [];
    const partsOf = (primitive: Primitive, mesh: number, place: number): UsedPart[] => {
      const part = partOf(primitive, keepsLook);
      const material = materials[mesh]?.[place];
      const list = [part.colors ? withVertexColors(material) : material];
      const poses = [...new Set(uses[mesh].map(({ pose }) => pose))];
      return poses.map((pose) => {
        const own = poses.length > 1 ? uses[mesh].filter((use) => use.pose === pose) : uses[mesh];
        const skin = pose?.joints && skinOf(primitive, pose.joints);
        return {
          ...(pose ? posed(part, primitive, pose) : part),
          materials: { list },
          names: { lists: [partNames[mesh][place]] },
          matrices: own.map(({ matrix }) => matrix),
          instanceNames: own.map(({ names }) => names),
          uses: own.map(({ node, isRepeat = false, matrix }) => ({
            node,
            mesh,
            primitive: place,
            isRepeat,
            indices: part.indices,
            matrixAt: skin ?? always(matrix),
          })),
        };
      });
    };
    return document
      .getRoot()
      .listMeshes()
      .flatMap((mesh, index) =>
        uses[index].length === 0
          ? []
          : mesh.listPrimitives().flatMap((primitive, place) => partsOf(primitive, index, place)),
      );
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `this is not valid glTF (${(error as Error)?.message ?? error}). Export or download it again.`,
    );
  }
}
