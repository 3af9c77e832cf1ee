/** The command line. Each command loads only when it runs, so that `--help` is instant. */

import { type Command, CommanderError } from 'commander';
import { RELEASE } from '../io/installation.js';
import { AdvisingCommand, UnknownWord } from './advising-command.js';
import { collect, numbersLike, parseCrop, parseDecimal, parseList, parseNumber, sidesLike } from './arguments.js';
import { limitHeapGrowth } from './heap.js';
import { EXIT, type OutputFlags, printJson, reportFailure, withoutPasswords } from './output.js';

limitHeapGrowth();

const program = new AdvisingCommand('surflet')
  .showSuggestionAfterError(false)
  .description(RELEASE.description)
  .version(RELEASE.version)
  .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
  .exitOverride();

const command = (usage: string, summary: string): Command =>
  program
    .command(usage)
    .description(summary)
    .option('-q, --quiet', 'print only warnings and errors')
    .option('--json', 'print the result as one JSON document');

const withUpFlag = (target: Command): Command =>
  target.option('--up <axis>', "the mesh file's up axis: y, z, x, -y, -z or -x (default: z for a bare STL, or else y)");

const withSceneFlags = (
  target: Command,
  material = 'a built-in material for a mesh file by itself (default: marble)',
): Command =>
  withUpFlag(target)
    .option('--material <name>', material)
    .option('--noise <noise>', "replace the scene's noise with a preset or a recipe file")
    .option('--set <path=value>', 'change a value of the scene, as in camera.fov=20; repeatable', collect);

const withFrameFlags = (target: Command): Command =>
  target
    .option('--width <pixels>', 'the width; alone, it keeps the aspect', parseNumber)
    .option('--height <pixels>', 'the height; alone, it keeps the aspect', parseNumber)
    .option('--samples <count>', 'rays per pixel', parseNumber)
    .option('--seed <seed>', 'another set of sample positions');

const withLongJobFlags = (target: Command): Command =>
  target
    .option('--resume', 'go on from the checkpoint that a stopped run left beside its output')
    .option('--redis [url]', 'send the work to a farm (default address: SURFLET_REDIS_URL)');

const withRecipeFlags = (target: Command): Command =>
  target
    .option('--seed <seed>', "the noise's seed: any number or text")
    .option('--period <cells>', 'cells per repeat: one number, or one for each axis', sidesLike('8 or 8,4,8', 4))
    .option('--set <key=value>', 'change a key of the recipe, as in falloff=wide; repeatable', collect);

const withPlaneFlags = (target: Command, normal: string): Command =>
  target
    .option('--normal <x,y,z>', `the way the plane faces (default: ${normal})`, numbersLike('1,1,1'))
    .option('--origin <x,y,z>', 'its bottom left corner (default: off the lattice)', numbersLike('0.3,0.2,0.4,0', 1));

withLongJobFlags(
  withFrameFlags(withSceneFlags(command('render <scene...>', 'render scene files, folders of them, or mesh files'))),
)
  .option(
    '-o, --output <path>',
    'a .png, .tif, .jpg, .webp, .avif, .gif, .exr or .pfm file, or a folder (default: renders/<scene>.png)',
  )
  .option('--threads <count>', 'threads to use (default: one for each core)', parseNumber)
  .option('--depth <bits>', '8 or 16, for .png and .tif', parseNumber)
  .option(
    '--aov <names>',
    'also write any of albedo,normal,depth,samples,id, as <output>.<name>.<extension>',
    parseList,
  )
  .option('--denoise', 'filter out the grain')
  .option('--no-denoise', 'keep the grain, whatever the scene says')
  .option('--crop <x,y,w,h>', 'render only this part, from the top left', parseCrop)
  .option('--format <extension>', 'that of the files in a folder of outputs (default: png)')
  .option('--frames <count>', 'animate: numbered images, or one .webp or .gif', parseNumber)
  .option('--fps <rate>', 'frames a second (default: 24)', parseDecimal)
  .option('--time <seconds>', 'that of a still image, or of the first frame (default: 0)', parseDecimal)
  .option(
    '--stats',
    'also print the time of each phase, and counts of rays, marching steps, sampled cells and noise samples',
  )
  .option('--watch', 'render again whenever a scene or one of its files is saved')
  .action(async (scenes, flags) => (await import('./render.js')).renderCommand(scenes, flags));

withSceneFlags(command('check <scene>', 'validate and describe a scene without rendering it')).action(
  async (scene, flags) => (await import('./check.js')).checkCommand(scene, flags),
);

