import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recipeSchema } from '../../dist/noise/recipe.js';
import { checkRecipe, KEY_RULES } from '../../dist/noise/recipe-rules.js';
import { validate } from '../../dist/support/validate.js';

const NUMBERS = [0, 1, 3, 5, -1, 0.5, 91, 256, 1e-12, 1e10, 1e20, -1e20, NaN];
const scalar = fc.constantFrom(...NUMBERS, null, true, 'yes', '3', '1,5', ' Xor ', 'simplx', 'isotropic');
const table = fc.tuple(scalar, fc.constantFrom(255, 256, 257)).map(([entry, length]) => Array(length).fill(entry));
const list = fc.oneof(fc.array(scalar, { maxLength: 5 }), table, fc.array(table, { maxLength: 5 }));
const mapping = (keys, value) => fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 2 });
const part = fc.oneof(
  scalar,
  list,
  mapping(['direction', 'spread', 'permutations', 'gradients'], fc.oneof(scalar, list)),
);

function outcomeOf(check) {
  try {
    return check();
  } catch ({ message, path }) {
    return { message, path };
  }
}

test('a recipe gets the same verdict from its rules as from its zod schema in a scene', () => {
  fc.assert(
    fc.property(mapping([...Object.keys(KEY_RULES), 'Seed', 'sead'], part), (recipe) => {
      expect(outcomeOf(() => checkRecipe(recipe))).toEqual(outcomeOf(() => validate(recipeSchema, recipe)));
    }),
    { numRuns: 2000 },
  );
});
