/** A comparison's results in a checkpoint, as JSON that also keeps buffers, NaN and infinities. */
import type { Checkpoint, Item } from '../../run/schedule/checkpoint.js';

function replacer(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (Buffer.isBuffer(original)) return { $bytes: original.toString('base64') };
  return typeof value === 'number' && !Number.isFinite(value) ? { $number: `${value}` } : value;
}

function reviver(_: string, value: { $bytes?: string; $number?: string } | null): unknown {
  if (value?.$bytes !== undefined) return Buffer.from(value.$bytes, 'base64');
  return value?.$number === undefined ? value : Number(value.$number);
}

/** What an earlier run saved for `item`, or else what `make` gives, which is then saved. */
export async function savedOr<T>(checkpoint: Checkpoint | undefined, item: Item, make: () => Promise<T>): Promise<T> {
  const earlier = checkpoint?.earlierResult(item);
  if (earlier) return JSON.parse(earlier.toString(), reviver);
  const value = await make();
  checkpoint?.keep(item, Buffer.from(JSON.stringify(value, replacer)));
  return value;
}
