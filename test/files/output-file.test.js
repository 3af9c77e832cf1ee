import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { namedSet } from '../../dist/io/output-set.js';
import { writeOutputs } from '../../dist/io/outputs.js';
import { temporaryFolder } from '../helpers/scenes.js';

const posixTest = test.skipIf(process.platform === 'win32');
const rootTest = test.skipIf(process.getuid?.() !== 0);
const [OWNER, COLLEAGUE, GROUP] = [1234, 1235, 4321];

const writeWhole = (file, parts) => writeOutputs(namedSet(file), [], () => parts);
const modeOf = (file) => statSync(file).mode & 0o7777;

function earlierFile(mode) {
  const folder = temporaryFolder();
  const file = join(folder, 'a');
  writeFileSync(file, 'old');
  chmodSync(file, mode);
  return { folder, file };
}

posixTest.each([0o600, 0o640, 0o666, 0o755])('an overwritten file keeps the mode %d', async (mode) => {
  const { file } = earlierFile(mode);
  await writeWhole(file, ['new']);
  expect([readFileSync(file, 'utf8'), modeOf(file)]).toEqual(['new', mode]);
});

posixTest('a new file has the usual mode, and the successor of a private one is never open to others', async () => {
  const { folder, file } = earlierFile(0o600);
  const modes = [];
  function* parts() {
    yield 'new';
    modes.push(...readdirSync(folder).map((name) => modeOf(join(folder, name))));
  }
  await writeWhole(file, parts());
  expect(modes).toEqual([0o600, 0o600]);
  writeFileSync(join(folder, 'plain'), '');
  await writeWhole(join(folder, 'fresh'), ['']);
  expect(modeOf(join(folder, 'fresh'))).toBe(modeOf(join(folder, 'plain')));
});

posixTest('a symbolic link is written through, even before its target exists', async () => {
  const { folder, file } = earlierFile(0o640);
  mkdirSync(join(folder, 'links'));
  const links = { old: '../a', first: 'second', second: '../later/b', loop: 'loop' };
  const link = (name) => join(folder, 'links', name);
  for (const [name, target] of Object.entries(links)) symlinkSync(target, link(name));
  await writeWhole(link('old'), ['one']);
  await writeWhole(link('first'), ['two']);
  await expect(writeWhole(link('loop'), [''])).rejects.toThrow(/links form a loop/);
  expect([file, join(folder, 'later/b')].map((path) => readFileSync(path, 'utf8'))).toEqual(['one', 'two']);
  expect(modeOf(file)).toBe(0o640);
  expect(Object.keys(links).filter((name) => !lstatSync(link(name)).isSymbolicLink())).toEqual([]);
});

rootTest("root keeps a file's owner and group, and leaves a read-only one so", async () => {
  const { file } = earlierFile(0o444);
  chownSync(file, OWNER, GROUP);
  await writeWhole(file, ['new']);
  expect([statSync(file), modeOf(file)]).toMatchObject([{ uid: OWNER, gid: GROUP, size: 3 }, 0o444]);
});

rootTest.each([
  [0o664, 'new', COLLEAGUE, /^$/],
  [0o444, 'old', OWNER, /permission is denied/],
])('a colleague who writes over a file of mode %d leaves it %s, in its group', (mode, text, uid, message) => {
  const { folder, file } = earlierFile(mode);
  chownSync(file, OWNER, GROUP);
  chmodSync(folder, 0o777);
  const program = `import { writeOutputs } from ${JSON.stringify(resolve('dist/io/outputs.js'))};
    process.setgroups([${GROUP}]);
    process.setgid(${COLLEAGUE});
    process.setuid(${COLLEAGUE});
    await writeOutputs({ files: ['a'], named: ['a'] }, [], () => ['new']);`;
  const { stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], { cwd: folder });
  expect(`${stderr}`).toMatch(message);
  expect([readFileSync(file, 'utf8'), statSync(file), modeOf(file)]).toMatchObject([text, { uid, gid: GROUP }, mode]);
});
