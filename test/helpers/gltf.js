import { Document, Logger, NodeIO } from '@gltf-transform/core';
import { EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer';

/** Cuts convex faces into fans. */
export const trianglesOf = (faces) =>
  faces.flatMap((face) => face.slice(2).flatMap((corner, i) => [face[0], face[i + 1], corner]));

export async function glbOf({ points, faces }, arrange) {
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', Float32Array.from(points.flat())))
    .setIndices(accessor('SCALAR', Uint16Array.from(trianglesOf(faces))));
  const [mesh, scene] = [document.createMesh().addPrimitive(primitive), document.createScene()];
  const node = (parent = scene) => {
    const child = document.createNode().setMesh(mesh);
    parent.addChild(child);
    return child;
  };
  arrange({ document, node, accessor, primitive });
  await MeshoptEncoder.ready;
  const writer = new NodeIO().registerExtensions([
    KHRDracoMeshCompression,
    EXTMeshoptCompression,
    EXTMeshGPUInstancing,
  ]);
  return writer
    .registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule(), 'meshopt.encoder': MeshoptEncoder })
    .writeBinary(document);
}
