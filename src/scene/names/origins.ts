/**
 * The other files that a scene's definitions come from. The path of a value in one starts with a step that stands for the
 * file, so that a fault can be given that file's line.
 */
import type { Document } from '../../io/text/document.js';
import { trailOf } from '../../support/calls.js';
import { type Blame, InputError, type Path } from '../../support/input-error.js';

type Locator = Pick<Document, 'file' | 'locate'>;

export class Origins {
  private readonly documents = new Map<unknown, Locator>();

  constructor(private readonly scene?: Locator) {}

  /** The path of the document's top level. No key of a scene starts with NUL. */
  rootOf(document: Locator): Path {
    const step = `\0${document.file}`;
    this.documents.set(step, document);
    return [step];
  }

  /** Runs `action`, and gives any fault in another file its place there, and each call that led to a fault its place too. */
  blame<T>(action: () => T): T {
    const inOther = (blame: Blame): Blame | undefined =>
      this.documents.get(blame.path?.[0])?.locate({ ...blame, path: blame.path?.slice(1) });
    try {
      return action();
    } catch (error) {
      if (!(error instanceof InputError) || error.blame.file) throw error;
      const { calls = [], ...blame } = error.blame;
      const placed = calls.map((call) => inOther(call) ?? this.scene?.locate(call) ?? call);
      throw new InputError(error.reason + trailOf(placed), inOther(blame) ?? blame);
    }
  }
}
