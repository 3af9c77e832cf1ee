import { writeStarter } from '../scene/starter.js';
import { type OutputFlags, printResult } from './output.js';

export async function initCommand(file: string, flags: OutputFlags): Promise<void> {
  await writeStarter(file);
  const word = /\s/.test(file) ? `"${file}"` : file;
  printResult(flags, { output: file }, `Wrote ${file}. Render it with: npx surflet render ${word}`);
}
