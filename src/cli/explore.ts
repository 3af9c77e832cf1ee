import { once } from 'node:events';
import type { Server } from 'node:http';
import { designOf, fragmentOf } from '../explore/design.js';
import { HOST, portOf, servePage } from '../explore/server.js';
import { errorCode } from '../files/file-errors.js';
import { loadRecipe } from '../recipes/recipes.js';
import { InputError } from '../support/input-error.js';
import { interruptible } from './interrupt.js';
import { EXIT, type OutputFlags, printResult } from './output.js';

/** The same each time, so that a bookmarked recipe opens again. */
const USUAL_PORT = 7873;
const HIGHEST_PORT = 65_535;

async function listen(port: number | undefined): Promise<Server> {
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

export async function exploreCommand(noise: string | undefined, flags: OutputFlags & { port?: number }): Promise<void> {
  const fragment = noise === undefined ? '' : fragmentOf(designOf(await loadRecipe(noise)));
  const server = await listen(flags.port);
  const url = `http://${HOST}:${portOf(server)}/${fragment}`;
  await interruptible(async (signal) => {
    // The address is needed even by those who ask for quiet.
    printResult({ json: flags.json }, { url }, flags.quiet ? url : `The noise designer is at ${url}\nCtrl-C ends it.`);
    await once(signal, 'abort');
  });
  server.close().closeAllConnections();
  process.exitCode = EXIT.interrupted;
}
