/** What a render cost. */
export interface RenderStats {
  /** The wall-clock time of each phase. */
  readonly seconds: {
    /** Reading and checking the scene, its meshes and its sky, and building its materials. */
    readonly load: number;
    /** Building meshes, hierarchies and mean normals. */
    readonly geometry: number;
    /** Generating WebAssembly and compiling it. This and `geometry` are 0 if a renderer had the scene ready. */
    readonly compile: number;
    readonly trace: number;
    /** Encoding and writing files. It is 0 for an image in memory. */
    readonly write: number;
  };
  readonly cameraRays: number;
  /** The rays that BSDFs sampled. */
  readonly scatteredRays: number;
  /** The rays towards lights. */
  readonly shadowRays: number;
  /** The steps that rays took through implicit shapes, at each of which the true field was worked out. */
  readonly marchingSteps: number;
  /** The cells in which a costly field was sampled, and the steps that rays took through cells. */
  readonly sampledCells: number;
  readonly cellSteps: number;
  /** The values of a noise that were worked out while tracing. Each octave is one. */
  readonly noiseSamples: number;
  /** The size of the scene's WebAssembly. */
  readonly codeBytes: number;
}

/** @internal The stats of two frames of one scene, which was loaded once. */
export function addStats(first: RenderStats, second: RenderStats): RenderStats {
  const added = <T extends object>(a: T, b: T): T =>
    Object.fromEntries(Object.entries(a).map(([key, value]) => [key, value + b[key as keyof T]])) as T;
  const { seconds, codeBytes, ...counts } = first;
  return {
    seconds: { ...added(seconds, second.seconds), load: seconds.load },
    ...added(counts, second),
    codeBytes: Math.max(codeBytes, second.codeBytes),
  };
}
