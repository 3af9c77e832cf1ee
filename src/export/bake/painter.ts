/** Compiles the pieces' materials into one kernel, and bakes their maps with it on a pool of threads. */

import { compileWasm } from '../../field/backend/wasm/module.js';
import type { Arena } from '../../field/kernel/arena.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Numbers, RecordLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import type { Kinds } from '../../field/kernel/signature.js';
import { PICTURES } from '../../io/mesh/write-gltf-material.js';
import { hasOpacity } from '../../material/material.js';
import type { Threads } from '../../run/schedule/threads.js';
import { unlessAborted } from '../../support/abort.js';
import type { Work } from '../../support/work.js';
import { radiusInWorld } from './coarse-meshes.js';
import { mapsPaintedFor, materialsIn } from './needs.js';
import type { Piece } from './pieces.js';
import { reachOf, worldOf } from './pieces.js';
import { defineBakeTile } from './texels/kernel.js';
import type { TexelLayout } from './texels/layout.js';
import { OVERREACH, TRIANGLE, texelLayoutFor, VERTEX } from './texels/layout.js';
import type { MapName } from './texels/tiles.js';
import { type Maps, TILE_SIDE } from './texels/tiles.js';
import { type Folded, folded } from './uv-squares.js';
import type { Vertices } from './vertices.js';

const WORKER = 'dist/export/bake/texels/worker-entry.cjs';

export interface MappedPiece extends Piece {
  readonly vertices: Vertices;
}

const PROGRESS_MILLISECONDS = 100;
const RECORDS_AT_ONCE = 4096;

function blankMaps(pieces: readonly Piece[], side: number): Maps {
  const counts = { ...PICTURES, color: pieces.flatMap(materialsIn).some(hasOpacity) ? 4 : 3, veil: 1, coatings: 1 };
  const blank = (name: MapName): Uint8Array | Float32Array => {
    const List = name === 'emission' || name === 'coatings' ? Float32Array : Uint8Array;
    return new List(new SharedArrayBuffer(List.BYTES_PER_ELEMENT * counts[name] * side * side) as never);
  };
  const maps = Object.fromEntries(mapsPaintedFor(pieces).map((name) => [name, blank(name)]));
  return { ...maps, isPainted: new Uint8Array(new SharedArrayBuffer(side * side)) } as Maps;
}

/** Visits each triangle with each tile that it may touch. */
function forEachSpan({ uvs, indices }: Folded, side: number, visit: (triangle: number, tile: number) => void): void {
  const across = Math.ceil(side / TILE_SIDE);
  const tileAt = (first: number, axis: number, sign: number): number => {
    const extreme =
      sign *
      Math.max(
        sign * uvs[2 * indices[first] + axis],
        sign * uvs[2 * indices[first + 1] + axis],
        sign * uvs[2 * indices[first + 2] + axis],
      );
    return Math.min(across - 1, Math.max(0, Math.floor((extreme * side + sign * OVERREACH) / TILE_SIDE)));
  };
  for (let first = 0; first < indices.length; first += 3) {
    const [left, right, bottom] = [tileAt(first, 0, -1), tileAt(first, 0, 1), tileAt(first, 1, 1)];
    for (let row = tileAt(first, 1, -1); row <= bottom; row++)
      for (let column = left; column <= right; column++) visit(first / 3, row * across + column);
  }
}

/** Places many records, a few at a time so that they are never all objects at once. They still lie end to end. */
function placeEach<K extends Kinds>(
  layout: RecordLayout<K>,
  arena: Arena,
  count: number,
  recordAt: (index: number) => Numbers<K>,
): number {
  const batches = Array.from({ length: Math.ceil(count / RECORDS_AT_ONCE) }, (_, batch) => batch * RECORDS_AT_ONCE);
  const recordsFrom = (first: number): Numbers<K>[] =>
    Array.from({ length: Math.min(RECORDS_AT_ONCE, count - first) }, (_, i) => recordAt(first + i));
  return batches.map((first) => layout.place(arena, recordsFrom(first)))[0];
}

export class Painter {
  private readonly scratches: number[] = [];

  /** `numbers` has that of each piece's object in the kernel's world. */
  private constructor(
    private readonly program: Program,
    private readonly numbers: ReadonlyMap<Piece, number>,
    private readonly layout: TexelLayout,
    private readonly kernel: { readonly module: WebAssembly.Module; readonly sumsOffset: number },
  ) {}

