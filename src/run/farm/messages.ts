/** What a command and its workers say to each other. A `Presence` must stay readable by every release. */
import * as z from 'zod';
import { LAYER_SIZES, type LayerName } from '../../render/layers.js';

const count = z.number().int().min(0);

/** The description of one image. `plan` is the hash of its scene's manifest. */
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
  /** An identifier that tells this block's result from all others in the session. */
  ticket: z.string(),
  order: orderSchema,
  crop: z.object({ x: count, y: count, width: count, height: count }),
});
export type Block = z.output<typeof blockSchema>;

/** A worker's heartbeat. */
export interface Presence {
  readonly name: string;
  readonly release: string;
  /** The worker's thread count, which is 0 if it has declined the job or left. */
  readonly threads: number;
  /** A counter that keeps changing while the worker lives. */
  readonly beat: number;
}

export interface Result {
  readonly ticket: string;
  readonly nonFiniteVertices?: number;
  /** The reason that the block failed, in which case there are no tiles. */
  readonly failure?: string;
  readonly tiles: Buffer;
}

/** Encodes a result as a line of JSON, and then the packed tiles. */
export const encodeResult = ({ tiles, ...head }: Result): Buffer =>
  Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), tiles]);

export function decodeResult(bytes: Buffer): Result {
  const lineEnd = bytes.indexOf('\n');
  return { ...JSON.parse(bytes.toString('utf8', 0, lineEnd)), tiles: bytes.subarray(lineEnd + 1) };
}
