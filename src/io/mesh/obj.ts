/** Wavefront OBJ. A material file that is missing is named in a warning, and does no other harm. */

import { atCorners } from '../../geometry/mesh/corners.js';
import { withVertexColors } from '../../geometry/mesh/file-material.js';
import { type MeshPart, NO_NORMAL, uvsAtCorners } from '../../geometry/mesh/source.js';
import { InputError } from '../../support/input-error.js';
import { fold, quote } from '../../support/names.js';
import { cutShort } from '../binary-file.js';
import { NOT_UTF8 } from '../text/text.js';
import type { ReadBeside } from './gltf-file.js';
import { Growing } from './growing.js';
import { readMtl } from './mtl.js';
import { Polygons } from './polygons.js';
import { asUtf8, Scanner } from './scanner.js';
import { linearColors } from './vertex-colors.js';

class ObjReader {
  private readonly positions = new Growing(Float64Array);
  private readonly normals = new Growing(Float32Array);
  private readonly normalIndices = new Growing(Uint32Array);
  private readonly uvs = new Growing(Float32Array);
  private readonly uvIndices = new Growing(Uint32Array);
  private readonly colors = new Growing(Float32Array);
  private readonly libraries: string[] = [];
  private readonly polygons = new Polygons();
  /** A face may name a vertex that comes later, so the highest index is checked at the end. */
  private highest = { vertex: -1, line: 0 };
  private hasCurves = false;
  /** The names in force, by their keyword. Each change starts a new list, from the corner that it has reached. */
  private readonly names = new Map<string, readonly string[]>();
  private readonly runs: { start: number; names: string[]; material?: string }[] = [{ start: 0, names: [] }];

  constructor(
    private readonly scanner: Scanner,
    private readonly keepsLook: boolean,
    private readonly readBeside?: ReadBeside,
  ) {}

  read(): MeshPart {
    const { scanner } = this;
    for (; scanner.seek(); scanner.nextLine()) {
      const keyword = scanner.word();
      if (keyword === 'v') this.readVertex();
      else if (keyword === 'vn')
        for (let axis = 0; axis < 3; axis++) this.normals.push(scanner.number("a normal's component"));
      else if (keyword === 'vt' && this.keepsLook)
        for (let axis = 0; axis < 2; axis++)
          this.uvs.push(scanner.hasMore() ? scanner.number('a texture coordinate') : 0);
      else if (keyword === 'f' || keyword === 'fo') this.readFace();
      else if (keyword === 'o' || keyword === 'g' || keyword === 'usemtl') this.readName(keyword);
      else if (keyword === 'mtllib' && this.keepsLook) this.libraries.push(scanner.rest());
      else if (keyword === 'surf') this.hasCurves = true;
    }
    const positions = this.positions.view();
    const { vertex, line } = this.highest;
    if (3 * vertex >= positions.length) {
      throw new InputError(
        `a face uses vertex ${vertex + 1}, but the file has only ${positions.length / 3}. Export it again.`,
        { line },
      );
    }
    if (this.hasCurves)
      throw new InputError('the file has free-form surfaces, which are not supported. Export it as polygons.');
    const { runs } = this;
    const ofCorner = [this.uvs.length > 0 && this.uvIndices.view(), runs.length > 1 && this.runOfEachCorner()];
    const [indices, normalIndices, ...others] = this.polygons.triangulate(
      positions,
      this.normalIndices.view(),
      ...ofCorner.filter((list) => list !== false),
    );
    const [uvIndices, runOf] = ofCorner.map((list) => (list ? others.shift() : undefined));
    const ofTriangle = runOf && new Uint32Array(indices.length / 3).map((_, triangle) => runOf[3 * triangle]);
    const names = { lists: runs.map((run) => run.names), ofTriangle };
    const hasColors = this.colors.length === positions.length;
    return {
      positions,
      indices,
      names,
      ...(hasColors && { colors: atCorners(linearColors(this.colors.view()), 3, 4, indices) }),
      ...(this.keepsLook && this.lookOf(ofTriangle, hasColors)),
      ...(uvIndices && { uvs: uvsAtCorners(this.uvs.view(), uvIndices) }),
      ...(this.normals.length > 0 && { normals: this.normals.view(), normalIndices }),
    };
  }

