/** The named recipes. */
const PERLIN = { hash: 'nested', gradients: 'random', falloff: 'cubic', kernel: 'separable' } as const;
const XOR = { hash: 'xor', gradients: 'even', falloff: 'quintic', kernel: 'separable' } as const;
const WIDE = { ...XOR, falloff: 'wide', kernel: 'radial' } as const;
const SPLINE = { hash: 'grid', gradients: 'value', falloff: 'bspline', kernel: 'separable' } as const;

/** The standard deviation of Perlin's noise. Other presets take it, so that amplitudes written for it carry over. */
const PERLIN_DEVIATION = 0.27;
const EVEN = { ...WIDE, projection: 'full', even: true, deviation: PERLIN_DEVIATION } as const;

const preset = <const Parts>(summary: string, parts: Parts): { summary: string; parts: Parts } => ({ summary, parts });

/** Users rely on each preset's values for each seed, so these parts never change. */
export const PRESETS = {
  surface: preset('Projected along the mean normal, so it stays whole across edges and bumps', {
    lattice: 'centered',
    hash: 'mix',
    gradients: 'bits',
    falloff: 'quartic',
    kernel: 'radial',
    projection: 'mean',
    even: true,
    stagger: true,
    deviation: PERLIN_DEVIATION,
  }),
  'projected-even': preset('Projected, with the same contrast on every plane and no repeat', { ...EVEN, hash: 'mix' }),
  projected: preset('Band-limited on any surface, as in "Better Gradient Noise"', { ...WIDE, projection: 'full' }),
  'projected-half': preset('Projected from an eighth of the lattice points, for speed', {
    ...WIDE,
    projection: 'half',
  }),
  'projected-stabilized': preset('Projected from stabilised gradients, for the least low frequency', {
    ...EVEN,
    hash: 'grid',
    table: 'stabilized',
  }),
  improved: preset("Perlin's 2002 noise", { ...XOR, hash: 'nested', gradients: 'edges' }),
  'perlin-1985': preset("Perlin's first noise, with random gradients and cubic blending", PERLIN),
  'perlin-relaxed': preset('The same, with gradients pushed apart until they are even', {
    ...PERLIN,
    gradients: 'relaxed',
  }),
  xor: preset('Solid, without the streaks that the nested hash leaves in the spectrum', XOR),
  wide: preset('Solid and smooth, and not pinned to 0 on the lattice', WIDE),
  value: preset('Blended random values, which are blotchy', { ...XOR, gradients: 'value' }),
  jittered: preset('Surflets moved off the lattice, which hides its grid', { ...XOR, jitter: 1 }),
  simplex: preset('Surflets at the corners of triangles or tetrahedra, with no square grid', {
    ...XOR,
    lattice: 'simplex',
    falloff: 'cubic',
    kernel: 'radial',
  }),
  'two-level': preset("Perlin's small stored volume for pixel shaders, turned by itself to hide its repeat", {
    family: 'two-level',
  }),
  stabilized: preset('A spline through an even, uncorrelated, band-limited table', { ...SPLINE, table: 'stabilized' }),
  wavelet: preset("Cook and DeRose's noise, band-limited as a solid", { ...SPLINE, table: 'wavelet' }),
  'wavelet-projected': preset('The same, with their projection along the normal', {
    ...SPLINE,
    table: 'wavelet',
    projection: 'full',
  }),
  gabor: preset('Scattered wave packets, in every direction or along one', {
    family: 'gabor',
    deviation: PERLIN_DEVIATION,
  }),
  cellular: preset("Worley's distance to the nearest of scattered points", { family: 'cellular', jitter: 1 }),
  voronoise: preset("Quilez's blend between flat cells and value noise", { family: 'voronoise', jitter: 1 }),
} as const;

export type PresetName = keyof typeof PRESETS;

/** The preset of a recipe that names none. */
export const DEFAULT_PRESET: PresetName = 'surface';
