/** The rule for outputs by itself, on a file system that is made to fail. */
import fs, { existsSync, linkSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { hashOf } from '../../dist/io/hash.js';
import { writeOutputs } from '../../dist/io/outputs.js';
import { RecordFile } from '../../dist/io/record-file.js';
import { workspaceWith } from '../helpers/commands.js';
import { snapshotOf } from '../helpers/snapshot.js';

const posixTest = test.skipIf(process.platform === 'win32');

/** Makes `owner[name]` fail with `code` whenever `fails` holds of its arguments. */
function breaking(owner, name, code, fails) {
  const original = owner[name];
  owner[name] = (...values) => {
    if (fails(...values)) throw Object.assign(new Error(code), { code });
    return original(...values);
  };
  syncBuiltinESMExports();
  const mend = () => {
    owner[name] = original;
    syncBuiltinESMExports();
  };
  onTestFinished(mend);
  return mend;
}

function workspace(files) {
  const { folder, read } = workspaceWith(files);
  const at = (name) => `${folder}/${name}`;
  const write = (names, text, { named = [], inputs = [], kind = 'test', signal } = {}) =>
    writeOutputs({ kind, files: names.map(at), named: named.map(at) }, inputs.map(at), () => [text], signal);
  return { folder, at, write, text: (name) => `${read(name)}` };
}

posixTest.each(['sky', './sub/../sky', 'missing/../sky', 'soft', 'hard', 'door/../sky', 'missing/../soft'])(
  'the output %s is known to be the input',
  async (name) => {
    const { folder, at, write } = workspace({ sky: 'mine', 'sub/a': '' });
    symlinkSync('sky', at('soft'));
    symlinkSync('sub', at('door'));
    linkSync(at('sky'), at('hard'));
    const before = snapshotOf(folder);
    await expect(write([name], 'new', { named: [name], inputs: ['sky'] })).rejects.toThrow(/the job reads this file/);
    expect(snapshotOf(folder)).toEqual(before);
  },
);

test.each([
  ['writeFile', 'ENOSPC', /the disk is full/],
  ['rename', 'EIO', /EIO/],
])('whichever %s fails with %s, the earlier set stays whole', async (name, code, message) => {
  const { folder, write } = workspace();
  await write(['a', 'b', 'stale'], 'old');
  const before = snapshotOf(folder);
  let failures = 0;
  for (; ; failures++) {
    let calls = 0;
    const mend = breaking(fs.promises, name, code, () => calls++ === failures);
    const error = await write(['a', 'b', 'fresh'], 'new').catch((error) => error);
    mend();
    if (!error) break;
    expect([error.message, snapshotOf(folder)]).toEqual([expect.stringMatching(message), before]);
  }
  expect(failures).toBeGreaterThan(4);
  expect(snapshotOf(folder)).toEqual({
    '.surflet': true,
    '.surflet/a.test.txt': expect.any(String),
    a: 'new',
    b: 'new',
    fresh: 'new',
  });
});

test('an earlier file that cannot be put back is kept, and the message says where', async () => {
  const { write } = workspace();
  await write(['a', 'b'], 'old');
  breaking(fs.promises, 'rename', 'EIO', (_, to) => basename(to) === 'b');
  const { message } = await write(['a', 'b'], 'new').catch((error) => error);
  expect(readFileSync(/b is kept as (\S+)\./.exec(message)[1], 'utf8')).toBe('old');
});

test.each(['EPERM', 'EBUSY', 'EACCES'])('a rename that fails with %s for a moment is tried again', async (code) => {
  const { write, text } = workspace({ a: 'old' });
  let calls = 0;
  breaking(fs.promises, 'rename', code, () => calls++ < 3);
  await write(['a'], 'new', { named: ['a'] });
  expect(text('a')).toBe('new');
});

test('a file that stays held keeps its set as it was, with a remedy, and the wait can be aborted', async () => {
  const { folder, write } = workspace();
  await write(['a', 'b'], 'old');
  const before = snapshotOf(folder);
  breaking(fs.promises, 'rename', 'EBUSY', (_, to) => basename(to) === 'a');
  await expect(write(['a', 'b'], 'new')).rejects.toThrow(/a could not be written: .*Close any program/);
  await expect(write(['a', 'b'], 'new', { signal: AbortSignal.timeout(200) })).rejects.toThrow(/timeout/);
  expect(snapshotOf(folder)).toEqual(before);
});

test("an output and a checkpoint can be written in a drive's root, where mkdir fails", async () => {
  const { at, write, text } = workspace();
  for (const [owner, name] of [
    [fs, 'mkdirSync'],
    [fs.promises, 'mkdir'],
  ])
    breaking(owner, name, 'EPERM', existsSync);
  await write(['a'], 'new');
  new RecordFile(at('a.checkpoint')).append({ saved: true });
  expect([text('a'), text('a.checkpoint')]).toEqual(['new', expect.stringContaining('saved')]);
});

test('a leftover stays if it was edited, is read by the job, or belongs to another kind of set', async () => {
  const { folder, at, write } = workspace();
  await write(['a', 'other'], 'old', { named: ['a'], kind: 'another' });
  await write(['a', 'edited', 'read', 'stale'], 'old', { named: ['a'] });
  writeFileSync(at('edited'), 'mine');
  await write(['a'], 'new', { named: ['a'], inputs: ['read'] });
  expect(Object.keys(snapshotOf(folder)).sort()).toEqual([
    '.surflet',
    '.surflet/a.another.txt',
    'a',
    'edited',
    'other',
    'read',
  ]);
});

test('a receipt cannot have a file outside its folder removed', async () => {
  const { write, text } = workspace({ mine: 'mine', 'out/.surflet/a.test.txt': `${hashOf('mine')}  ../mine\n` });
  await write(['out/a'], 'new');
  expect(text('mine')).toBe('mine');
});

test('a run that is killed after it swaps the receipt leaves files that the next run knows', async () => {
  const { at, write, text } = workspace();
  await write(['a', 'b'], 'old');
  await write(['a', 'b'], 'new');
  writeFileSync(at('a'), 'old');
  await write(['a', 'b'], 'newer');
  expect(text('a')).toBe('newer');
});

posixTest('two names of a set that lead to one file are refused', async () => {
  const { at, write } = workspace();
  symlinkSync('a', at('b'));
  await expect(write(['a', 'b'], 'new')).rejects.toThrow(InputError);
});
