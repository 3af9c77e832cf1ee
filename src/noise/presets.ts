const XOR = { hash: 'xor', gradients: 'even', falloff: 'quintic', kernel: 'separable', projection: 'none' } as const;
const WIDE = { ...XOR, falloff: 'wide', kernel: 'radial' } as const;

/** That of Perlin's noise, so that amplitudes written for it carry over. */
const PERLIN_DEVIATION = 0.27;

/** Users rely on each preset's values for each seed, so these parts never change. */
export const PRESETS = {
  improved: {
    summary: "Perlin's 2002 noise. Solid, and the fastest",
    parts: { ...XOR, hash: 'nested', gradients: 'edges' },
  },
  xor: { summary: 'Solid, without the streaks that the nested hash leaves in the spectrum', parts: XOR },
  wide: { summary: 'Solid and smooth, and not pinned to 0 on the lattice', parts: WIDE },
  projected: {
    summary: 'Band-limited on any surface, as in "Better Gradient Noise"',
    parts: { ...WIDE, projection: 'full' },
  },
  'projected-half': {
    summary: 'Projected from an eighth of the lattice points, for speed',
    parts: { ...WIDE, projection: 'half' },
  },
  'projected-even': {
    summary: 'Projected, with the same contrast on every plane and no repeat',
    parts: { ...WIDE, hash: 'mix', projection: 'full', even: true, deviation: PERLIN_DEVIATION },
  },
} as const;

export type PresetName = keyof typeof PRESETS;

export const DEFAULT_PRESET: PresetName = 'projected-even';
