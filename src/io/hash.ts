import { createHash } from 'node:crypto';

export const hashOf = (content: Uint8Array | string): string => createHash('sha256').update(content).digest('hex');
