/** How a job describes its outputs to the rule in `outputs.ts`. */

/** Files that belong together, such as an image and its extra images. */
export interface OutputSet {
  /** The first is the one that the set is known by from run to run, and any other lies in or below its folder. */
  readonly files: readonly string[];
  /** The files whose names the user gave in full. */
  readonly named: readonly string[];
  /** Tells the set from another command's that has the same first file. It is left out if all files are always named. */
  readonly kind?: string;
  /** The hashes of contents that are known by other means to be Surflet's, as from a checkpoint. */
  readonly vouched?: readonly string[];
  /** Files that other jobs read, which are not removed as leftovers. */
  readonly spared?: readonly string[];
}

export interface DefaultOutput {
  /** @internal Set if the command line chose `output`, because the user gave none. */
  readonly isOutputDefault?: boolean;
}

/** Something in memory that remembers the files that it was made from, so that it is never written over one. */
export interface Derived {
  /** @internal */
  readonly inputs?: readonly string[];
}

export const namedSet = (...files: string[]): OutputSet => ({ files, named: files });

/** The set of a command's `output`, which is the first of `files`, and the files that are named after it. */
export const outputSet = (kind: string, files: readonly string[], options: DefaultOutput): OutputSet => ({
  kind,
  files,
  named: options.isOutputDefault ? [] : [files[0]],
});
