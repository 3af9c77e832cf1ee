import { readFileSync } from 'node:fs';

export type ReadText = (path: string) => string;

/** The text of one of Linux's files under /proc or /sys. It is empty where there is none, as on other systems. */
export const readSystemFile: ReadText = (path) => {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
};
