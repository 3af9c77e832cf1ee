import { describeScene, type ObjectSummary } from '../scene/describe.js';
import { type LoadOptions, loadScene } from '../scene/load.js';
import { counted } from '../support/names.js';
import { perform } from '../support/work.js';
import { describeSides, type OutputFlags, printResult } from './output.js';
import { parseSettings, type SetFlags } from './settings.js';

function describeObject({ shape, size, triangles, area }: ObjectSummary, index: number, units = 'units'): string {
  const sides = size ? describeSides(size, units) : 'endless';
  const mesh = triangles === undefined ? '' : `, ${counted(triangles, 'triangle')}, area ${area?.toPrecision(5)}`;
  return `  objects[${index}]: ${shape}${mesh}, ${sides}`;
}

type CheckFlags = OutputFlags & SetFlags & Pick<LoadOptions, 'noise' | 'up' | 'material'>;

export async function checkCommand(file: string, flags: CheckFlags): Promise<void> {
  const { noise, up, material, set } = flags;
  const scene = await loadScene(file, { noise, up, material, set: parseSettings(set) });
  const summary = await perform(describeScene(scene));
  const { width, height, samples, lights, objects, notices } = summary;
  const contents = `${counted(samples, 'sample')} a pixel, ${counted(lights, 'light')}, ${counted(objects.length, 'object')}`;
  const lines = [
    `${file} is valid: ${width} × ${height}, ${contents}.`,
    ...objects.map((object, i) => describeObject(object, i, summary.units)),
    ...scene.warnings.map((warning) => `warning: ${warning}`),
    ...notices.map((notice) => `note: ${notice}`),
  ];
  printResult(flags, summary, lines.join('\n'));
}
