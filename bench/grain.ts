/** How soon a picture is clean: the time to equal error against Cycles, and what the denoiser gains. */
import { resolve } from 'node:path';
import { loadScene, type RenderedImage, type RenderOptions, render } from 'surflet';
import { writeChurn } from '../tools/churn.js';
import { amount, barOf, type Contest, OUTPUT, type Reading, ratio } from './contest.js';
import { pixelsOf, rmsDifference } from './pixels.js';
import { cyclesOn, missingBlender, renderPeerScene, THREADS } from './processes.js';

const PEER_SAMPLES = 32;
const STRIDE = 8;
const MOST_SAMPLES = 256;
/** Its own error is about a sixth of that being measured. */
const CONVERGED_SAMPLES = 1024;

/** The RMS error of one picture, from the difference between two seeds. */
function errorOf(name: string, renderTo: (output: string, seed: number) => void): number {
  const [first, second] = [0, 1].map((seed) => {
    renderTo(`${name}-${seed}.exr`, seed);
    return pixelsOf(`${name}-${seed}.exr`);
  });
  return rmsDifference(first, second) / Math.SQRT2;
}

/** The fewest samples at which our error is at most Cycles'. */
function samplesToMatch(scene: string): number {
  const goal = errorOf(`${scene}-cycles`, (output, seed) => cyclesOn(scene, output, PEER_SAMPLES, seed));
  const suffices = (samples: number): boolean =>
    errorOf(`${scene}-surflet`, (output, seed) =>
      renderPeerScene(scene, output, '--samples', samples, '--seed', seed),
    ) <= goal;
  for (let samples = STRIDE; samples < MOST_SAMPLES; samples += STRIDE) {
    if (!suffices(samples)) continue;
    // One sample goes through the middle of its pixel with any seed, which would hide the error at edges.
    while (samples > 2 && suffices(samples - 1)) samples--;
    return samples;
  }
  throw new Error(`${scene} does not reach the error of Cycles within ${MOST_SAMPLES} samples.`);
}

function equalError(scene: string, bar: number, goal = 5, prepare?: () => Promise<void>): Contest {
  let samples: number | undefined;
  return {
    name: `equal-error/${scene}`,
    missing: missingBlender,
    sides: {
      async Surflet() {
        if (samples === undefined) await prepare?.();
        samples ??= samplesToMatch(scene);
        return { ...renderPeerScene(scene, `${scene}-surflet.png`, '--samples', samples), samples };
      },
      Cycles: () => cyclesOn(scene, `${scene}-cycles.png`, PEER_SAMPLES),
    },
    figures: [ratio("speed to the error of Cycles' 32 samples", 'seconds', barOf(bar, goal))],
  };
}

/** The sRGB values, after exposure, clamped to white. */
const shown = ({ pixels, exposure = 0 }: RenderedImage): Float32Array =>
  pixels.map((value) => {
    const linear = Math.min(1, Math.max(0, value * 2 ** exposure));
    return linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
  });

async function denoisingOf(name: string): Promise<Reading> {
  const scene = await loadScene(`scenes/${name}.yaml`);
  const rendered = (options: RenderOptions): Promise<RenderedImage> =>
    render(scene, { width: 480, samples: 32, threads: THREADS, denoise: false, ...options });
  const truth = shown(await rendered({ samples: CONVERGED_SAMPLES, seed: 1 }));
  return {
    gain:
      rmsDifference(shown(await rendered({})), truth) / rmsDifference(shown(await rendered({ denoise: true })), truth),
  };
}

const DENOISED = { room: barOf(2.5, 4.2), starter: barOf(1.2, 1.7), 'glass-and-metal': barOf(1.3, 1.9) };
const MEGAPIXEL = ['--width', 1000, '--height', 1000, '--samples', 4];

export const GRAIN: readonly Contest[] = [
  equalError('blob', 3),
  equalError('room', 1.5),
  equalError('cloud', 2),
  equalError('model', 1.5, 3, () => writeChurn(`${OUTPUT}/churn.glb`, 2048)),
  {
    name: 'five-maps',
    runsOnce: true,
    sides: {
      async Surflet() {
        await writeChurn(`${OUTPUT}/churn-4k.glb`, 4096, true);
        return renderPeerScene('model', 'five-maps.png', '--set', `objects.0.file=${resolve(OUTPUT, 'churn-4k.glb')}`);
      },
    },
    figures: [amount('peak memory with five 4K maps', 'megabytes', ' MB', { atMost: 700 })],
  },
  ...Object.entries(DENOISED).map(([name, bars]) => ({
    name: `denoise/${name}`,
    runsOnce: true,
    sides: { Surflet: () => denoisingOf(name) },
    figures: [amount('error without the denoiser over that with it', 'gain', '×', bars)],
  })),
  {
    name: 'denoise/time',
    sides: {
      plain: () => renderPeerScene('room', 'room-plain.png', ...MEGAPIXEL),
      denoised: () => renderPeerScene('room', 'room-denoised.png', ...MEGAPIXEL, '--denoise'),
    },
    figures: [
      {
        label: 'added to a megapixel',
        unit: ' s',
        of: (plain, denoised) => denoised.seconds - plain.seconds,
        remark: 'aim 2 s',
      },
      ratio('time over four plain samples', 'seconds'),
    ],
  },
];
