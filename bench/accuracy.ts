/** That speed is not bought with variance or bias. */
import { type Contest, type Reading, ratio } from './contest.js';
import { pixelsOf, rmsDifference } from './pixels.js';
import { cycles, missingBlender, renderPeerScene } from './processes.js';

const WIDTH = 960;
/** Its own error is a quarter of that being measured or less, and so adds 3% at most. */
const CONVERGED_SAMPLES = 512;
/** As left, top, width and height in the blob scene. */
const REGIONS = { sphere: [380, 170, 200, 200], floor: [40, 400, 200, 100], shadow: [680, 370, 60, 30] };

function errorOf(name: string, render: (output: string, samples: number, seed: number) => void): Reading {
  const plain = `${name}.exr`;
  const converged = `${name}-converged.exr`;
  render(plain, 32, 0);
  render(converged, CONVERGED_SAMPLES, 1);
  return { rmse: rmsDifference(pixelsOf(plain), pixelsOf(converged)) };
}

function meansOf(output: string, render: (output: string) => void): Reading {
  render(output);
  const pixels = pixelsOf(output);
  const meanIn = ([left, top, width, height]: number[]): number => {
    let total = 0;
    for (let y = top; y < top + height; y++)
      for (let x = left; x < left + width; x++) total += pixels[3 * (y * WIDTH + x)];
    return total / (width * height);
  };
  return Object.fromEntries(Object.entries(REGIONS).map(([name, region]) => [name, meanIn(region)]));
}

const WITHOUT_NOISE = ['--set', 'objects.1.displace=0', '--set', 'objects.1.material.color=0.5'];

export const ACCURACY: readonly Contest[] = [
  {
    name: 'agreement',
    missing: missingBlender,
    runsOnce: true,
    sides: {
      Cycles: () => meansOf('plain-cycles.exr', (output) => cycles(output, 32, 0, 'plain')),
      Surflet: () => meansOf('plain-surflet.exr', (output) => renderPeerScene('blob', output, ...WITHOUT_NOISE)),
    },
    figures: Object.keys(REGIONS).map((region) => ({
      label: `gap from Cycles' radiance on the ${region}`,
      unit: '%',
      of: (theirs, ours) => 100 * Math.abs(ours[region] / theirs[region] - 1),
      atMost: 2,
    })),
  },
  {
    name: 'variance',
    missing: missingBlender,
    runsOnce: true,
    sides: {
      Cycles: () => errorOf('blob-cycles', cycles),
      Surflet: () =>
        errorOf('blob-surflet', (output, samples, seed) =>
          renderPeerScene('blob', output, '--samples', samples, '--seed', seed),
        ),
    },
    figures: [ratio("our error over Cycles', each against its own converged image", 'rmse')],
  },
];
