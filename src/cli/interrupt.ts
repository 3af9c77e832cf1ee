import { Interrupted } from '../support/supervision.js';

/** How long an interrupted command has to tidy up before the signal is let through. */
const GRACE_MILLISECONDS = 600;
/** A farm needs longer, to take leave of a Redis that may be far away. */
const FARM_GRACE_MILLISECONDS = 3000;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

let current: AbortSignal | undefined;

/**
 * Runs `action` with a signal that Ctrl-C aborts. Outside it Ctrl-C ends the process at once, which is right wherever
 * there is nothing to tidy and no pause in which to notice a handler. One inside another shares the outer one's signal.
 */
export async function interruptible<T>(
  action: (signal: AbortSignal) => Promise<T>,
  grace = GRACE_MILLISECONDS,
): Promise<T> {
  if (current) return action(current);
  const controller = new AbortController();
  const release = (): void => {
    for (const name of SIGNALS) process.off(name, interrupt);
    current = undefined;
  };
  const interrupt = (name: NodeJS.Signals): void => {
    controller.abort(new Interrupted('Interrupted. Any earlier output is intact.'));
    // An image encoder cannot be stopped, and Node would wait for it.
    setTimeout(() => {
      release();
      process.kill(process.pid, name);
    }, grace).unref();
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  current = controller.signal;
  try {
    return await action(controller.signal);
  } finally {
    // npx passes on a Ctrl-C that the terminal has already sent, so the handler stays for that second signal.
    if (!controller.signal.aborted) release();
  }
}

export const interruptibleFor =
  (usesFarm: boolean): typeof interruptible =>
  (action) =>
    interruptible(action, usesFarm ? FARM_GRACE_MILLISECONDS : GRACE_MILLISECONDS);
