import { counted } from '../support/names.js';
import type { Progress } from '../support/progress.js';
import { CLEAR_LINE, canRedraw, type OutputFlags } from './output.js';

const BAR_WIDTH = 24;
const PLAIN_LINE_MILLISECONDS = 2000;
const PLAIN_LINE_FRACTION = 0.05;

function formatDuration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${whole} s`;
  return whole < 3600
    ? `${Math.floor(whole / 60)} min ${whole % 60} s`
    : `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

const status = ({ fraction, secondsLeft, sampledCells }: Progress): string =>
  [
    `${Math.floor(fraction * 100)}%`,
    secondsLeft !== undefined && fraction < 1 && `${formatDuration(secondsLeft)} left`,
    sampledCells && `${counted(sampledCells, 'cell')} sampled`,
  ]
    .filter(Boolean)
    .join(', ');

interface ProgressDisplay {
  update(progress: Progress): void;
  close(): void;
}

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>;

/** A bar that redraws itself on a terminal, and occasional plain lines anywhere else. */
export function progressDisplay(name: string, stream: Terminal = process.stderr): ProgressDisplay {
  const label = name.replace(/\p{Cc}/gu, '\ufffd');
  if (canRedraw(stream)) {
    return {
      update(progress) {
        const bar = '█'.repeat(Math.round(progress.fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
        // A line that wrapped could not be redrawn.
        const line = `${bar} ${status(progress)}  ${label}`.slice(0, (stream.columns || 80) - 1);
        stream.write(CLEAR_LINE + line);
      },
      close: () => stream.write(CLEAR_LINE),
    };
  }
  let last: { time: number; fraction: number } | undefined;
  return {
    update(progress) {
      const now = { time: performance.now(), fraction: progress.fraction };
      const isDue =
        !last ||
        // A watch starts each render from 0 again.
        now.fraction < last.fraction ||
        (now.time - last.time >= PLAIN_LINE_MILLISECONDS && now.fraction - last.fraction >= PLAIN_LINE_FRACTION);
      if (!isDue && (now.fraction < 1 || last?.fraction === 1)) return;
      last = now;
      stream.write(`${label}: ${status(progress)}\n`);
    },
    close() {},
  };
}

/** Runs `action` with somewhere to report its progress. */
export async function withProgress<T>(
  name: string,
  { quiet }: OutputFlags,
  action: (report: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const display = quiet ? undefined : progressDisplay(name);
  try {
    return await action((progress) => display?.update(progress));
  } finally {
    display?.close();
  }
}
