const PERLIN = { hash: 'nested', gradients: 'random', falloff: 'cubic', kernel: 'separable' } as const;
const XOR = { hash: 'xor', gradients: 'even', falloff: 'quintic', kernel: 'separable' } as const;
const WIDE = { ...XOR, falloff: 'wide', kernel: 'radial' } as const;
const SPLINE = { hash: 'grid', gradients: 'value', falloff: 'bspline', kernel: 'separable' } as const;

/** That of Perlin's noise, so that amplitudes written for it carry over. */
const PERLIN_DEVIATION = 0.27;
const EVEN = { ...WIDE, projection: 'full', even: true, deviation: PERLIN_DEVIATION } as const;

/** Users rely on each preset's values for each seed, so these parts never change. */
export const PRESETS = {
  surface: {
    summary: 'Projected along the mean normal, so it stays whole across edges and bumps',
    parts: {
      lattice: 'centered',
      hash: 'mix',
      gradients: 'bits',
      falloff: 'quartic',
      kernel: 'radial',
      projection: 'mean',
      even: true,
      stagger: true,
      deviation: PERLIN_DEVIATION,
    },
  },
  'projected-even': {
    summary: 'Projected, with the same contrast on every plane and no repeat',
    parts: { ...EVEN, hash: 'mix' },
  },
  projected: {
    summary: 'Band-limited on any surface, as in "Better Gradient Noise"',
    parts: { ...WIDE, projection: 'full' },
  },
  'projected-half': {
    summary: 'Projected from an eighth of the lattice points, for speed',
    parts: { ...WIDE, projection: 'half' },
  },
  'projected-stabilized': {
    summary: 'Projected from stabilised gradients, for the least low frequency',
    parts: { ...EVEN, hash: 'grid', table: 'stabilized' },
  },
  improved: { summary: "Perlin's 2002 noise", parts: { ...XOR, hash: 'nested', gradients: 'edges' } },
  'perlin-1985': { summary: "Perlin's first noise, with random gradients and cubic blending", parts: PERLIN },
  'perlin-relaxed': {
    summary: 'The same, with gradients pushed apart until they are even',
    parts: { ...PERLIN, gradients: 'relaxed' },
  },
  xor: { summary: 'Solid, without the streaks that the nested hash leaves in the spectrum', parts: XOR },
  wide: { summary: 'Solid and smooth, and not pinned to 0 on the lattice', parts: WIDE },
  value: { summary: 'Blended random values, which are blotchy', parts: { ...XOR, gradients: 'value' } },
  jittered: { summary: 'Surflets moved off the lattice, which hides its grid', parts: { ...XOR, jitter: 1 } },
  simplex: {
    summary: 'Surflets at the corners of triangles or tetrahedra, with no square grid',
    parts: { ...XOR, lattice: 'simplex', falloff: 'cubic', kernel: 'radial' },
  },
  'two-level': {
    summary: "Perlin's small stored volume for pixel shaders, turned by itself to hide its repeat",
    parts: { family: 'two-level' },
  },
  stabilized: {
    summary: 'A spline through an even, uncorrelated, band-limited table',
    parts: { ...SPLINE, table: 'stabilized' },
  },
  wavelet: { summary: "Cook and DeRose's noise, band-limited as a solid", parts: { ...SPLINE, table: 'wavelet' } },
  'wavelet-projected': {
    summary: 'The same, with their projection along the normal',
    parts: { ...SPLINE, table: 'wavelet', projection: 'full' },
  },
  gabor: {
    summary: 'Scattered wave packets, in every direction or along one',
    parts: { family: 'gabor', deviation: PERLIN_DEVIATION },
  },
  cellular: {
    summary: "Worley's distance to the nearest of scattered points",
    parts: { family: 'cellular', jitter: 1 },
  },
  voronoise: {
    summary: "Quilez's blend between flat cells and value noise",
    parts: { family: 'voronoise', jitter: 1 },
  },
} as const;

export type PresetName = keyof typeof PRESETS;

/** What a recipe that names no preset starts from, anywhere but in a scene of version 2. */
export const DEFAULT_PRESET: PresetName = 'projected-even';
