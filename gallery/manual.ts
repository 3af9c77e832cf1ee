/** The pictures of the tutorial and of the noise designer. */
import { readFileSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { withDesigner } from '../tools/designer-page.js';
import { scratchFile, surflet } from './surflet.js';

export async function manual(): Promise<void> {
  for (const [, scene, name] of readFileSync('docs/tutorial.md', 'utf8').matchAll(
    /```yaml\n(# (\w+)\.yaml[^`]*objects:[^`]*)/g,
  )) {
    writeFileSync(scratchFile(`${name}.yaml`), scene);
    surflet(
      'render',
      scratchFile(`${name}.yaml`),
      '--width',
      640,
      '--samples',
      64,
      '-o',
      `renders/tutorial/${name}.jpg`,
    );
  }
  const screen = await withDesigner('#preset=improved&pinned.preset=surface', (page) => page.screenshot());
  await sharp(screen).jpeg({ quality: 85 }).toFile('renders/designer.jpg');
}
