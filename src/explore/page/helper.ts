/** Runs tasks on one worker, and replaces the worker if it will not stop. */
import type { Sight } from '../views/view.js';
import type { Task } from './worker.js';

/**
 * A worker that is making a table cannot hear the page. The page waits about as long as a new worker takes to start.
 */
const PATIENCE_MILLISECONDS = 200;

export class Helper {
  /** The task that the worker is running. */
  task: Task | undefined;
  private worker = this.start();
  private answer: (sight?: Sight) => void = () => {};
  private deadline: ReturnType<typeof setTimeout> | undefined;

  /** Resolves to `undefined` if the task is dropped. */
  run(task: Task): Promise<Sight | undefined> {
    this.task = task;
    this.worker.postMessage(task);
    return new Promise((resolve) => {
      this.answer = resolve;
    });
  }

  /** With `isUrgent`, a worker that does not stop soon is replaced, and loses what it had compiled. */
  drop(isUrgent: boolean): void {
    if (!this.task) return;
    this.worker.postMessage('drop');
    if (!isUrgent) return;
    this.deadline ??= setTimeout(() => {
      this.worker.terminate();
      this.worker = this.start();
      this.finish();
    }, PATIENCE_MILLISECONDS);
  }

  close(): void {
    clearTimeout(this.deadline);
    this.worker.terminate();
  }

  private start(): Worker {
    const worker = new Worker(workerSource);
    worker.onmessage = ({ data }: MessageEvent<Sight | false>) =>
      worker === this.worker && this.finish(data || undefined);
    worker.onerror = () => this.finish({ excuse: 'This browser could not run the work.' });
    return worker;
  }

  private finish(sight?: Sight): void {
    clearTimeout(this.deadline);
    this.deadline = undefined;
    this.task = undefined;
    this.answer(sight);
  }
}

/** The worker's code is fetched once, so that an open page goes on working after its server has stopped. */
const workerSource = URL.createObjectURL(await (await fetch('worker.js')).blob());
