/** The channels of each layer that a pixel can record besides radiance. `coverage` is the share of its rays that hit. */
export const LAYER_SIZES = { coverage: 1, albedo: 3, normal: 3, depth: 1 } as const;
export type LayerName = keyof typeof LAYER_SIZES;
