import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';

export const hashOf = (content: Uint8Array | string): string => createHash('sha256').update(content).digest('hex');

/** The same hash of a file's content, or undefined if that cannot be read. */
export async function hashOfFile(file: string): Promise<string | undefined> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(file)) hash.update(chunk);
    return hash.digest('hex');
  } catch {
    return undefined;
  }
}
