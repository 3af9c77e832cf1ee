/** `tsc` leaves the output of files that have moved, which would then be packed and shipped. */
import { rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
