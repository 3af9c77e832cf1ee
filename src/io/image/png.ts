/** PNG, for images and for the maps of a bake. */
import type { Sharp } from 'sharp';
import { unlessAborted } from '../../support/abort.js';
import { pipelineOf, sharpFormat } from './compressed.js';

/** Past this level, rendered images hardly shrink. */
const compress = (pipeline: Sharp): Sharp => pipeline.png({ adaptiveFiltering: true, compressionLevel: 3 });

export const PNG = sharpFormat({ name: 'PNG', depths: [8, 16], hasAlpha: true }, compress);

export async function encodeLevels(
  levels: Uint8Array | Uint16Array,
  width: number,
  height: number,
  signal?: AbortSignal,
): Promise<Uint8Array[]> {
  return [await unlessAborted(compress(await pipelineOf(levels, width, height)).toBuffer(), signal)];
}
