/** How a caller follows a long job, and stops it. */
import type { Progress } from './progress.js';

export interface Messages {
  /** Told of things that the user may not expect. By default they are dropped. */
  readonly onNote?: (message: string) => void;
  /** Told of things that are probably wrong. By default each is a process warning. */
  readonly onWarning?: (message: string) => void;
}

export interface Stoppable {
  /** Aborting it stops the work, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /**
   * @internal Wraps each stretch of work that has something to tidy, and gives it a further signal. The command line
   * catches Ctrl-C only there, because a handler could not run during a long synchronous load.
   */
  readonly interruptible?: <T>(action: (signal: AbortSignal) => Promise<T>) => Promise<T>;
  /** @internal Told when work has stopped short, and has left a checkpoint to resume from. */
  readonly onResumable?: () => void;
}

export interface Supervision extends Messages, Stoppable {
  readonly onProgress?: (progress: Progress) => void;
}

/** @internal */
export const SUPERVISION_OPTIONS = ['signal', 'onProgress', 'onNote', 'onWarning'] as const;

/** @internal The reason of a signal that the user aborted by hand. */
export class Interrupted extends Error {}

/** @internal */
export interface Logger {
  note(message: string): void;
  warn(message: string): void;
}

const warnProcess = (message: string): void => process.emitWarning(message, 'SurfletWarning');

/** @internal */
export const loggerOf = ({ onNote = () => {}, onWarning = warnProcess }: Messages): Logger => ({
  note: onNote,
  warn: onWarning,
});

/** @internal Runs `action` with a signal that any of the ways of stopping it aborts. */
export function stoppably<T>(
  { signal, interruptible }: Stoppable,
  action: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  if (!interruptible) return action(signal ?? new AbortController().signal);
  return interruptible((interrupt) => action(signal ? AbortSignal.any([interrupt, signal]) : interrupt));
}
