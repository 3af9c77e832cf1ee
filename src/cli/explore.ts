import { once } from 'node:events';
import { designOf, fragmentOf } from '../explore/design.js';
import { listen } from '../explore/listen.js';
import { HOST, portOf } from '../explore/server.js';
import { loadRecipe } from '../scene/recipes/recipes.js';
import { interruptible } from './interrupt.js';
import { EXIT, type OutputFlags, printResult } from './output.js';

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
