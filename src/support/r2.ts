/** Martin Roberts's R2 low-discrepancy sequence, whose steps are inverse powers of the plastic number. */
export const R2_STEPS: readonly number[] = [0.7548776662466927, 0.5698402909980532];

/** A fraction for each pixel. They are evenly spread over any patch, which suits dithering. */
export function ditherAt(x: number, y: number): number {
  const phase = R2_STEPS[0] * x + R2_STEPS[1] * y;
  return phase - Math.floor(phase);
}
