import { dumpCode } from '../run/debug/dump-code.js';
import { type TracedRay, type TracedSample, type TraceOptions, tracePixel } from '../run/debug/trace-pixel.js';
import { type LoadOptions, loadScene } from '../scene/load.js';
import { InputError } from '../support/input-error.js';
import { type OutputFlags, printResult, tabulated } from './output.js';
import { parseSettings, type SetFlags } from './settings.js';

interface DebugFlags extends OutputFlags, SetFlags, TraceOptions, Pick<LoadOptions, 'noise' | 'up' | 'material'> {
  readonly pixel?: readonly number[];
  readonly code?: boolean;
}

const HEADINGS = ['bounce', 'direction', 'throughput', 'pdf', 'hit', 'position', 'normal', 'albedo', 'radiance added'];

const short = (...values: readonly number[]): string => values.map((value) => Number(value.toPrecision(4))).join(' ');

function describeRay({ direction, throughput, pdf, hit, collision, radiance }: TracedRay, bounce: number): string[] {
  const medium = collision?.object === undefined ? 'fog' : `objects[${collision.object}].volume`;
  const end = hit ?? collision;
  return [
    `${bounce}`,
    short(...direction),
    short(...throughput),
    pdf === undefined ? '' : short(pdf),
    hit ? `objects[${hit.object}]` : collision ? medium : 'background',
    ...[end?.position, hit?.normal, end?.albedo, radiance].map((vector) => short(...(vector ?? []))),
  ];
}

const describeSample = ({ rays, radiance }: TracedSample, index: number): string =>
  `sample ${index}: radiance ${short(...radiance)}\n${tabulated([HEADINGS, ...rays.map(describeRay)])}`;

export async function debugCommand(file: string, flags: DebugFlags): Promise<void> {
  const { quiet: _, json, noise, up, material, set, pixel, code = false, ...options } = flags;
  if (code === (pixel !== undefined)) throw new InputError('give either --pixel x,y or --code.');
  const scene = await loadScene(file, { noise, up, material, set: parseSettings(set) });
  if (pixel) {
    const [x, y] = pixel;
    const samples = await tracePixel(scene, x, y, options);
    printResult({ json }, { x, y, samples }, samples.map(describeSample).join('\n\n'));
  } else {
    const text = await dumpCode(scene, options);
    printResult({ json }, { code: text }, text.trimEnd());
  }
}
