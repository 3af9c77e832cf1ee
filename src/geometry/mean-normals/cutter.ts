/** Cuts triangles into patches. */
import type { Triangles } from '../mesh/mesh.js';
import { crossOf } from '../mesh/source.js';
import type { Patches } from './patches.js';

export function squaredEdge(positions: Triangles['positions'], from: number, to: number): number {
  const x = positions[3 * to] - positions[3 * from];
  const y = positions[3 * to + 1] - positions[3 * from + 1];
  const z = positions[3 * to + 2] - positions[3 * from + 2];
  return x * x + y * y + z * z;
}

/** Cuts a mesh's triangles into patches that are no wider than `width`. */
export class Cutter {
  /** Twice the vector area of the current triangle. */
  private readonly cross = new Float64Array(3);
  /** The factor that turns `cross` into an outward vector area. */
  private readonly outward: number;

  constructor(
    private readonly mesh: Triangles,
    isMirrored: boolean,
    private readonly width: number,
    private readonly patches: Patches,
  ) {
    this.outward = isMirrored ? -0.5 : 0.5;
  }

  cut(triangle: number): void {
    const { mesh, cross, outward } = this;
    const { positions, indices } = mesh;
    crossOf(mesh, triangle, cross);
    const area = Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]) / 2;
    if (!(area > 0)) return;
    const a = indices[3 * triangle];
    const b = indices[3 * triangle + 1];
    const c = indices[3 * triangle + 2];
    const ab = squaredEdge(positions, a, b);
    const bc = squaredEdge(positions, b, c);
    const ca = squaredEdge(positions, c, a);
    const longest = Math.max(ab, bc, ca);
    if (longest <= this.width * this.width) {
      this.patches.add(
        (positions[3 * a] + positions[3 * b] + positions[3 * c]) / 3,
        (positions[3 * a + 1] + positions[3 * b + 1] + positions[3 * c + 1]) / 3,
        (positions[3 * a + 2] + positions[3 * b + 2] + positions[3 * c + 2]) / 3,
        cross[0] * outward,
        cross[1] * outward,
        cross[2] * outward,
        area,
      );
    } else if (longest === ab) this.cutInStrips(a, b, c);
    else if (longest === bc) this.cutInStrips(b, c, a);
    else this.cutInStrips(c, a, b);
  }

  /**
   * Cuts a triangle into strips perpendicular to its longest edge, from `start` to `end`, so a sliver's cost follows
   * its length.
   */
  private cutInStrips(start: number, end: number, apex: number): void {
    const { mesh, cross, outward, width, patches } = this;
    const { positions } = mesh;
    const area = Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]) / 2;
    const base = Math.sqrt(squaredEdge(positions, start, end));
    // The foot of the apex's altitude, as a fraction of the base.
    const foot = 0.5 + (squaredEdge(positions, start, apex) - squaredEdge(positions, end, apex)) / (2 * base * base);
    const strips = Math.ceil(base / width);
    for (let strip = 0; strip < strips; strip++) {
      const along = (strip + 0.5) / strips;
      const height = along < foot ? along / foot : (1 - along) / (1 - foot);
      const rows = Math.ceil((2 * height * area) / (base * width));
      const share = (2 * height) / (strips * rows);
      for (let row = 0; row < rows; row++) {
        // The barycentric coordinates of the patch's centre.
        const ofApex = (height * (row + 0.5)) / rows;
        const ofEnd = along - ofApex * foot;
        const ofStart = 1 - ofEnd - ofApex;
        patches.add(
          ofStart * positions[3 * start] + ofEnd * positions[3 * end] + ofApex * positions[3 * apex],
          ofStart * positions[3 * start + 1] + ofEnd * positions[3 * end + 1] + ofApex * positions[3 * apex + 1],
          ofStart * positions[3 * start + 2] + ofEnd * positions[3 * end + 2] + ofApex * positions[3 * apex + 2],
          cross[0] * outward * share,
          cross[1] * outward * share,
          cross[2] * outward * share,
          area * share,
        );
      }
    }
  }
}
