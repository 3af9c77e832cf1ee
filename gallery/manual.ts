/** The pictures of the README's scene, of the tutorial and of the noise designer. */
import { readFileSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { withDesigner } from '../tools/browser.js';
import { scratchFile, surflet } from './surflet.js';

export async function manual(): Promise<void> {
  const pages = ['README.md', 'docs/tutorial.md'].map((page) => readFileSync(page, 'utf8')).join('\n');
  for (const [, scene, name] of pages.matchAll(/```yaml\n(# (\w+)\.yaml[^`]*objects:[^`]*)/g)) {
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
  const screen = await withDesigner('#preset=improved&pinned.preset=surface&shape=box', (page) => page.screenshot());
  await sharp(screen).jpeg({ quality: 85 }).toFile('renders/designer.jpg');
}
