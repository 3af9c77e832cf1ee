/** How a noise will be used, so that its code can suit. No hint changes the values. */
export interface CodegenHints {
  /** Asks only for derivatives along the surface, which are cheaper. The derivative along the normal may be wrong. */
  readonly isOnSurface?: boolean;
  /** Asks for short code, which compiles faster. That code runs slower only where a vector's samples are far apart. */
  readonly isBrief?: boolean;
  /** Asks for no loops, so that a grid can keep each lattice point's gradient. */
  readonly isUnrolled?: boolean;
  /** Asks for code that people can read: a loop over each axis, and no care for coordinates that are not finite. */
  readonly isForShader?: boolean;
}
