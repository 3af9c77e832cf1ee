/** `npm run gallery -- [part...]` makes everything in `renders` again, through the public commands. */
import { mkdirSync, readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { withPage } from '../tools/browser.js';
import { writeChurn } from '../tools/churn.js';
import { betterGradientNoise } from './better-gradient-noise.js';
import { bunny, writeBunny } from './bunny.js';
import { manual } from './manual.js';
import { materials } from './materials.js';
import { lecture, perlin } from './perlin.js';
import { stabilizedNoise } from './stabilized-noise.js';
import { scratchFile, surflet } from './surflet.js';

function presets(): void {
  for (const { name } of surflet<{ presets: { name: string }[] }>('list').presets) {
    const contrast = name === 'cellular' ? [] : ['--set', 'deviation=0.27'];
    surflet('texture', name, '--normal', '1,1,1', '--size', 160, ...contrast, '-o', `renders/presets/${name}.png`);
  }
}

async function papers(): Promise<void> {
  for (const make of [betterGradientNoise, stabilizedNoise, perlin, lecture]) await make();
}

async function lab(): Promise<void> {
  surflet('analyze', 'surface', '--on', 'sphere', '--rendering', '-o', scratchFile('analysis.png'));
  surflet('compare', '--samples', 32, '-o', scratchFile('comparison'));
  await sharp(scratchFile('analysis.png')).png({ palette: true, dither: 0 }).toFile('renders/analysis.png');
  await sharp(scratchFile('comparison/sheet.png')).jpeg({ quality: 88 }).toFile('renders/contact-sheet.jpg');
  const report = await withPage(pathToFileURL(scratchFile('comparison/report.html')).href, async (page) => {
    await page.setViewportSize({ width: 1100, height: 1300 });
    return page.screenshot();
  });
  await sharp(report).jpeg({ quality: 85 }).toFile('renders/report.jpg');
}

function scenes(): void {
  const stills = readdirSync('scenes').filter((name) => name !== 'turntable.yaml');
  surflet('render', ...stills.map((name) => `scenes/${name}`), '-o', 'renders', '--format', 'jpg');
  surflet('render', 'scenes/turntable.yaml', '--frames', 48, '--width', 360, '-o', 'renders/turntable.webp');
}

function media(): void {
  writeBunny();
  for (const name of ['cloud', 'fireball', 'mountains', 'planet', 'jade-bunny'])
    surflet('render', `gallery/${name}.yaml`, '-o', `renders/${name}.jpg`);
}

function carving(): void {
  writeBunny();
  for (const name of ['chess', 'cut-bunny']) surflet('render', `gallery/${name}.yaml`, '-o', `renders/${name}.jpg`);
}

async function churns(): Promise<void> {
  await writeChurn('build/gallery/churn.glb', 2048);
  surflet('render', 'gallery/churns.yaml', '-o', 'renders/churns.jpg');
}

const PARTS: Record<string, () => unknown> = {
  scenes,
  bunny,
  carving,
  churns,
  materials,
  media,
  presets,
  papers,
  lab,
  manual,
};

const asked = process.argv.slice(2);
if (asked.some((name) => !(name in PARTS))) {
  console.error(`Usage: npm run gallery -- [${Object.keys(PARTS).join(' | ')}]`);
  process.exit(2);
}
mkdirSync('renders', { recursive: true });
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
  console.error(`Making ${name}.`);
  await PARTS[name]();
}
