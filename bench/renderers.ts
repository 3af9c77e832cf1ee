/** The scenes, against their peers and against ourselves. */
import { amount, type Bars, barOf, type Contest, OUTPUT, ratio, type Side } from './contest.js';
import {
  cycles,
  cyclesOn,
  missingBlender,
  missingPovRay,
  phasesOf,
  povRay,
  renderPeerScene,
  SCENES,
  surflet,
} from './processes.js';

const NAMES = ['marble', 'superquadric', 'blob'];
/** The scenes' own noise is Perlin's, without anti-aliasing, as the peers' is. A preset in its place is anti-aliased. */
const whole =
  (name: string, preset?: string): Side =>
  () =>
    renderPeerScene(name, `${name}-${preset ?? 'surflet'}.png`, ...(preset ? ['--noise', preset] : []));

const nameOf = (scene: string, preset?: string): string => (preset ? `${preset}/${scene}` : scene);

const againstPovRay = (name: string, width: number, height: number, bars: Bars, preset?: string): Contest => ({
  name: nameOf(name, preset),
  missing: missingPovRay,
  sides: { Surflet: whole(name, preset), 'POV-Ray': () => povRay(name, width, height) },
  figures: [ratio('speed over POV-Ray', 'seconds', bars)],
});

const againstCycles = (bars: Bars, preset?: string): Contest => ({
  name: nameOf('blob', preset),
  missing: missingBlender,
  sides: { Surflet: whole('blob', preset), Cycles: () => cycles('blob-cycles.png') },
  figures: [
    ratio("speed over Cycles' render call", 'seconds', bars),
    ratio("Blender's memory over ours", 'megabytes', barOf(2, 4)),
  ],
});

export const RENDERERS: readonly Contest[] = [
  againstPovRay('marble', 1280, 720, barOf(4, 6), 'surface'),
  againstPovRay('superquadric', 640, 360, barOf(20, 40), 'surface'),
  againstCycles(barOf(2, 3), 'surface'),
  {
    name: 'asteroid',
    missing: missingBlender,
    sides: { Surflet: whole('asteroid'), Cycles: () => cyclesOn('asteroid', 'asteroid-cycles.png', 16) },
    figures: [
      ratio("speed over Cycles' render call", 'seconds', barOf(0.9, 2)),
      amount('peak memory', 'megabytes', ' MB', { atMost: 600 }),
    ],
  },
  againstPovRay('marble', 1280, 720, barOf(6, 6)),
  againstPovRay('superquadric', 640, 360, barOf(10, 30)),
  againstCycles(barOf(2.4, 3)),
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
      default: whole(name, 'surface'),
    },
    figures: [ratio('time with anti-aliased surface', 'seconds')],
  })),
  ...NAMES.map((name) => ({
    name: nameOf(name, 'projected-even'),
    sides: { surface: whole(name, 'surface'), 'projected-even': whole(name, 'projected-even') },
    figures: [ratio('time over surface', 'seconds')],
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
