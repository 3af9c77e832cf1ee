/** `npm run bench -- [--rounds N] [name...]`. It exits with 1 if a bar is missed. */
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { hold, missesBar, type Outcome } from './contest.js';
import { PICTURES, RENDERERS, THREADS } from './renderers.js';
import { timeStabilizer } from './stabilizer.js';

const RESULTS = `${PICTURES}/results.json`;

function describe(outcome: Outcome): string {
  const { name, peer, bar, skipped, ratio, ourSeconds, theirSeconds } = outcome;
  if (!ratio || !ourSeconds || !theirSeconds) return `${name}: skipped. ${skipped}`;
  const [median, least, most] = [ratio.median, ratio.least, ratio.most].map((value) => value.toPrecision(3));
  const times = `${ourSeconds.median.toPrecision(3)} s against ${theirSeconds.median.toPrecision(3)} s`;
  const verdict = bar === undefined ? '' : `; ${missesBar(outcome) ? 'MISSES' : 'holds'} the bar of ${bar}×`;
  return `${name}: ${median}× ${peer} (${least} to ${most}); ${times}${verdict}`;
}

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const rounds = Number(values.rounds);
const names = [...RENDERERS.map(({ name }) => name), 'stabilize'];
const chosen = positionals.length === 0 ? names : positionals;
if (!(Number.isInteger(rounds) && rounds > 0) || chosen.some((name) => !names.includes(name))) {
  console.error(`Usage: npm run bench -- [--rounds N] [${names.join(' | ')}]`);
  process.exit(2);
}

const machine = { processor: cpus()[0]?.model, cores: cpus().length, node: process.version };
console.log(`${machine.processor}, Node ${machine.node}. The median of ${rounds} rounds, with the least and most.`);
const outcomes = RENDERERS.filter(({ name }) => chosen.includes(name)).map((contest) => {
  const outcome = hold(contest, rounds);
  console.log(describe(outcome));
  return outcome;
});
const stabilizer = chosen.includes('stabilize') ? timeStabilizer() : undefined;
if (stabilizer) console.log(stabilizer.summary);
writeFileSync(
  RESULTS,
  `${JSON.stringify({ machine, threads: THREADS, rounds, outcomes, stabilizer }, undefined, 2)}\n`,
);
console.log(`Wrote ${RESULTS}, with the pictures beside it.`);
process.exitCode = Number(outcomes.some(missesBar) || stabilizer?.missesBar === true);
