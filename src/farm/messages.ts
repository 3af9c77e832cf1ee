/** What a command and its workers say to each other. A `Presence` must stay readable by every release. */
import * as z from 'zod';
import { LAYER_SIZES, type LayerName } from '../render/layers.js';

const count = z.number().int().min(0);

/** One image. Its scene is named by the hash of its plan. */
const orderSchema = z.object({
  plan: z.string(),
  clock: z.object({ index: count, frames: count.min(1) }),
  frame: z.object({
    width: count,
    height: count,
    samples: count,
    seed: z.union([z.number(), z.string()]),
    footprint: z.number().optional(),
  }),
  layers: z.array(z.enum(Object.keys(LAYER_SIZES) as [LayerName])),
});
export type Order = z.output<typeof orderSchema>;

/** The data of a job in the queue: a square of tiles. */
export const blockSchema = z.object({
  /** Tells its result from all others in the session. */
  ticket: z.string(),
  order: orderSchema,
  crop: z.object({ x: count, y: count, width: count, height: count }),
});
export type Block = z.output<typeof blockSchema>;

export interface Presence {
  readonly name: string;
  readonly release: string;
  /** It is 0 for a worker that has declined or left. */
  readonly threads: number;
  /** It changes for as long as the worker lives. */
  readonly beat: number;
}

export interface Result {
  readonly ticket: string;
  readonly nonFiniteVertices?: number;
  /** Why there are no tiles. */
  readonly failure?: string;
  readonly tiles: Buffer;
}

/** A line of JSON, and then the packed tiles. */
export const encodeResult = ({ tiles, ...head }: Result): Buffer =>
  Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), tiles]);

export function decodeResult(bytes: Buffer): Result {
  const lineEnd = bytes.indexOf('\n');
  return { ...JSON.parse(bytes.toString('utf8', 0, lineEnd)), tiles: bytes.subarray(lineEnd + 1) };
}
