/** A scanned model. Its mesh is public data, so it is written from its package and is not kept here. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { surflet } from './surflet.js';

export function writeBunny(): void {
  const { positions, cells }: Record<string, number[][]> = createRequire(import.meta.url)('bunny');
  const vertices = positions.map((position) => `v ${position.join(' ')}\n`);
  const faces = cells.map((cell) => `f ${cell.map((vertex) => vertex + 1).join(' ')}\n`);
  mkdirSync('build/gallery', { recursive: true });
  writeFileSync('build/gallery/bunny.obj', [...vertices, ...faces].join(''));
}

export function bunny(): void {
  writeBunny();
  surflet('render', 'gallery/bunny.yaml', '-o', 'renders/bunny.jpg');
}
