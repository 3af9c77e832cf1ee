/** The meshes of the last scene that a pool compiled, which the next takes over if they are the same. */
import type { Program, Snapshot } from '../../field/kernel/program.js';
import { radiusOf } from '../../geometry/box.js';
import type { ShadingContext } from '../../material/context.js';
import type { Work } from '../../support/work.js';
import type { Form } from './form.js';
import { type Needs, type StoredForm, storeForms } from './prototypes.js';

interface Entry {
  readonly key: string;
  readonly snapshot: Snapshot;
  readonly stored: readonly StoredForm[];
  readonly hugeLengths: readonly number[];
}

const spanOf = ({ prototypes }: StoredForm): number =>
  prototypes.reduce((most, { geometry: { bounds } }) => Math.max(most, bounds ? 2 * radiusOf(bounds) : 0), 0);

export class KeptMeshes {
  /** The memory of a scene that will not be traced again, which the next may then write over. */
  spent: WebAssembly.Memory | undefined;
  private last: Entry | undefined;

  /** As `storeForms`, into a program that holds no data yet. */
  *store(program: Program, needs: ReadonlyMap<Form, Needs>, inputs: ShadingContext): Work<Map<Form, StoredForm>> {
    const meshes = [...needs].filter(([form]) => form.identity);
    const hugeLengths = meshes.map(([, { hugeLength }]) => hugeLength);
    const key = JSON.stringify([
      program.isScattered,
      program.counterOffset,
      meshes.map(([form, { hugeLength, ...rest }]) => [form.identity?.(), rest]),
    ]);
    // What counts as huge follows the camera, and matters only to a mesh that is larger.
    const fits = ({ stored, ...entry }: Entry): boolean =>
      entry.key === key &&
      hugeLengths.every(
        (length, i) => length === entry.hugeLengths[i] || spanOf(stored[i]) <= Math.min(length, entry.hugeLengths[i]),
      );
    if (this.last && !fits(this.last)) this.last = undefined;
    if (this.last) program.restore(this.last.snapshot, this.last.snapshot.arena.memory === this.spent);
    this.spent = undefined;
    const stored = this.last?.stored ?? [...(yield* storeForms(program, new Map(meshes), inputs)).values()];
    this.last = meshes.length > 0 ? { key, snapshot: program.snapshot(), stored, hugeLengths } : undefined;
    const others = yield* storeForms(program, new Map([...needs].filter(([form]) => !form.identity)), inputs);
    return new Map([...meshes.map(([form], i) => [form, stored[i]] as const), ...others]);
  }
}
