/** Keeps one recipe's views up to date. The slice has a worker to itself, and the slow views wait for it. */
import type { Recipe } from '../../noise/recipe.js';
import type { Stage } from '../settings.js';
import type { ViewName } from '../views/index.js';
import type { Sight } from '../views/view.js';
import { Helper } from './helper.js';
import type { Task } from './worker.js';

const QUICK: readonly ViewName[] = ['slice', 'detail', 'surflet'];
const SLOW: readonly ViewName[] = ['spectrum', 'preview', 'lattice', 'ground'];
const ON_THE_PLANE: readonly ViewName[] = [...QUICK, 'spectrum'];

const keyOf = ({ view, recipe, tilt, turn, shape }: Task): string =>
  JSON.stringify([recipe, ON_THE_PLANE.includes(view) && [tilt, turn], view === 'preview' && shape]);

export interface Display {
  show(view: ViewName, sight: Sight): void;
  markStale(views: readonly ViewName[]): void;
}

export class Agenda {
  private readonly quick = new Helper();
  private readonly slow = new Helper();
  private readonly shown = new Map<ViewName, string>();
  private goal: Omit<Task, 'view'> | undefined;

  constructor(private readonly display: Display) {}

  aimAt(recipe: Recipe, { tilt, turn, shape }: Stage): void {
    this.goal = { recipe, tilt, turn, shape };
    for (const helper of [this.quick, this.slow]) {
      const { task } = helper;
      if (!task || keyOf(task) === keyOf({ ...task, ...this.goal })) continue;
      const isOtherNoise = JSON.stringify(task.recipe) !== JSON.stringify(recipe);
      // While the plane is being dragged, a slice that is a little behind is better than none.
      if (isOtherNoise || task.view !== 'slice') helper.drop(isOtherNoise);
    }
    this.advance();
  }

  close(): void {
    for (const helper of [this.quick, this.slow]) helper.close();
  }

  private dueAmong(views: readonly ViewName[]): Task[] {
    const { goal, shown } = this;
    return goal ? views.map((view) => ({ view, ...goal })).filter((task) => shown.get(task.view) !== keyOf(task)) : [];
  }

  private advance(): void {
    const quick = this.dueAmong(QUICK);
    const slow = this.dueAmong(SLOW);
    this.display.markStale([...quick, ...slow].map(({ view }) => view));
    if (quick.length > 0) void this.assign(this.quick, quick[0]);
    else if (slow.length > 0) void this.assign(this.slow, slow[0]);
  }

  private async assign(helper: Helper, task: Task): Promise<void> {
    if (helper.task) return;
    const sight = await helper.run(task);
    if (sight) {
      this.shown.set(task.view, keyOf(task));
      // The slice and its detail are drawn on one canvas, so each replaces the other.
      if (task.view === 'slice') this.shown.delete('detail');
      if (task.view === 'detail' && sight.picture) this.shown.set('slice', keyOf(task));
      this.display.show(task.view, sight);
    }
    this.advance();
  }
}
