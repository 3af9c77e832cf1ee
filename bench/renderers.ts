/** The three scenes, against their peers and against ourselves. */
import { amount, type Contest, OUTPUT, ratio, type Side } from './contest.js';
import {
  cycles,
  missingBlender,
  missingPovRay,
  phasesOf,
  povRay,
  renderPeerScene,
  SCENES,
  surflet,
} from './processes.js';

const NAMES = ['marble', 'superquadric', 'blob'];
const whole =
  (name: string): Side =>
  () =>
    renderPeerScene(name, `${name}-surflet.png`);

const againstPovRay = (name: string, width: number, height: number, atLeast: number, goal: number): Contest => ({
  name,
  missing: missingPovRay,
  sides: { Surflet: whole(name), 'POV-Ray': () => povRay(name, width, height) },
  figures: [ratio('speed over POV-Ray', 'seconds', { atLeast, remark: `goal ${goal}×` })],
});

export const RENDERERS: readonly Contest[] = [
  againstPovRay('marble', 1280, 720, 2, 5),
  againstPovRay('superquadric', 640, 360, 10, 30),
  {
    name: 'blob',
    missing: missingBlender,
    sides: { Surflet: whole('blob'), Cycles: () => cycles('blob-cycles.png') },
    figures: [
      ratio("speed over Cycles' render call", 'seconds', { atLeast: 1.2, remark: 'goal 2.5×' }),
      ratio("Blender's memory over ours", 'megabytes', { atLeast: 2, remark: 'goal 4×' }),
    ],
  },
  ...NAMES.map((name) => ({
    name: `threads/${name}`,
    sides: {
      two: () => phasesOf(`${SCENES}/${name}.yaml`, { threads: 2 }),
      one: () => phasesOf(`${SCENES}/${name}.yaml`, { threads: 1 }),
    },
    figures: [ratio('tracing on two threads over one', 'tracing', { atLeast: 1.8, remark: 'goal 2×' })],
  })),
  ...NAMES.map((name) => ({
    name: `default-noise/${name}`,
    sides: {
      improved: whole(name),
      default: () => renderPeerScene(name, `${name}-default.png`, '--noise', 'projected-even'),
    },
    figures: [ratio('time with anti-aliased projected-even', 'seconds')],
  })),
  {
    name: 'start-up',
    sides: {
      Surflet: () =>
        surflet('render', `${SCENES}/marble.yaml`, ...['--width', 64, '--height', 64], '-o', `${OUTPUT}/small.png`),
      default: () =>
        surflet('render', 'scenes/starter.yaml', ...['--width', 64, '--height', 64], '-o', `${OUTPUT}/small.png`),
    },
    figures: [
      amount('marble at 64 × 64', 'seconds', ' s', { remark: 'aim 0.5 s' }),
      { label: 'the starter scene at 64 × 64', unit: ' s', of: (_, second) => second.seconds },
    ],
  },
];