withFrameFlags(withSceneFlags(command('debug <scene>', "print one pixel's bounces, or the scene's generated code")))
  .option('--pixel <x,y>', 'trace this pixel, counted from 0 at the top left', numbersLike('480,270'))
  .option('--code', 'print the WebAssembly as text')
  .action(async (scene, flags) => (await import('./debug.js')).debugCommand(scene, flags));

withSceneFlags(
  command('bake <scene>', "write a scene's objects, or a mesh file, as a textured model or a mesh to print"),
  "a built-in material or one of the scene's, for all that is baked (default: their own, or marble for a mesh file)",
)
  .option(
    '-o, --output <file>',
    'a .glb, a .3mf to print in colour, or an .stl, .ply or .obj for the shape alone (default: renders/<scene>.glb)',
  )
  .option('--object <index>', "only this one of the scene's objects, counted from 0", parseNumber)
  .option('--size <texels>', 'the side of the maps (default: 2048)', parseNumber)
  .option('--triangles <count>', 'simplify to at most this many in all', parseNumber)
  .option('--occlusion', 'also bake ambient occlusion')
  .option('--attributes', 'also write the curvature, occlusion and mean normal at each vertex, for an exported shader')
  .option('--maps', 'also write each map as <output>.<map>.png')
  .option('--threads <count>', 'threads to use (default: one for each core)', parseNumber)
  .action(async (scene, flags) => (await import('./bake.js')).bakeCommand(scene, flags));

command('init [file]', 'write a commented starter scene (default: scene.yaml)').action(async (file, flags) =>
  (await import('./init.js')).initCommand(file ?? 'scene.yaml', flags),
);

command('list', 'show the noise presets, shapes and expression functions').action(async (flags) =>
  (await import('./list.js')).listCommand(flags),
);

withPlaneFlags(
  withRecipeFlags(
    command('texture [subject]', 'write a flat image of a noise or an expression, or the tiling maps of a material'),
  ),
  '0,0,1',
)
  .option('-o, --output <file>', 'an image file, of any format that render writes (default: renders/<noise>.png)')
  .option('-e, --expression <text>', 'draw this, as in "turbulence(p, 5)", with the noise behind it')
  .option(
    '--material <name>',
    "a built-in material, or one of the scene's. Each map goes to <output>.<map>.<extension>",
  )
  .option('--noise <noise>', 'the noise, when the argument is an expression')
  .option('--size <pixels>', 'as in 512 or 1024x512 (default: 512)', sidesLike('512 or 1024x512', 2))
  .option('--width <pixels>', 'the width alone', parseNumber)
  .option('--height <pixels>', 'the height alone', parseNumber)
  .option(
    '--cells <count>',
    'cells across the image (default: 16, or one period, or 2 units of a material)',
    parseDecimal,
  )
  .option('--tile', 'make the image seamless')
  .option('--threads <count>', "threads for a material's maps (default: one for each core)", parseNumber)
  .option('--depth <bits>', '8 or 16, for .png and .tif', parseNumber)
  .option(
    '--range <black,white>',
    'the values at the ends of the grey scale (default: mostly -1,1)',
    numbersLike('-1,1'),
  )
  .option('--normal-map', 'write the normals of the surface that has the values as its height')
  .option(
    '--relief <height>',
    'make a normal map whose height is this many cells for a value of 1 (default: 0.25)',
    parseDecimal,
  )
  .action(async (noise, flags) => (await import('./texture.js')).textureCommand(noise, flags));

const withGates = (target: Command, example: string): Command =>
  target.option('--require <condition>', `exit with 1 unless it holds, as in "${example}"; repeatable`, collect);

