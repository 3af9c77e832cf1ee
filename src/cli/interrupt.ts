import { Interrupted } from './output.js';

/** How long an interrupted command has to tidy up before the signal is let through. */
const GRACE_MILLISECONDS = 600;

/**
 * Runs `action` with a signal that Ctrl-C aborts. Outside it Ctrl-C ends the process at once, which is right wherever
 * there is nothing to tidy and no pause in which to notice a handler.
 */
export async function interruptible<T>(action: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => {
    controller.abort(new Interrupted('Interrupted. Any earlier output is intact.'));
    // An image encoder cannot be stopped, and Node would wait for it.
    setTimeout(() => {
      process.off('SIGINT', interrupt);
      process.kill(process.pid, 'SIGINT');
    }, GRACE_MILLISECONDS).unref();
  };
  process.on('SIGINT', interrupt);
  try {
    return await action(controller.signal);
  } finally {
    // npx passes on a Ctrl-C that the terminal has already sent, so the handler stays for that second signal.
    if (!controller.signal.aborted) process.off('SIGINT', interrupt);
  }
}
