/** Prints a hash of the floats of each bundled scene. `package` runs it on two releases of Node, and compares. */
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { createRenderer, loadScene } from 'surflet';

const FOLDER = 'node_modules/surflet/scenes';

const renderer = createRenderer({ threads: 2 });
for (const name of readdirSync(FOLDER).filter((name) => name.endsWith('.yaml'))) {
  const { pixels } = await renderer.render(await loadScene(`${FOLDER}/${name}`), { width: 64, samples: 4 });
  console.log(name, createHash('sha256').update(pixels).digest('hex'));
}
await renderer.close();
