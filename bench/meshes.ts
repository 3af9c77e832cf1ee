/** Large mesh files to load. */
import { closeSync, existsSync, openSync, renameSync, writeSync } from 'node:fs';

const FACE_BYTES = 13;

/** A rippled torus of about `triangles` triangles, as a binary PLY. An earlier file is kept. */
export function torusPly(file: string, triangles: number): string {
  if (existsSync(file)) return file;
  const rings = Math.round(Math.sqrt(triangles));
  const sides = Math.round(triangles / 2 / rings);
  const output = openSync(`${file}.part`, 'w');
  const header = [
    ...['ply', 'format binary_little_endian 1.0', `element vertex ${rings * sides}`],
    ...['x', 'y', 'z'].map((axis) => `property float ${axis}`),
    ...[`element face ${2 * rings * sides}`, 'property list uchar int vertex_indices', 'end_header', ''],
  ];
  writeSync(output, header.join('\n'));
  for (let ring = 0; ring < rings; ring++) {
    const points = new Float32Array(3 * sides);
    for (let side = 0; side < sides; side++) {
      const around = (2 * Math.PI * ring) / rings;
      const across = (2 * Math.PI * side) / sides;
      const tube = 0.3 + 0.02 * Math.sin(23 * around) * Math.sin(11 * across);
      const reach = 0.7 + tube * Math.cos(across);
      points.set([reach * Math.cos(around), tube * Math.sin(across), reach * Math.sin(around)], 3 * side);
    }
    writeSync(output, points);
  }
  const vertex = (ring: number, side: number): number => (ring % rings) * sides + (side % sides);
  for (let ring = 0; ring < rings; ring++) {
    const faces = Buffer.alloc(2 * sides * FACE_BYTES, 3);
    for (let side = 0; side < sides; side++) {
      const [a, b, c, d] = [0, 1, 3, 2].map((corner) => vertex(ring + (corner >> 1), side + (corner & 1)));
      for (const [i, index] of [a, b, c, a, c, d].entries()) {
        faces.writeInt32LE(index, (2 * side + Math.floor(i / 3)) * FACE_BYTES + 1 + 4 * (i % 3));
      }
    }
    writeSync(output, faces);
  }
  closeSync(output);
  renameSync(`${file}.part`, file);
  return file;
}
