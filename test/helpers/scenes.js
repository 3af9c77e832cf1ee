import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { render } from '../../dist/index.js';
import { DiskFiles } from '../../dist/io/files.js';
import { Document } from '../../dist/io/text/document.js';
import { renderOn } from '../../dist/run/jobs/render-image.js';
import { Threads } from '../../dist/run/schedule/threads.js';
import { draftOf } from '../../dist/scene/draft.js';
import { sceneOf as sceneOfDraft } from '../../dist/scene/load.js';
import { times } from './numbers.js';

/** A scene from YAML text or from plain data. */
export const sceneOf = (source) =>
  sceneOfDraft(
    {
      draft: draftOf(new Document('scene.yaml', typeof source === 'string' ? source : JSON.stringify(source))),
      files: new DiskFiles('.'),
    },
    { meshes: new Map() },
    performance.now(),
  );

let pool;

/** Starting a thread takes longer than most of these renders, so they share one unless they ask for their own. */
export function renderLoaded(scene, options = {}) {
  if ('threads' in options) return render(scene, options);
  pool ??= new Threads(1);
  return renderOn(pool, scene, options);
}

export const renderScene = (source, options) => renderLoaded(sceneOf(source), options);

export const pixelAt = ({ width, pixels }, x, y) => [...pixels.subarray(3 * (y * width + x), 3 * (y * width + x + 1))];

/**
 * Renders a square of side `view` along −z, with one ray through each pixel's centre. Returns each pixel's world x
 * and y with its colour.
 */
export async function frontView(
  scene,
  { size = 48, view = 2.4, samples = 1, expectClean = true, image: more = { integrator: 'direct' } } = {},
) {
  const camera = { type: 'orthographic', position: [0, 0, 6], target: [0, 0, 0], height: view };
  const image = await renderScene({
    image: { width: size, height: size, samples, ...more },
    camera,
    background: 0,
    ...scene,
  });
  if (expectClean && image.nonFiniteSamples + image.unresolvedRays > 0) {
    throw new Error(`${image.nonFiniteSamples} non-finite samples and ${image.unresolvedRays} unresolved rays`);
  }
  const cells = times(size * size, (i) => {
    const [column, row] = [i % size, Math.floor(i / size)];
    const color = pixelAt(image, column, row);
    return { x: ((column + 0.5) / size - 0.5) * view, y: (0.5 - (row + 0.5) / size) * view, color, value: color[0] };
  });
  return Object.assign(cells, { image });
}

/** The cells of a front view that see the unit sphere, each with the point on it. */
export const onUnitSphere = (cells, reach = 0.98) =>
  cells
    .filter(({ x, y }) => Math.hypot(x, y) < reach)
    .map((cell) => ({ ...cell, point: [cell.x, cell.y, Math.sqrt(1 - cell.x ** 2 - cell.y ** 2)] }));

/** A plane that faces the front view. */
export const WALL = { shape: 'plane', rotate: [90, 0, 0] };

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'surflet-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
