/** The parts of each preset. Their summaries are in `presets.ts`, which `surflet/noise` has no need to carry. */
const PERLIN = { hash: 'nested', gradients: 'random', falloff: 'cubic', kernel: 'separable' } as const;
const XOR = { hash: 'xor', gradients: 'even', falloff: 'quintic', kernel: 'separable' } as const;
const WIDE = { ...XOR, falloff: 'wide', kernel: 'radial' } as const;
const SPLINE = { hash: 'grid', gradients: 'value', falloff: 'bspline', kernel: 'separable' } as const;

/** The standard deviation of Perlin's noise. Other presets take it, so that amplitudes written for it carry over. */
const PERLIN_DEVIATION = 0.27;
const EVEN = { ...WIDE, projection: 'full', even: true, deviation: PERLIN_DEVIATION } as const;

/** Users rely on each preset's values for each seed, so these parts never change. */
export const PRESET_PARTS = {
  surface: {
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
  'projected-even': { ...EVEN, hash: 'mix' },
  projected: { ...WIDE, projection: 'full' },
  'projected-half': { ...WIDE, projection: 'half' },
  'projected-stabilized': { ...EVEN, hash: 'grid', table: 'stabilized' },
  improved: { ...XOR, hash: 'nested', gradients: 'edges' },
  'perlin-1985': PERLIN,
  'perlin-relaxed': { ...PERLIN, gradients: 'relaxed' },
  xor: XOR,
  wide: WIDE,
  value: { ...XOR, gradients: 'value' },
  jittered: { ...XOR, jitter: 1 },
  simplex: { ...XOR, lattice: 'simplex', falloff: 'cubic', kernel: 'radial' },
  'two-level': { family: 'two-level' },
  stabilized: { ...SPLINE, table: 'stabilized' },
  wavelet: { ...SPLINE, table: 'wavelet' },
  'wavelet-projected': { ...SPLINE, table: 'wavelet', projection: 'full' },
  gabor: { family: 'gabor', deviation: PERLIN_DEVIATION },
  cellular: { family: 'cellular', jitter: 1 },
  voronoise: { family: 'voronoise', jitter: 1 },
} as const;

export type PresetName = keyof typeof PRESET_PARTS;

/** The preset of a recipe that names none. */
export const DEFAULT_PRESET: PresetName = 'surface';
