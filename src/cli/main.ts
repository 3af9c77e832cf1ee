/** The command line. Each command loads only when it runs, so that `--help` is instant. */
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { collect, parseCrop, parseNumber } from './arguments.js';
import { EXIT, type OutputFlags, printJson, reportFailure } from './output.js';

const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('surflet').description(description).version(version).exitOverride();

const command = (usage: string, summary: string): Command =>
  program
    .command(usage)
    .description(summary)
    .option('-q, --quiet', 'print only warnings and errors')
    .option('--json', 'print the result as one JSON document');

const withSceneFlags = (target: Command): Command =>
  target
    .option('--noise <noise>', "replace the scene's noise with a preset or a recipe file")
    .option('--set <path=value>', 'change a value of the scene, as in camera.fov=20; repeatable', collect);

withSceneFlags(command('render <scene...>', 'render scene files, or folders of them'))
  .option('-o, --output <path>', 'a .png, .jpg, .webp or .pfm file, or a folder (default: renders/<scene>.png)')
  .option('--width <pixels>', 'the width; alone, it keeps the aspect', parseNumber)
  .option('--height <pixels>', 'the height; alone, it keeps the aspect', parseNumber)
  .option('--samples <count>', 'rays per pixel', parseNumber)
  .option('--threads <count>', 'threads to use (default: one for each core)', parseNumber)
  .option('--seed <seed>', 'another set of sample positions')
  .option('--crop <x,y,w,h>', 'render only this part, from the top left', parseCrop)
  .action(async (scenes, flags) => (await import('./render.js')).renderCommand(scenes, flags));

withSceneFlags(command('check <scene>', 'validate and describe a scene without rendering it')).action(
  async (scene, flags) => (await import('./check.js')).checkCommand(scene, flags),
);

command('init [file]', 'write a commented starter scene (default: scene.yaml)').action(async (file, flags) =>
  (await import('./init.js')).initCommand(file ?? 'scene.yaml', flags),
);

command('list', 'show the noise presets, shapes and expression functions').action(async (flags) =>
  (await import('./list.js')).listCommand(flags),
);

command('schema', 'print the JSON Schema of scene files, for editors').action(async () =>
  printJson((await import('../scene/schema.js')).sceneJsonSchema()),
);

// A closed pipe, as under `| head`, means that the reader has all it wants.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  const flags: OutputFlags = { json: process.argv.includes('--json') };
  if (error instanceof CommanderError) {
    // Commander has already printed its own message.
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    if (flags.json && error.exitCode !== 0) printJson({ error: { message: error.message } });
  } else {
    const failure = reportFailure(error);
    if (flags.json) printJson({ error: failure });
  }
}
