/** Adds to the error for an unknown word what only a higher layer knows: what the word really is, and where it goes. */
import { InputError, type Path } from './input-error.js';
import { fold, nearestName, quote } from './names.js';

export interface UnknownWord {
  /** What the word stands in place of, such as `key`, `function`, or the key whose value it is. */
  readonly kind: string;
  /** As it was typed, but for any outer spaces. */
  readonly word: string;
  readonly path: Path;
  /** Whether the error already suggests a word, so that general advice would only distract. */
  readonly isNearMiss: boolean;
}

export type Adviser = (unknown: UnknownWord) => string | undefined;

/** What other programs call our keys, values and functions. A word counts only where ours is valid. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  p: ['q', 'pos', 'position'],
  n: ['normal'],
  time: ['t', 'itime'],
  mix: ['lerp'],
  mod: ['fmod'],
  cos: ['cosine'],
  box: ['cube'],
  sphere: ['ball'],
  plane: ['floor', 'ground'],
  cellular: ['worley', 'voronoi'],
  shape: ['type'],
  translate: ['position', 'location', 'center', 'centre'],
  rotate: ['rotation'],
  target: ['lookat', 'look_at', 'look-at'],
  color: ['albedo', 'diffuse', 'basecolor', 'base_color'],
  metallic: ['metalness'],
  samples: ['spp'],
  file: ['path', 'filename'],
};

function ourNameFor(word: string, valid: readonly string[]): string | undefined {
  const [ours] =
    Object.entries(OTHER_NAMES).find(([name, others]) => others.includes(fold(word)) && valid.includes(name)) ?? [];
  return ours && `Here that is called ${quote(ours)}.`;
}

/** The one of `names` that is `word` in any letter case. */
export const among = (word: string, names: Iterable<string>): string | undefined =>
  [...names].find((name) => fold(name) === fold(word));

/** Runs `action`. If it meets an unknown word, the error gains the advice for it, ahead of any list of choices. */
export function advising<T>(adviser: Adviser, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { kind, word, valid = [], path = [] } = error.blame;
    if (kind === undefined || word === undefined) throw error;
    const isNearMiss = nearestName(word, valid) !== undefined;
    const advice = ourNameFor(word, valid) ?? adviser({ kind, word: word.trim(), path, isNearMiss });
    if (!advice) throw error;
    const reason = error.reason.replace(/ The choices are .*$|$/s, (choices) => ` ${advice}${choices}`);
    throw new InputError(reason, { ...error.blame, kind: undefined });
  }
}