  /** `program` already has the pieces' geometry. */
  static *build(program: Program, pieces: readonly Piece[], hasOcclusion: boolean): Work<Painter> {
    const { numbers, materials, ...surroundings } = yield* worldOf(program, pieces, hasOcclusion);
    const layout = texelLayoutFor(mapsPaintedFor(pieces));
    const { procedure, sumsOffset } = defineBakeTile({
      program,
      layout,
      ...surroundings,
      hasApproximations: pieces.some(({ isApproximate }) => isApproximate),
      hasOpacity: materials.some(hasOpacity),
      hasOcclusion,
    });
    return new Painter(program, numbers, layout, {
      module: compileWasm(program, [procedure]),
      sumsOffset,
    });
  }

  /** Bakes pieces that share one square. `faults` counts the texels in which an expression was NaN or infinite. */
  async paint(
    pieces: readonly MappedPiece[],
    side: number,
    pool: Threads,
    signal: AbortSignal,
    onFraction: (fraction: number) => void,
  ): Promise<{ maps: Maps; faults: number }> {
    const { arena, scratchBytes } = this.program;
    const lists = this.listTiles(pieces, side);
    const maps = blankMaps(pieces, side);
    const [turns, faults] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(WORD_BYTES)));
    const { scratches } = this;
    while (scratches.length < pool.threads) scratches.push(arena.allocate(scratchBytes));
    const { floats, sums, channels } = this.layout;
    const texel = { floats, weight: sums.weight, normal: sums.normal };
    const task = { ...this.kernel, texel, channels, memory: arena.memory, side, maps, lists, turns, faults };
    const timer = setInterval(
      () => onFraction(Math.min(1, Atomics.load(turns, 0) / lists.length)),
      PROGRESS_MILLISECONDS,
    );
    await unlessAborted(
      pool.runAll(
        WORKER,
        scratches.map((scratch) => ({ ...task, scratch })),
      ),
      signal,
    ).finally(() => {
      clearInterval(timer);
      Atomics.store(turns, 0, lists.length);
    });
    return { maps, faults: faults[0] };
  }

  /** The address of each tile's list of triangles, and then of the end. */
  private listTiles(pieces: readonly MappedPiece[], side: number): Int32Array {
    const { arena } = this.program;
    const ends = new Int32Array(Math.ceil(side / TILE_SIDE) ** 2 + 1);
    const layouts = pieces.map(({ vertices }) => folded(vertices.uvs, vertices.indices));
    for (const layout of layouts) forEachSpan(layout, side, (_, tile) => ends[tile]++);
    for (let tile = 1; tile < ends.length; tile++) ends[tile] += ends[tile - 1];
    const entries = new Int32Array(ends[ends.length - 1]);
    for (const [i, piece] of pieces.entries()) {
      const first = this.placeTriangles(piece, layouts[i]);
      forEachSpan(layouts[i], side, (triangle, tile) => {
        entries[--ends[tile]] = first + triangle * TRIANGLE.bytes;
      });
    }
    const address = arena.place(entries);
    return ends.map((start) => address + start * WORD_BYTES);
  }

  private placeTriangles(piece: MappedPiece, { uvs, indices, oldVertex, oldTriangle }: Folded): number {
    const { arena } = this.program;
    const { mesh, isApproximate, instances, vertices, sources, coatings } = piece;
    const { positions, normals, tangents } = vertices;
    const firstVertex = placeEach(VERTEX, arena, uvs.length / 2, (vertex) => {
      const i = oldVertex(vertex);
      return {
        position: [positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]],
        normal: [normals[3 * i], normals[3 * i + 1], normals[3 * i + 2]],
        tangent: [tangents[4 * i], tangents[4 * i + 1], tangents[4 * i + 2]],
        handedness: tangents[4 * i + 3],
        u: uvs[2 * vertex],
        v: uvs[2 * vertex + 1],
      };
    });
    const size = radiusInWorld(instances[0]);
    const reach = isApproximate ? reachOf(piece) : 0;
    const number = this.numbers.get(piece) as number;
    return placeEach(TRIANGLE, arena, indices.length / 3, (triangle) => ({
      first: firstVertex + indices[3 * triangle] * VERTEX.bytes,
      second: firstVertex + indices[3 * triangle + 1] * VERTEX.bytes,
      third: firstVertex + indices[3 * triangle + 2] * VERTEX.bytes,
      object: number + (isApproximate ? 0 : (mesh.labels?.[oldTriangle(triangle)] ?? 0)),
      primitiveId: sources?.[oldTriangle(triangle)] ?? oldTriangle(triangle),
      coating: coatings[mesh.labels?.[oldTriangle(triangle)] ?? 0].number,
      reach,
      size,
    }));
  }
}
