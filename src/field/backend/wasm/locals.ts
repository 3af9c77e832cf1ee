/**
 * Gives a local that is no longer needed to the next value. V8 copies all of a function's locals at each of its
 * branches, so one with a local for every value takes several times as long to compile.
 */
import type { TypeName } from './opcodes.js';

const isAccess = (word: string): boolean => word === 'local.get' || word === 'local.set' || word === 'local.tee';

/** For each local, the place of its last use, or the end of the outermost loop that carries it round. */
function lastNeeds(words: readonly string[], count: number, parameters: number): Int32Array {
  const firsts = new Int32Array(count).fill(words.length, parameters);
  const lasts = new Int32Array(count);
  /** The open blocks. A loop lists the older locals that are used in it. */
  const open: { start: number; carried?: number[] }[] = [];
  for (let place = 0; place < words.length; place++) {
    const word = words[place];
    if (isAccess(word)) {
      const local = Number(words[++place]);
      firsts[local] = Math.min(firsts[local], place);
      lasts[local] = place;
      for (const { start, carried } of open) if (start >= firsts[local]) carried?.push(local);
    } else if (word === 'block' || word === 'if') open.push({ start: place });
    else if (word === 'loop') open.push({ start: place, carried: [] });
    else if (word === 'end') for (const local of open.pop()?.carried ?? []) lasts[local] = place;
  }
  return lasts;
}

/** Renumbers the locals in `words`, which have `types`, and returns the types of those after the parameters. */
export function reuseLocals(words: string[], types: readonly TypeName[], parameters: number): TypeName[] {
  const lasts = lastNeeds(words, types.length, parameters);
  const numbers = new Int32Array(types.length).map((_, local) => (local < parameters ? local : -1));
  const kept: TypeName[] = [];
  const ending = new Map<number, number[]>();
  const free: Record<TypeName, number[]> = { i32: [], f32: [], f64: [], v128: [] };
  for (let place = 1; place < words.length; place++) {
    if (isAccess(words[place - 1])) {
      const local = Number(words[place]);
      if (numbers[local] < 0) {
        numbers[local] = free[types[local]].pop() ?? parameters + kept.push(types[local]) - 1;
        const together = ending.get(lasts[local]);
        if (together) together.push(local);
        else ending.set(lasts[local], [local]);
      }
      words[place] = `${numbers[local]}`;
    }
    const ended = ending.get(place);
    if (ended) for (const local of ended) free[types[local]].push(numbers[local]);
  }
  return kept;
}
