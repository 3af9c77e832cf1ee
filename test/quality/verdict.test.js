import fc from 'fast-check';
import { expect, test } from 'vitest';
import { figureNamed } from '../../dist/lab/compare/records.js';
import { bestIn, rowsOf } from '../../dist/lab/compare/standings.js';
import { verdictOn } from '../../dist/lab/compare/verdict.js';

const FLAWLESS = {
  lowLeak: 0.004,
  highLeak: 0.001,
  contrastSpread: 1.01,
  anisotropy: 0,
  striation: 0.06,
  brightnessShift: 0,
  roughening: 1,
  edgeJump: 0,
};
const cell = (label, relativeCost, metrics, more) => ({
  scene: 'scene',
  label,
  relativeCost,
  metrics: { ...FLAWLESS, ...metrics },
  ...more,
});
const verdictFor = (...cells) => verdictOn(rowsOf(cells));
const winners = (...cells) => ['overall', 'speed', 'flat', 'models'].map((use) => verdictFor(...cells)[use].best);

const SOLID = cell('solid', 1, { lowLeak: 0.1 });
const SEAMED = cell('seamed', 12, { lowLeak: 0.001, edgeJump: 1.1, roughening: 1.6 });

test('each use has its own winner, and a sentence on what it gives up', () => {
  const { best, reasons } = verdictFor(SOLID, SEAMED, cell('fair', 3, { lowLeak: 0.015 }), cell('fine', 40));
  expect([best, reasons]).toEqual([
    'fair',
    [
      'Best overall: fair. It shows no flaw, but takes 3× as long as solid.',
      'Best for speed: solid. It shows splotches (10%).',
      'Best for flat surfaces: seamed, tied with fine. It shows seams at edges (1.1) and worms on bumps (1.6), and it takes 12× as long as solid.',
      'Best for real models: fine. It shows no flaw, but takes 40× as long as solid.',
    ],
  ]);
});

test.each([
  { lowLeak: 0.3 },
  { highLeak: 0.3 },
  { contrastSpread: 2 },
  { anisotropy: 2 },
  { striation: 5 },
  { brightnessShift: 0.6 },
  { roughening: 3 },
  { edgeJump: 1.4 },
  { edgeJump: null },
])('the best loses its place once it has %j', (flaw) => {
  expect(verdictFor(SOLID, cell('rival', 3)).best).toBe('rival');
  expect(verdictFor(SOLID, cell('rival', 3, flaw)).best).toBe('solid');
});

test('a difference within chance is a tie, and one past it is not', () => {
  const first = cell('first', 1, { lowLeak: 0.1 });
  expect(verdictFor(first, cell('second', 1.1, { lowLeak: 0.11 }))).toMatchObject({
    overall: { best: 'first', ties: ['second'] },
    speed: { ties: ['second'] },
    models: { ties: ['second'] },
  });
  expect(verdictFor(first, cell('second', 1.5, { lowLeak: 0.2 }))).toMatchObject({
    overall: { ties: [] },
    speed: { ties: [] },
    models: { ties: [] },
  });
});

test('a tie in quality goes to the cheaper noise, and one in speed to the less flawed', () => {
  expect(winners(cell('dear', 5, { lowLeak: 0.1 }), cell('cheap', 1, { lowLeak: 0.11 }))).toEqual(
    Array(4).fill('cheap'),
  );
  expect(winners(SOLID, cell('clean', 1.1))).toEqual(Array(4).fill('clean'));
});

test('a cell that failed cannot win, and a flaw that none could be measured for counts against none', () => {
  const failed = cell('failed', 0.1, {}, { error: 'It threw.' });
  expect([verdictFor(SOLID, failed).best, verdictFor(failed)]).toEqual(['solid', undefined]);
  const flat = { edgeJump: null, roughening: null };
  expect(verdictFor(cell('a', 1, { ...flat, lowLeak: 0.1 }), cell('b', 9, flat)).best).toBe('b');
});

test('the best in a column is nearest its ideal, with its ties', () => {
  const rows = rowsOf(
    [1.6, 1.01, 0.99, 0.5, null].map((roughening) => cell(`${roughening}`, 1, { roughening, mean: 0 })),
  );
  const marked = (name) => [...bestIn(rows, figureNamed(name))].map((row) => row.name).sort();
  expect([marked('roughening'), marked('mean')]).toEqual([['0.99', '1.01'], []]);
});

test('the order of the noises changes nothing, and one that is far worse in every way never wins', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const figures = fc.tuple(between(1, 20), fc.record({ lowLeak: between(0, 0.2), edgeJump: between(0, 1.4) }));
  fc.assert(
    fc.property(fc.array(figures, { minLength: 1, maxLength: 6 }), (entries) => {
      const cells = entries.map(([cost, metrics], i) => cell(`noise ${i}`, cost, metrics));
      const [cost, { lowLeak, edgeJump }] = entries[0];
      const worse = cell('worse', 2 * cost, { lowLeak: 2 * lowLeak + 0.05, edgeJump: 2 * edgeJump + 0.5 });
      expect(verdictFor(...cells.toReversed())).toEqual(verdictFor(...cells));
      expect(winners(worse, ...cells)).not.toContain('worse');
    }),
    { seed: 18, numRuns: 200 },
  );
});
