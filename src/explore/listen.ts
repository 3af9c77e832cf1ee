import type { Server } from 'node:http';
import { errorCode } from '../io/file-errors.js';
import { InputError } from '../support/input-error.js';
import { servePage } from './server.js';

/** The port is the same each time, so that a bookmarked recipe opens again. */
const USUAL_PORT = 7873;
const HIGHEST_PORT = 65_535;

/** Serves the designer on `port`, or else on the usual port, or on any if that is taken. */
export async function listen(port: number | undefined): Promise<Server> {
  if (port !== undefined && !(port >= 0 && port <= HIGHEST_PORT))
    throw new InputError(`--port must be from 1 to ${HIGHEST_PORT}, or 0 for any that is free.`);
  try {
    return await servePage(port ?? USUAL_PORT);
  } catch (error) {
    if (!['EADDRINUSE', 'EACCES'].includes(errorCode(error) ?? '')) throw error;
    if (port === undefined) return servePage(0);
    throw new InputError(`port ${port} is taken or not allowed. Choose another, or 0 for any that is free.`);
  }
}
