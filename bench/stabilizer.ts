/** The paper's largest table. We do not have its program, so there is no peer to run beside ours. */
import { execFileSync } from 'node:child_process';

const PAPER_MINUTES = 183;
const MOST_SECONDS = 60;
const MOST_MEGABYTES = 1024;

/** A process of its own, so that the peak memory is that of this work alone. */
const PROGRAM = `
  const { stabilize } = await import('surflet');
  const { seconds, before, after } = await stabilize({ size: [128, 128, 128] });
  console.log(JSON.stringify({ seconds, megabytes: process.resourceUsage().maxRSS / 1024, before, after }));
`;

export interface StabilizerOutcome {
  readonly seconds: number;
  readonly megabytes: number;
  readonly missesBar: boolean;
  readonly summary: string;
}

export function timeStabilizer(): StabilizerOutcome {
  const result = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', PROGRAM], { encoding: 'utf8' }),
  );
  const missesBar = result.seconds > MOST_SECONDS || result.megabytes > MOST_MEGABYTES;
  const figures = `${result.seconds.toFixed(1)} s and ${Math.round(result.megabytes)} MB for 128³, against the paper's ${PAPER_MINUTES} minutes`;
  const verdict = `${missesBar ? 'MISSES' : 'holds'} the bar of ${MOST_SECONDS} s and ${MOST_MEGABYTES} MB`;
  return { ...result, missesBar, summary: `stabilize: ${figures}; ${verdict}` };
}
