import { describeScene, type ObjectSummary } from '../scene/describe.js';
import { loadScene } from '../scene/load.js';
import { perform } from '../support/work.js';
import { counted, type OutputFlags, printResult } from './output.js';
import { loadOptionsFrom, type SceneFlags } from './scene-flags.js';

function describeObject({ shape, triangles, area }: ObjectSummary, index: number): string {
  const mesh = triangles === undefined ? '' : `, ${counted(triangles, 'triangle')}, area ${area?.toPrecision(5)}`;
  return `  objects[${index}]: ${shape}${mesh}`;
}

export async function checkCommand(file: string, flags: OutputFlags & SceneFlags): Promise<void> {
  const summary = await perform(describeScene(await loadScene(file, loadOptionsFrom(flags))));
  const { width, height, samples, lights, objects, notices } = summary;
  const contents = `${counted(samples, 'sample')} a pixel, ${counted(lights, 'light')}, ${counted(objects.length, 'object')}`;
  const lines = [
    `${file} is valid: ${width} × ${height}, ${contents}.`,
    ...objects.map(describeObject),
    ...notices.map((notice) => `note: ${notice}`),
  ];
  printResult(flags, summary, lines.join('\n'));
}
