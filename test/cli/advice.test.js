import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyze, exportShader, loadScene, texture } from '../../dist/index.js';
import { workspaceWith } from '../helpers/commands.js';

const FLAG = /(?<![\w([-])--[a-z][a-z-]*/g;
/** The flags in these files are not ours: esbuild's, Node's, and the properties of a style sheet. The designer has no library call. */
const EXEMPT = ['io/installation.ts', 'support/memory.ts', 'lab/compare/report/page.ts', 'explore/listen.ts'];

const sources = readdirSync('src', { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => ({ file, text: readFileSync(`src/${file}`, 'utf8').replace(/^\s*(\/\/|\/?\*).*$/gm, '') }));

/** The flags that `surflet <command> --help` lists. */
function flagsOf(command) {
  flagsOf[command] ??= workspaceWith()
    .run(command, '--help')
    .stdout.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm);
  return flagsOf[command];
}

describe('in the source', () => {
  const WHOLE_COMMAND = /(?<!:)surflet (\w+) [^"`\n]*/g;

  test('the library names a flag only in a whole command, since a program has options instead', () => {
    const library = sources.filter(({ file }) => !file.startsWith('cli/') && !EXEMPT.includes(file));
    const strays = library.flatMap(({ file, text }) =>
      (text.replace(WHOLE_COMMAND, '').match(FLAG) ?? []).map((flag) => `${file}: ${flag}`),
    );
    expect(strays).toEqual([]);
  });

  test('every whole command has the flags that it is shown with', () => {
    const shown = sources.flatMap(({ text }) =>
      [...text.matchAll(WHOLE_COMMAND)].flatMap(([line, command]) =>
        (line.match(FLAG) ?? []).map((flag) => [command, flag]),
      ),
    );
    expect(shown.length).toBeGreaterThan(2);
    for (const [command, flag] of shown) expect(flagsOf(command)).toContain(flag);
  });
});

describe('a scene or a model in place of a noise', () => {
  const FILES = { 'scene.yaml': 'objects: [{ shape: sphere }]' };

  test.each(['texture', 'export', 'analyze'])('gets only flags that %s has', (command) => {
    const { status, stderr } = workspaceWith(FILES).run(command, 'scene.yaml');
    const cause = command === 'analyze' ? 'no object here has a material with a pattern' : 'where a noise is needed';
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
    expect(stderr.match(FLAG) ?? []).toEqual(command === 'analyze' ? ['--on'] : ['--material']);
    expect(flagsOf(command)).toEqual(expect.arrayContaining(stderr.match(FLAG)));
  });

  test('gets only options that the function has', async () => {
    const { folder } = workspaceWith(FILES);
    for (const file of ['scene.yaml', 'model.stl'].map((name) => join(folder, name))) {
      const plain = /where a noise is needed\. Give a preset or a recipe file\.$/;
      await expect(loadScene({ objects: [] }, { noise: file })).rejects.toThrow(plain);
      for (const call of [texture, exportShader])
        await expect(call(file)).rejects.toThrow(file.endsWith('.stl') ? plain : /with the option "material"\.$/);
    }
    await expect(analyze(join(folder, 'scene.yaml'))).rejects.toThrow(/give it as the option "on"\.$/);
  });
});

test.each([texture, exportShader, analyze])('a misspelt material gets its name from %o', (call) =>
  expect(call('grnite')).rejects.toThrow('Did you mean "granite"?'),
);

test.each([
  ['export', 'xor'],
  ['check', 'scene.yaml'],
])('the example of --set works for %s', (...words) => {
  const { run } = workspaceWith({ 'scene.yaml': 'objects: []' });
  const [, example] = /as in --set (\S+)\.\n/.exec(run(...words, '--set', 'nothing').stderr);
  expect(run(...words, '--set', example).status).toBe(0);
});

test('a faded texture advises an option to a program and a flag to a shell, and the advice works', async () => {
  const warningsOf = async (options) => {
    const warnings = [];
    await texture('xor', { size: 4, cells: 64, onWarning: (text) => warnings.push(text), ...options });
    return warnings;
  };
  expect(await warningsOf()).toEqual([expect.stringContaining('{ set: { antialias: false } }')]);
  expect(await warningsOf({ set: { antialias: false } })).toEqual([]);
  expect(workspaceWith().run('texture', 'xor', '--size', '4', '--cells', '64').stderr).toContain(
    '--set antialias=false',
  );
});
