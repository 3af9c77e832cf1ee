import { extname, resolve } from 'node:path';
import { checkWritable, writeWhole } from '../files/output-file.js';
import { type AnalyzeOptions, examine } from '../quality/analyze.js';
import type { Examination } from '../quality/examine.js';
import { judge, parseGates } from '../quality/gates.js';
import {
  type Analysis,
  formatValue,
  MEASURES,
  measureIn,
  reasonFor,
  type SurfaceSummary,
} from '../quality/measures.js';
import { InputError } from '../support/input-error.js';
import { interruptible } from './interrupt.js';
import { type OutputFlags, printMessage, printResult, tabulated } from './output.js';
import { type RecipeFlags, recipeChangesFrom } from './scene-flags.js';
import { type GateFlags, reportVerdicts } from './verdicts.js';

interface AnalyzeFlags extends OutputFlags, RecipeFlags, GateFlags, Omit<AnalyzeOptions, 'seed'> {
  readonly output?: string;
  readonly spectrum?: string;
}

function describeSurface({ flatLowLeak, curvature }: SurfaceSummary): string[] {
  const leaks = tabulated([
    ['radius in cells', ...curvature.map(({ radius }) => `${radius}`)],
    ['lowLeak', ...curvature.map(({ lowLeak }) => formatValue(lowLeak, true))],
  ]);
  return [
    '',
    'From striation on, the measures are of the noise itself and do not depend on the surface.',
    `Flat patches of the same size have a lowLeak of ${formatValue(flatLowLeak, true)}. On whole spheres:`,
    leaks,
  ];
}

function describe(name: string, analysis: Analysis): string {
  const rows = MEASURES.flatMap(({ name: measure, meaning, isShare }) => {
    const value = measureIn(analysis.metrics, measure);
    const unit = measure === 'medianFrequency' ? `${analysis.frequencyUnit}: ` : '';
    return value === undefined
      ? []
      : [[measure, formatValue(value, isShare), reasonFor(analysis, measure) ?? unit + meaning]];
  });
  const notes = analysis.notes.map((note) => `note: ${note}`);
  return [
    `${name}: ${analysis.sampled}`,
    tabulated(rows),
    ...(analysis.surface ? describeSurface(analysis.surface) : []),
    ...notes,
  ].join('\n');
}

async function checkPicture(file: string, source: string): Promise<void> {
  if (extname(file).toLowerCase() !== '.png')
    throw new InputError('this is written as a PNG. End its name in .png.', { file });
  if (resolve(file) === resolve(source))
    throw new InputError('this is the image being measured. Choose another output.', { file });
  await checkWritable(file);
}

async function drawSpectrum({ spectrum, radial }: Examination): Promise<Buffer> {
  if (!spectrum || !radial)
    throw new InputError('there is no spectrum to draw, because the values are constant or too few.');
  const { encodeRaster } = await import('../figure/figure.js');
  const pictures = await import('../quality/pictures.js');
  return encodeRaster(pictures.spectrumPicture(spectrum, pictures.frequencyReach(spectrum, radial)));
}

export async function analyzeCommand(source: string, flags: AnalyzeFlags): Promise<void> {
  const { quiet, json, seed, period, set, require = [], output, spectrum, ...options } = flags;
  const gates = parseGates(
    require,
    MEASURES.map(({ name }) => name),
  );
  for (const file of [output, spectrum]) if (file !== undefined) await checkPicture(file, source);
  const rendering = options.rendering || gates.some(({ measure }) => measure.startsWith('rendering.'));

  const { analysis } = await interruptible(async (signal) => {
    const examination = await examine(
      source,
      { ...options, rendering, signal },
      recipeChangesFrom({ seed, period, set }),
    );
    if (output)
      await writeWhole(output, [await (await import('../quality/sheet.js')).drawSheet(source, examination)], signal);
    if (spectrum) await writeWhole(spectrum, [await drawSpectrum(examination)], signal);
    return examination;
  });

  const verdicts = judge(gates, analysis.metrics);
  printResult({ quiet, json }, { source, ...analysis, output, gates: verdicts }, describe(source, analysis));
  for (const file of [output, spectrum]) if (file && !quiet) printMessage(`Wrote ${file}.`);
  reportVerdicts(verdicts, flags);
}