  /** Scanners write a colour after the coordinates. */
  private readVertex(): void {
    const { scanner } = this;
    for (let axis = 0; axis < 3; axis++) this.positions.push(scanner.number('a coordinate'));
    if (!this.keepsLook || !scanner.hasMore()) return;
    const color = scanner.rest().split(/\s+/).slice(0, 3).map(Number);
    if (color.length === 3 && color.every(Number.isFinite)) for (const part of color) this.colors.push(part);
  }

  private lookOf(ofTriangle: Uint32Array | undefined, hasColors: boolean): Pick<MeshPart, 'materials' | 'warnings'> {
    const { readBeside } = this;
    const warnings: string[] = [];
    const isUsed = this.runs.some(({ material }) => material);
    const known = new Map(
      [...new Set(isUsed ? this.libraries : [])]
        .flatMap((line) => line.split(/(?<=\.mtl)\s+/i))
        .flatMap((name) => {
          try {
            return readBeside ? [...readMtl(name, readBeside)] : [];
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
            warnings.push(`its material file ${quote(name)} ${error.reason}`);
            return [];
          }
        }),
    );
    const list = this.runs.map(
      ({ material = '' }) => known.get(fold(material)) ?? (hasColors ? withVertexColors() : undefined),
    );
    return { materials: { list, ofTriangle }, warnings };
  }

  private runOfEachCorner(): Uint32Array {
    const { runs } = this;
    const ofCorner = new Uint32Array(this.polygons.vertices.length);
    for (const [i, { start }] of runs.entries()) ofCorner.fill(i, start, runs[i + 1]?.start);
    return ofCorner;
  }

  /** A line of groups may list several, or be one name with spaces in it. */
  private readName(keyword: string): void {
    const text = this.scanner.rest();
    const start = this.polygons.vertices.length;
    this.names.set(keyword, [...new Set([text, ...(keyword === 'g' ? text.split(/\s+/) : [])])].filter(Boolean));
    if (keyword === 'o') this.names.delete('g');
    if (this.runs[this.runs.length - 1].start === start) this.runs.pop();
    this.runs.push({ start, names: [...this.names.values()].flat(), material: this.names.get('usemtl')?.[0] });
  }

  private readFace(): void {
    const { scanner } = this;
    let corners = 0;
    for (; scanner.hasMore(); corners++) {
      const vertex = this.readIndex('vertex', this.positions.length / 3);
      if (vertex > this.highest.vertex) this.highest = { vertex, line: scanner.line };
      this.polygons.vertices.push(vertex);
      const uv = scanner.slash() && !scanner.isAtBoundary ? scanner.number('a texture index') : 0;
      if (this.keepsLook) this.uvIndices.push(uv < 0 ? this.uvs.length / 2 + uv : uv - 1);
      // Exporters write 0 for no normal, and some name normals that they leave out. Both get computed ones.
      const normal = scanner.slash() && !scanner.isAtBoundary ? scanner.number("a normal's index") : 0;
      const index = normal < 0 ? this.normals.length / 3 + normal : normal - 1;
      this.normalIndices.push(index >= 0 && index < NO_NORMAL ? index : NO_NORMAL);
    }
    if (corners < 3 && scanner.isAtEnd) throw cutShort('its last face is not whole', scanner.line);
    this.polygons.endFace();
  }

  /** Reads an index. OBJ counts from 1, or backwards from the `count` read so far if the index is negative. */
  private readIndex(kind: string, count: number): number {
    const written = this.scanner.number(`a ${kind}'s index`);
    const index = written < 0 ? count + written : written - 1;
    if (index >= 0 && Number.isInteger(index)) return index;
    const rule = written < 0 ? `only ${count} come before it` : 'indices are whole numbers that start at 1';
    throw this.scanner.fault(`a face uses ${kind} ${written}, but ${rule}. Export the file again.`);
  }
}

export function parseObj(file: Buffer, keepsLook = false, readBeside?: ReadBeside): MeshPart {
  const bytes = asUtf8(file);
  // The scanner takes a zero byte for a blank, and would read the digits of unmarked UTF-16 as separate numbers.
  if (bytes.subarray(0, 2).includes(0)) throw new InputError(`${NOT_UTF8} Save it as UTF-8.`, { line: 1 });
  return new ObjReader(new Scanner(bytes, true), keepsLook, readBeside).read();
}
