/** `npm run bench -- [--rounds N] [name...]`. A name also picks those under it. It exits with 1 if a bar is missed. */
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { ACCURACY } from './accuracy.js';
import { BAKING } from './baking.js';
import { hold, OUTPUT, type Outcome, type Result } from './contest.js';
import { CROWDS } from './crowds.js';
import { DESIGNER } from './designer.js';
import { FARM } from './farm.js';
import { GRAIN } from './grain.js';
import { GROWTH } from './growth.js';
import { LAB } from './lab.js';
import { NOISES } from './noises.js';
import { THREADS } from './processes.js';
import { RELEASE } from './release.js';
import { RENDERERS } from './renderers.js';
import { SHARED_CODE } from './shared-code.js';
import { WARM_POOL } from './warm-pool.js';

const CONTESTS = [
  ...NOISES,
  ...RENDERERS,
  ...GROWTH,
  ...CROWDS,
  ...SHARED_CODE,
  WARM_POOL,
  FARM,
  DESIGNER,
  ...ACCURACY,
  ...GRAIN,
  ...BAKING,
  ...LAB,
  ...RELEASE,
];
const RESULTS = `${OUTPUT}/results.json`;

const rounded = (value: number): number => Number(value.toPrecision(3));

function describeFigure({ label, unit, median, least, most, atLeast, atMost, remark, missesBar }: Result): string {
  const spread = least < most ? ` (${rounded(least)} to ${rounded(most)})` : '';
  const bar = atLeast ?? atMost;
  const verdict = bar !== undefined && `${missesBar ? 'MISSES' : 'holds'} the bar of ${bar}${unit}`;
  return [`  ${label}: ${rounded(median)}${unit}${spread}`, verdict, remark].filter(Boolean).join('; ');
}

function describe({ name, skipped, sides, figures }: Outcome): string {
  if (skipped) return `${name}: skipped. ${skipped}`;
  const readings = Object.entries(sides).map(([side, reading]) => {
    const amounts = Object.entries(reading).map(([key, value]) => `${key} ${rounded(value)}`);
    return `${side} (${amounts.join(', ')})`;
  });
  return [`${name}: ${readings.join(' and ')}`, ...figures.map(describeFigure)].join('\n');
}

function refuse(): never {
  const groups = new Set(CONTESTS.map(({ name }) => name.split('/')[0]));
  console.error(`Usage: npm run bench -- [--rounds N] [${[...groups].join(' | ')}]`);
  process.exit(2);
}

function readArguments(): { rounds: number; names: string[] } {
  try {
    const { values, positionals } = parseArgs({
      options: { rounds: { type: 'string', default: '3' } },
      allowPositionals: true,
    });
    return { rounds: Number(values.rounds), names: positionals };
  } catch {
    return refuse();
  }
}

const { rounds, names } = readArguments();
const under = (group: string) => CONTESTS.filter(({ name }) => `${name}/`.startsWith(`${group}/`));
if (!(Number.isInteger(rounds) && rounds > 0) || names.some((name) => under(name).length === 0)) refuse();

const machine = { processor: cpus()[0]?.model, cores: cpus().length, node: process.version };
console.log(`${machine.processor}, Node ${machine.node}. The median of ${rounds} rounds, with the least and most.`);
const outcomes: Outcome[] = [];
for (const contest of names.length > 0 ? names.flatMap(under) : CONTESTS) {
  outcomes.push(await hold(contest, rounds));
  console.log(describe(outcomes[outcomes.length - 1]));
  writeFileSync(RESULTS, `${JSON.stringify({ machine, threads: THREADS, rounds, outcomes }, undefined, 2)}\n`);
}
console.log(`Wrote ${RESULTS}, with the pictures beside it.`);
process.exitCode = Number(outcomes.some(({ figures }) => figures.some(({ missesBar }) => missesBar)));
