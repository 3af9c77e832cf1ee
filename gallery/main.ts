/** `npm run gallery -- [part...]` makes everything in `renders` again, through the public commands. */
import { surflet } from './surflet.js';

function presets(): void {
  for (const { name } of surflet<{ presets: { name: string }[] }>('list').presets) {
    const contrast = name === 'cellular' ? [] : ['--set', 'deviation=0.27'];
    surflet('texture', name, '--normal', '1,1,1', '--size', 160, ...contrast, '-o', `renders/presets/${name}.png`);
  }
}

const PARTS: Record<string, () => unknown> = { scenes: () => surflet('render', 'scenes', '-o', 'renders'), presets };

const asked = process.argv.slice(2);
if (asked.some((name) => !(name in PARTS))) {
  console.error(`Usage: npm run gallery -- [${Object.keys(PARTS).join(' | ')}]`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
  console.error(`Making ${name}.`);
  await PARTS[name]();
}
