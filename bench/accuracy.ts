/** That speed is not bought with variance or bias. */
import { type Contest, type Figure, type Reading, ratio } from './contest.js';
import { pixelsOf, rmsDifference } from './pixels.js';
import { cycles, cyclesOn, missingBlender, renderPeerScene } from './processes.js';

/** Its own error is a quarter of that being measured or less, and so adds 3% at most. */
const CONVERGED_SAMPLES = 512;

/** A picture's width, and some regions of it, each as left, top, width and height. */
interface Regions {
  readonly stride: number;
  readonly regions: Readonly<Record<string, number[]>>;
}
const BLOB = {
  stride: 960,
  regions: { sphere: [380, 170, 200, 200], floor: [40, 400, 200, 100], shadow: [680, 370, 60, 30] },
};
const CLOUD = {
  stride: 640,
  regions: { cloud: [230, 90, 180, 180], 'lit side': [240, 90, 70, 70], 'dark side': [330, 190, 70, 70] },
};

function errorOf(name: string, render: (output: string, samples: number, seed: number) => void): Reading {
  const plain = `${name}.exr`;
  const converged = `${name}-converged.exr`;
  render(plain, 32, 0);
  render(converged, CONVERGED_SAMPLES, 1);
  return { rmse: rmsDifference(pixelsOf(plain), pixelsOf(converged)) };
}

function meansOf({ stride, regions }: Regions, output: string, render: (output: string) => void): Reading {
  render(output);
  const pixels = pixelsOf(output);
  const meanIn = ([left, top, width, height]: number[]): number => {
    let total = 0;
    for (let y = top; y < top + height; y++)
      for (let x = left; x < left + width; x++) total += pixels[3 * (y * stride + x)];
    return total / (width * height);
  };
  return Object.fromEntries(Object.entries(regions).map(([name, region]) => [name, meanIn(region)]));
}

const gapsIn = ({ regions }: Regions, atMost: number): Figure[] =>
  Object.keys(regions).map((region) => ({
    label: `gap from Cycles' radiance on the ${region}`,
    unit: '%',
    of: (theirs, ours) => 100 * Math.abs(ours[region] / theirs[region] - 1),
    atMost,
  }));

const WITHOUT_NOISE = ['--set', 'objects.1.displace=0', '--set', 'objects.1.material.color=0.5'];

export const ACCURACY: readonly Contest[] = [
  {
    name: 'agreement',
    missing: missingBlender,
    runsOnce: true,
    sides: {
      Cycles: () => meansOf(BLOB, 'plain-cycles.exr', (output) => cycles(output, 32, 0, 'plain')),
      Surflet: () => meansOf(BLOB, 'plain-surflet.exr', (output) => renderPeerScene('blob', output, ...WITHOUT_NOISE)),
    },
    figures: gapsIn(BLOB, 2),
  },
  {
    name: 'agreement/cloud',
    missing: missingBlender,
    runsOnce: true,
    sides: {
      Cycles: () => meansOf(CLOUD, 'waves-cycles.exr', (output) => cyclesOn('cloud', output, 8, 0, 'waves')),
      Surflet: () =>
        meansOf(CLOUD, 'waves-surflet.exr', (output) => renderPeerScene('cloud', output, '--set', 'let.billows=waves')),
    },
    figures: gapsIn(CLOUD, 3),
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
