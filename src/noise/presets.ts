/** The presets as they are listed for people. */
import { PRESET_PARTS, type PresetName } from './preset-parts.js';

export { DEFAULT_PRESET, type PresetName } from './preset-parts.js';

const SUMMARIES: Record<PresetName, string> = {
  surface: 'Projected along the mean normal, so it stays whole across edges and bumps',
  'projected-even': 'Projected, with the same contrast on every plane and no repeat',
  projected: 'Band-limited on any surface, as in "Better Gradient Noise"',
  'projected-half': 'Projected from an eighth of the lattice points, for speed',
  'projected-stabilized': 'Projected from stabilised gradients, for the least low frequency',
  improved: "Perlin's 2002 noise",
  'perlin-1985': "Perlin's first noise, with random gradients and cubic blending",
  'perlin-relaxed': 'The same, with gradients pushed apart until they are even',
  xor: 'Solid, without the streaks that the nested hash leaves in the spectrum',
  wide: 'Solid and smooth, and not pinned to 0 on the lattice',
  value: 'Blended random values, which are blotchy',
  jittered: 'Surflets moved off the lattice, which hides its grid',
  simplex: 'Surflets at the corners of triangles or tetrahedra, with no square grid',
  'two-level': "Perlin's small stored volume for pixel shaders, turned by itself to hide its repeat",
  stabilized: 'A spline through an even, uncorrelated, band-limited table',
  wavelet: "Cook and DeRose's noise, band-limited as a solid",
  'wavelet-projected': 'The same, with their projection along the normal',
  gabor: 'Scattered wave packets, in every direction or along one',
  cellular: "Worley's distance to the nearest of scattered points",
  voronoise: "Quilez's blend between flat cells and value noise",
};

export const PRESETS = Object.fromEntries(
  Object.entries(PRESET_PARTS).map(([name, parts]) => [name, { summary: SUMMARIES[name as PresetName], parts }]),
) as { readonly [Name in PresetName]: { readonly summary: string; readonly parts: (typeof PRESET_PARTS)[Name] } };
