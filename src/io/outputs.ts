/**
 * The rule for every file that Surflet writes:
 *
 * 1. No output is a file that the job reads.
 * 2. Outside `renders/`, a name that the user did not give replaces only what Surflet wrote there, unchanged since.
 * 3. A set of files is replaced whole or not at all, and what is left of its earlier self is removed.
 */
import { rmdir } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../support/input-error.js';
import { counted } from '../support/names.js';
import { optionName } from '../support/option-names.js';
import { identityOf, targetOf } from './file-identity.js';
import { hashOfFile } from './hash.js';
import { checkWritable, type Parts, statIfPresent } from './output-file.js';
import { namedSet, type OutputSet } from './output-set.js';
import { type Entry, encodeReceipt, readReceipt, receiptOf } from './receipts.js';
import { Replacement } from './replace-files.js';

/** The folder of default outputs, in the working folder. All that is in it counts as Surflet's. */
export const OWN_FOLDER = 'renders';

export const notOurs = (file: string, others = 0): InputError =>
  new InputError(
    `this would be replaced, but Surflet has no record of writing it as it is${others ? `, nor ${counted(others, 'other file')} of this job` : ''}. Move or delete ${others ? 'them' : 'it'}, or choose another output with ${optionName('output')}.`,
    { file },
  );

/** Refuses two outputs of one name. Each comes with what would be written to it, in words. */
export function refuseClashes(outputs: Iterable<readonly [file: string, content: string]>): void {
  const contents = new Map<string, string>();
  for (const [file, content] of outputs) {
    // Many file systems ignore case, and some the way an accent is stored.
    const key = resolve(file).normalize().toLowerCase();
    if (contents.has(key))
      throw new InputError(`both ${contents.get(key)} and ${content} would be written here. Rename one.`, { file });
    contents.set(key, content);
  }
}

/** Refuses any of `files` that is one of `inputs`. */
export function refuseInputs(files: readonly string[], inputs: readonly string[]): void {
  const read = new Set([...new Set(inputs)].map(identityOf));
  for (const file of read.size > 0 ? files : []) {
    if (read.has(identityOf(file)))
      throw new InputError('the job reads this file, and will not replace it. Choose another output.', { file });
  }
}

/** A link that leads out of the folder, or that stands in its place, may lead to the user's files. */
const isInOwnFolder = (file: string): boolean => targetOf(file).startsWith(join(targetOf('.'), OWN_FOLDER, sep));

const receiptFor = ({ files, kind }: OutputSet): string | undefined => kind && receiptOf(files[0], kind);

/** Sorts the existing files that the user did not name into Surflet's and the user's. */
async function sortExisting(set: OutputSet): Promise<{ ours: Entry[]; theirs: string[] }> {
  const receipt = receiptFor(set);
  const ours: Entry[] = [];
  const theirs: string[] = [];
  let known: string[] | undefined;
  for (const file of set.files) {
    if (set.named.includes(file) || !statIfPresent(targetOf(file)) || isInOwnFolder(file)) continue;
    known ??= [...(set.vouched ?? []), ...(receipt ? await readReceipt(receipt) : []).map(({ sha256 }) => sha256)];
    const sha256 = await hashOfFile(targetOf(file));
    if (sha256 && known.includes(sha256)) ours.push({ file, sha256 });
    else theirs.push(file);
  }
  return { ours, theirs };
}

/** Gives the files that would be replaced because Surflet wrote them. */
async function applyRule(sets: readonly OutputSet[], inputs: readonly string[]): Promise<Entry[]> {
  refuseInputs(
    sets.flatMap(({ files }) => files),
    inputs,
  );
  const tried = new Set<string>();
  const sorted = [];
  for (const set of sets) {
    for (const file of set.files) await checkWritable(file, tried);
    if (set.files.length > 1) refuseClashes(set.files.map((file) => [targetOf(file), file] as const));
    sorted.push(await sortExisting(set));
  }
  const [file, ...others] = sorted.flatMap(({ theirs }) => theirs);
  if (file !== undefined) throw notOurs(file, others.length);
  return sorted.flatMap(({ ours }) => ours);
}

/** Refuses now, with nothing changed, what `writeOutputs` would refuse after the work. `inputs` are what the job reads. */
export async function checkOutputs(sets: readonly OutputSet[], inputs: readonly string[]): Promise<void> {
  await applyRule(sets, inputs);
}

/** The files of the earlier set that are no part of this one, and are still as Surflet wrote them. */
async function leftoversOf(set: OutputSet, earlier: readonly Entry[], inputs: readonly string[]): Promise<Set<string>> {
  const leftovers = new Set<string>();
  const dropped = earlier.filter(({ file }) => !set.files.some((each) => resolve(each) === resolve(file)));
  if (dropped.length === 0) return leftovers;
  const kept = new Set([...set.files, ...inputs, ...(set.spared ?? [])].map(identityOf));
  for (const { file, sha256 } of dropped)
    if (!kept.has(identityOf(file)) && (await hashOfFile(file)) === sha256) leftovers.add(file);
  return leftovers;
}

/** Whether a later run would need a receipt for `file`: to replace it, or to remove it from its set. */
const needsReceipt = ({ files, named }: OutputSet, file: string): boolean =>
  !named.includes(file) && (file !== files[0] || !isInOwnFolder(file));

/**
 * Writes a set, whole or not at all. `partsOf` is asked for one file's content at a time, by its place in `files`.
 * @throws InputError if the rule forbids it. The disk may have changed since `checkOutputs`, so it is applied again.
 */
export async function writeOutputs(
  set: OutputSet,
  inputs: readonly string[],
  partsOf: (index: number) => Parts | Promise<Parts>,
  signal?: AbortSignal,
): Promise<void> {
  // The receipt is swapped first and keeps these, so that a run which is killed among its renames leaves none unknown.
  const entries = await applyRule([set], inputs);
  const receipt = receiptFor(set);
  const earlier = receipt ? await readReceipt(receipt) : [];
  const replacement = new Replacement(signal);
  try {
    for (const [index, file] of set.files.entries()) {
      const staged = await replacement.write(file, await partsOf(index));
      if (needsReceipt(set, file)) entries.push({ file, sha256: (await hashOfFile(staged)) ?? '' });
    }
    if (receipt && entries.length > 0) await replacement.write(receipt, new Set(encodeReceipt(receipt, entries)));
    else if (receipt && earlier.length > 0) replacement.remove(receipt);
    for (const file of await leftoversOf(set, earlier, inputs)) replacement.remove(file);
    await replacement.commit();
  } finally {
    await replacement.tidy();
    // This fails unless the folder of receipts is empty.
    if (receipt && entries.length + earlier.length > 0) await rmdir(dirname(receipt)).catch(() => {});
  }
}

/** Gives a receipt to a set that is kept from an interrupted run, which an earlier release may have made without one. */
export async function adoptOutputs(set: OutputSet): Promise<void> {
  const receipt = receiptFor(set);
  const { ours } = await sortExisting(set);
  if (!receipt || ours.length === 0 || (await readReceipt(receipt)).length > 0) return;
  await writeOutputs(namedSet(receipt), [], () => encodeReceipt(receipt, ours));
}
