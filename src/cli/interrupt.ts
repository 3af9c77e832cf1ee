import { setImmediate } from 'node:timers/promises';
import { Interrupted } from '../support/supervision.js';

/** How long an interrupted command has to tidy up before the signal is let through. */
const GRACE_MILLISECONDS = 600;
/** A farm needs longer, to take leave of a Redis that may be far away. */
const FARM_GRACE_MILLISECONDS = 3000;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

let current: { readonly signal: AbortSignal; readonly interrupt: NodeJS.SignalsListener } | undefined;

/**
 * Runs `action` with a signal that Ctrl-C aborts. Outside it Ctrl-C ends the process at once, which is right wherever
 * there is nothing to tidy and no pause in which to notice a handler. One inside another shares the outer one's signal.
 */
export async function interruptible<T>(
  action: (signal: AbortSignal) => Promise<T>,
  grace = GRACE_MILLISECONDS,
): Promise<T> {
  if (current) return action(current.signal);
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
  current = { signal: controller.signal, interrupt };
  try {
    return await action(controller.signal);
  } finally {
    // npx passes on a Ctrl-C that the terminal has already sent, so the handler stays for that second signal.
    if (!controller.signal.aborted) release();
  }
}

/** Runs `action` inside `interruptible` with no handler, since none could run while a large mesh is being parsed. */
export async function unguarded<T>(action: () => Promise<T>): Promise<T> {
  // A signal that is caught but not yet handled would be lost with its handler. Two turns of the event loop deliver it.
  await setImmediate();
  await setImmediate();
  const guard = current;
  if (!guard) return action();
  guard.signal.throwIfAborted();
  for (const name of SIGNALS) process.off(name, guard.interrupt);
  try {
    return await action();
  } finally {
    const isBare = current === guard && !process.listeners(SIGNALS[0]).includes(guard.interrupt);
    if (isBare) for (const name of SIGNALS) process.on(name, guard.interrupt);
  }
}

export const interruptibleFor =
  (usesFarm: boolean): typeof interruptible =>
  (action) =>
    interruptible(action, usesFarm ? FARM_GRACE_MILLISECONDS : GRACE_MILLISECONDS);
