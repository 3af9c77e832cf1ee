/** Fields that are sampled while geometry is built, compiled once for all that differ only in their constants. */
import type { Field } from '../field/algebra.js';
import { type Batch, compileKernel } from '../field/backend/wasm/batch.js';
import { type Uniform, uniform } from '../field/kernel/lanes.js';
import { Program } from '../field/kernel/program.js';
import { Signature } from '../field/kernel/signature.js';
import { bind } from '../field/kernel/statements.js';
import type { Procedure } from '../field/kernel/syntax.js';
import { buildShared, type Specialization } from '../field/templates.js';
import { Vector } from '../field/vector.js';
import type { Work } from '../support/work.js';

const FIELD = new Signature({ constants: 'uniform', position: 'vector', normal: 'vector' }, { value: 'float' });

export type SharedField = Specialization<Procedure>;

/** `position` and `normal` are the inputs of `fields`. */
export const shareFields = (fields: readonly Field[], position: Vector, normal: Vector): Work<SharedField[]> =>
  buildShared(
    fields.map((field) => ({ roots: [field] })),
    ([value], _, buffer) => {
      const procedure = FIELD.define('field', (inputs) => {
        buffer.locate(() => inputs.constants);
        bind([...position.parts, ...normal.parts], [...inputs.position.parts, ...inputs.normal.parts]);
        return { value };
      });
      return { code: buffer.link(procedure) };
    },
  );

export const callField = (code: Procedure, constants: Uniform, position: Vector, normal = Vector.all(0)): Field =>
  FIELD.call(code, { constants, position, normal }).value;

const kernels = new WeakMap<Procedure, { run: Batch; buffer: Float32Array }>();

/** The field over an array of positions, and over one of normals too if `hasNormals`. */
export function batchOf({ code, constants }: SharedField, hasNormals: boolean): Batch {
  const compile = (): { run: Batch; buffer: Float32Array } => {
    const program = new Program({ shared: false, isScattered: true });
    const address = program.arena.allocate(constants.byteLength);
    const run = compileKernel(program, hasNormals ? [3, 3] : [3], 1, ([position, normal]) => [
      callField(code, uniform(address), Vector.of(position), normal && Vector.of(normal)),
    ]);
    return { run, buffer: program.arena.floats(address, constants.length) };
  };
  const kernel = kernels.get(code) ?? compile();
  // A kernel has a memory of its own, so one that no other field needs is not kept.
  if (constants.length > 0) kernels.set(code, kernel);
  return (output, inputs) => {
    kernel.buffer.set(constants);
    kernel.run(output, inputs);
  };
}
