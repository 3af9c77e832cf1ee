/** The keys and list positions that lead to a value in a scene or recipe. */
export type Path = readonly (string | number)[];

export interface Blame {
  readonly path?: Path;
  /** The offending word, which narrows the place down inside a long value. */
  readonly word?: string;
  /** If `word` is unknown: what it stands in place of, such as `key` or `function`, and the words that could stand there. */
  readonly kind?: string;
  readonly valid?: readonly string[];
  /** The last step of `path` is at fault, not the value under it. */
  readonly isKey?: boolean;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The uses of functions and built-in materials that led to the fault, innermost first. Each one's `word` is its name. */
  readonly calls?: readonly Blame[];
}

/** The remedy for an expression that is NaN or infinite. */
export const NON_FINITE_REMEDY = 'Look for a division by 0, or sqrt, log or pow of a negative number.';

export const formatPath = (path: Path): string =>
  path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i === 0 ? step : `.${step}`)).join('');

function describe(reason: string, { path = [], file, line, column }: Blame): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  return [place, formatPath(path), reason].filter(Boolean).join(': ');
}

/** A fault in what the user supplied. The message says where it is and how to mend it. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(
    /** @internal */
    readonly reason: string,
    /** @internal */
    readonly blame: Blame = {},
  ) {
    super(describe(reason, blame));
    this.file = blame.file;
    this.line = blame.line;
  }
}

/** Runs `action`, and lets `change` add what it knows to the blame of any input error. */
export function reblame<T>(change: (blame: Blame) => Blame, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.blame.file) throw error;
    throw new InputError(error.reason, change(error.blame));
  }
}

/** Input errors from `action` are about a part of the value at `path`. */
export const under = <T>(path: Path, action: () => T): T =>
  reblame((blame) => ({ ...blame, path: [...path, ...(blame.path ?? [])] }), action);

/** Input errors from `action` are about the value at `path`, unless they name a place of their own. */
export const at = <T>(path: Path, action: () => T): T => reblame((blame) => ({ path, ...blame }), action);
