import { type AnalyzeOptions, analyze } from '../lab/quality/analyze.js';
import {
  type Analysis,
  formatValue,
  MEASURES,
  measureIn,
  reasonFor,
  type SurfaceSummary,
} from '../lab/quality/measures.js';
import { InputError } from '../support/input-error.js';
import { reportGates } from './gates.js';
import { interruptible } from './interrupt.js';
import { type OutputFlags, printMessage, printResult, tabulated } from './output.js';
import { parseRecipeSettings, type SetFlags } from './settings.js';

type AnalyzeFlags = OutputFlags & SetFlags & Omit<AnalyzeOptions, 'set'>;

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

export async function analyzeCommand(subject: string | undefined, flags: AnalyzeFlags): Promise<void> {
  const { quiet, json, set, ...options } = flags;
  const source = subject ?? options.expression ?? options.material;
  if (source === undefined)
    throw new InputError('analyze needs something to measure, as in "surflet analyze surface".');
  const { output, spectrum } = options;
  const { gates = [], ...analysis } = await analyze(subject, {
    ...options,
    set: parseRecipeSettings(set),
    interruptible,
  });
  printResult({ quiet, json }, { source, ...analysis, output, gates }, describe(source, analysis));
  for (const file of [output, spectrum]) if (file && !quiet) printMessage(`Wrote ${file}.`);
  reportGates(gates, flags);
}
