import { plate } from './plate.js';
import { setting, spectrum, texture } from './surflet.js';

const SIDE = 300;
const FLAT = { slice: [], sampling: ['--cells', 256, '--size', 1024, '--window', 'none'] };
const OBLIQUE = { slice: ['--normal', '1,1,1'], sampling: [] };

const PARTS = [
  ['(a) 2D, nested hash', ['xor', ...setting('dimensions=2', 'hash=nested')], FLAT],
  ['(b) 2D, xor hash', ['xor', ...setting('dimensions=2')], FLAT],
  ['(c) 2D, wide kernel', ['wide', ...setting('dimensions=2')], FLAT],
  ['(d) 3D, sliced', ['wide'], OBLIQUE],
  ['(e) 3D, projected', ['projected'], OBLIQUE],
  ['(f) projected at half resolution', ['projected-half'], OBLIQUE],
] as const;

export function betterGradientNoise(): Promise<void> {
  const slices = PARTS.map(([name, noise, { slice }]) => ({
    content: texture(...noise, ...slice, ...setting('deviation=0.3'), '--size', SIDE, '--cells', 24),
    caption: [name],
  }));
  const spectra = PARTS.map(([, noise, { sampling }]) => {
    const { picture, metrics } = spectrum(...noise, ...sampling);
    return {
      content: picture,
      caption: [
        `low leak ${(100 * Number(metrics.lowLeak)).toPrecision(2)}%, striation ${metrics.striation?.toFixed(2)}`,
      ],
    };
  });
  const title = 'After Better Gradient Noise, figure 1. The 2D spectra are of whole repeats.';
  return plate(
    'better-gradient-noise-1',
    title,
    [slices.slice(0, 3), spectra.slice(0, 3), slices.slice(3), spectra.slice(3)],
    SIDE,
  );
}
