/**
 * Whether triangles enclose a space. A wave is integrated round every triangle, and the integrals cancel along each edge
 * that two of them share. By Stokes's theorem what is left is a flux through the holes. So seams and T-junctions, which
 * leave no hole, do not count.
 */
import { finish } from '../../support/work.js';
import type { Triangles } from './mesh.js';
import { nextCorner } from './normals.js';
import { surveyPart } from './source.js';

/** The wave's direction, which no model's symmetry shares. */
const WAVE = [1.173, 1.619, 0.847];
/** An openness under this is put down to rounding. */
export const MOST_OPEN = 3e-7;
/** The numbers in a flux: a real and an imaginary vector. */
export const FLUX_NUMBERS = 6;

/** Adds an edge's integral to the flux at `first`, for a surface of this `area`. The flux's length is about twice the holes' share of it. */
export function addFlux(
  fluxes: Float64Array,
  first: number,
  positions: Triangles['positions'],
  [from, to]: readonly number[],
  area: number,
): void {
  const size = Math.sqrt(area);
  const phaseAt = (at: number): number =>
    (WAVE[0] * positions[at] + WAVE[1] * positions[at + 1] + WAVE[2] * positions[at + 2]) / size;
  const middle = (phaseAt(3 * to) + phaseAt(3 * from)) / 2;
  const half = phaseAt(3 * to) - middle;
  const weight = (half === 0 ? 1 : Math.sin(half) / half) / size;
  const cosine = Math.cos(middle) * weight;
  const sine = Math.sin(middle) * weight;
  for (let axis = 0; axis < 3; axis++) {
    const step = positions[3 * to + axis] - positions[3 * from + axis];
    fluxes[first + axis] += step * cosine;
    fluxes[first + 3 + axis] += step * sine;
  }
}

export function isClosed(mesh: Triangles): boolean {
  const { positions, indices } = mesh;
  const { area } = finish(surveyPart(mesh));
  const flux = new Float64Array(FLUX_NUMBERS);
  for (let corner = 0; corner < indices.length; corner++)
    addFlux(flux, 0, positions, [indices[corner], indices[nextCorner(corner)]], area);
  return Math.hypot(...flux) <= MOST_OPEN;
}
