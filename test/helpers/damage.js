import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../dist/index.js';
import { decodeImage } from '../../dist/io/image/read-image.js';

/** Changes a few bytes of an image file, many times over. Each result must decode, or fail with an input error. */
export async function expectDamageReadOrRefused(whole) {
  const check = async (changes) => {
    const bytes = Buffer.from(whole);
    for (const [place, value] of changes) bytes[place] = value;
    await decodeImage(bytes).catch((error) => expect(error).toBeInstanceOf(InputError));
  };
  const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  await fc.assert(fc.asyncProperty(changes, check), { numRuns: 40, seed: 5 });
}
