/**
 * Whether triangles enclose a space. A wave is integrated round every triangle, and the integrals cancel along each edge
 * that two of them share. By Stokes's theorem what is left is a flux through the holes. So seams and T-junctions, which
 * leave no hole, do not count.
 */
import { finish } from '../../support/work.js';
import { type MeshPart, surveyPart } from './source.js';

/** The wave's direction, which no model's symmetry shares. */
const WAVE = [1.173, 1.619, 0.847];
/** Holes of less than this share of the area are put down to rounding. */
const MOST_OPEN = 3e-7;

export function isClosed(mesh: Pick<MeshPart, 'positions' | 'indices'>): boolean {
  const { positions, indices } = mesh;
  const { area } = finish(surveyPart(mesh));
  const size = Math.sqrt(area);
  const phaseAt = (at: number): number =>
    (WAVE[0] * positions[at] + WAVE[1] * positions[at + 1] + WAVE[2] * positions[at + 2]) / size;
  const flux = new Float64Array(6);
  for (let corner = 0; corner < indices.length; corner++) {
    const from = 3 * indices[corner];
    const to = 3 * indices[corner % 3 === 2 ? corner - 2 : corner + 1];
    const middle = (phaseAt(to) + phaseAt(from)) / 2;
    const half = phaseAt(to) - middle;
    const sinc = half === 0 ? 1 : Math.sin(half) / half;
    const cosine = Math.cos(middle) * sinc;
    const sine = Math.sin(middle) * sinc;
    for (let axis = 0; axis < 3; axis++) {
      flux[axis] += (positions[to + axis] - positions[from + axis]) * cosine;
      flux[3 + axis] += (positions[to + axis] - positions[from + axis]) * sine;
    }
  }
  return Math.hypot(...flux) <= MOST_OPEN * size;
}
