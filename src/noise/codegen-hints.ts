/** What is known of how a noise will be used. None of it changes the values. */
export interface CodegenHints {
  /** Only derivatives along the surface count, which are cheaper. The one along the normal may then be wrong. */
  readonly isOnSurface?: boolean;
  /** Asks for short code, which compiles faster. It is slower only where a vector's samples are far apart. */
  readonly isBrief?: boolean;
  /** Asks for code that people can read: a loop over each axis, and no care for coordinates that are not finite. */
  readonly isForShader?: boolean;
}
