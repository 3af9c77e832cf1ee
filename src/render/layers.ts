/** The channels of each layer that a pixel can record besides radiance, as the mean of a value that each sample has. */
const TRACED_SIZES = {
  /** The share of its rays that hit. */
  coverage: 1,
  albedo: 3,
  normal: 3,
  depth: 1,
  /** The denoiser's features, which `guides.ts` describes. */
  glow: 3,
  guideAlbedo: 3,
  guideNormal: 3,
  guideDepth: 1,
  /** The share of its rays that a medium stops and no surface would, or the shadow on a catcher. The denoiser filters that part of alpha. */
  haze: 1,
  /** The object or part that it sees. This one is voted on, and not averaged. */
  id: 1,
} as const;

/** These are worked out from all of a pixel's samples. */
const DERIVED_SIZES = {
  /** The variance of each channel's mean, as the samples' spread gives it, and then of all three, as two halves give it. */
  variance: 4,
  /** How many samples it took. */
  samples: 1,
} as const;

export const LAYER_SIZES = { ...TRACED_SIZES, ...DERIVED_SIZES };
export type LayerName = keyof typeof LAYER_SIZES;
export type TracedLayer = keyof typeof TRACED_SIZES;

export const isTraced = (name: LayerName): name is TracedLayer => name in TRACED_SIZES;

export const DENOISING_LAYERS = ['glow', 'guideAlbedo', 'guideNormal', 'guideDepth', 'variance'] as const;
/** The denoiser divides light by the albedo plus this, which stands for the gloss on a dark surface. */
export const ALBEDO_OFFSET = 0.04;