withGates(
  withPlaneFlags(
    withRecipeFlags(
      withUpFlag(
        command('analyze [subject]', 'measure a noise, an expression, a JavaScript module, a material or an image'),
      ),
    ),
    '1,1,1',
  ),
  'lowLeak<0.01',
)
  .option('-o, --output <file>', 'draw a sheet of charts, as a .png')
  .option('-e, --expression <text>', 'measure this, as in "turbulence(p, 5)", with the noise behind it')
  .option('--noise <noise>', 'the noise, when the argument is an expression, a scene or a material')
  .option('--material <name>', "one of the scene's materials, or a built-in one (default: the object's own)")
  .option('--spectrum <file>', 'draw the spectrum alone, as a .png')
  .option('--cells <count>', 'cells across the slice or the image (default: 128 for a slice)', parseDecimal)
  .option('--size <samples>', 'samples across the slice (default: 512)', parseNumber)
  .option('--window <name>', 'hann, or none for a whole repeat (default: hann)')
  .option('--on <shape or scene>', 'measure on a real surface, as in --on sphere')
  .option('--object <index>', "the scene's object, counted from 0", parseNumber)
  .option('--frequency <cells>', 'cells for each unit of that object, as the 8 of noise(8 * p)', parseDecimal)
  .option(
    '--channel <name>',
    "luminance, red, green or blue, an image's alpha, or a material's bump (default: luminance)",
  )
  .option('--srgb', "decode an image's sRGB curve first")
  .option('--rendering', 'also measure the aliasing and lost detail of one sample a pixel')
  .action(async (noise, flags) => (await import('./analyze.js')).analyzeCommand(noise, flags));

withGates(
  withLongJobFlags(withUpFlag(command('compare [scene...]', 'render and measure noises side by side'))),
  'lowLeak<0.01',
)
  .option('-o, --output <folder>', 'where the sheet, the measures and the report go', 'renders/comparison')
  .option('--noise <a,b,c>', 'presets, recipe files, expressions or JavaScript modules (default: six presets)', collect)
  .option('--vary <path=a,b>', 'try each value, as in noise.falloff=cubic,quintic; repeatable', collect)
  .option('--set <path=value>', 'change a value in every cell, as in noise.seed=7; repeatable', collect)
  .option('--no-equalize', 'leave each noise at its own contrast')
  .option('--width <pixels>', "each picture's width (default: 640)", parseNumber)
  .option('--height <pixels>', "each picture's height", parseNumber)
  .option('--samples <count>', 'rays per pixel', parseNumber)
  .option('--threads <count>', 'threads to use (default: one for each core)', parseNumber)
  .action(async (scenes, flags) => (await import('./compare.js')).compareCommand(scenes, flags));

withGates(command('diff <a> <b>', 'measure how far apart two images are'), 'ssim>0.99')
  .option('-o, --output <file>', 'write the difference as an image')
  .option('--threshold <rmse>', 'exit with 1 if the RMSE is above this', parseDecimal)
  .action(async (first, second, flags) => (await import('./diff.js')).diffCommand(first, second, flags));

command('stabilize', 'make a random table that is even, uncorrelated and band-limited')
  .requiredOption('--size <sides>', 'as in 128 or 128x128, or 64x64x64x3 for gradients', sidesLike('128x128', 5))
  .option('-o, --output <file>', 'a .npy file (default: table.npy)')
  .option('--seed <seed>', 'any number or text (default: 0)')
  .option('--terms <names>', 'optimise only some of cs, ac and bl', parseList)
  .option('--weights <cs,ac,bl>', 'their weights (default: 0.1,1,2)', numbersLike('0.1,1,2'))
  .option('--rounds <count>', 'default: 100, and fewer for large tables', parseNumber)
  .action(async (flags) => (await import('./stabilize.js')).stabilizeCommand(flags));

withRecipeFlags(command('export [subject]', 'write a noise, a material or an expression as a shader'))
  .option(
    '--target <name>',
    "glsl, wgsl, or three for a module that gives a three.js material (default: by the output's extension)",
  )
  .option('--material <name>', "a built-in material, or one of the scene's")
  .option('-e, --expression <text>', "an expression, with the noise or the scene's names behind it")
  .option('-o, --output <file>', 'a .glsl, .wgsl or .js file. A stored volume goes beside it (default: <noise>.glsl)')
  .option('--prefix <word>', 'starts every name, so that a shader can hold several noises (default: surflet)')
  .action(async (noise, flags) => (await import('./export.js')).exportCommand(noise, flags));

command('explore [noise]', 'serve the noise designer on 127.0.0.1, starting from a preset or a recipe file')
  .option('--port <number>', '0 takes any that is free (default: 7873, or any if that is taken)', parseNumber)
  .action(async (noise, flags) => (await import('./explore.js')).exploreCommand(noise, flags));

command('worker', 'join a render farm')
  .option('--redis [url]', 'as in redis://host:6379 (default: SURFLET_REDIS_URL)')
  .option('--threads <count>', 'threads to use (default: one for each core)', parseNumber)
  .action(async (flags) => (await import('./worker.js')).workerCommand(flags));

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
    const failure = reportFailure(error instanceof UnknownWord ? await error.advised() : error);
    if (flags.json) printJson({ error: failure });
  }
}
