/** How soon the noise designer answers a change of control, in headless Chromium. */
import { missingChromium, withDesigner } from '../tools/browser.js';
import { amount, type Contest, type Reading } from './contest.js';

/** One of each kind, made while the views of the one before are still being worked out. */
const CHANGES = [
  'hash=xor',
  'gradients=relaxed',
  'lattice=simplex',
  'jitter=0.5',
  'seed=oak',
  'tilt=20',
  'period=12',
  'projection=none',
  'falloff=quintic',
  'kernel=separable',
];

/** Runs in the page. A stall is the longest that its own thread could not answer. */
async function timeChanges(changes: readonly string[]): Promise<{ waits: number[]; stall: number }> {
  let stall = 0;
  async function until(isDone: () => boolean): Promise<void> {
    do {
      const start = performance.now();
      await new Promise((resume) => setTimeout(resume, 1));
      stall = Math.max(stall, performance.now() - start);
    } while (!isDone());
  }
  const waits: number[] = [];
  for (const [key, value] of changes.map((change) => change.split('='))) {
    const start = performance.now();
    const radio = document.querySelector<HTMLElement>(`[name=${key}][value="${value}"]`);
    const field = document.querySelector(`[name=${key}]`) as HTMLInputElement;
    if (radio) radio.click();
    else Object.assign(field, { value }).dispatchEvent(new Event('change', { bubbles: true }));
    stall = Math.max(stall, performance.now() - start);
    const slice = document.querySelector('[data-view=slice]') as HTMLElement;
    if (slice.ariaBusy !== 'true') throw new Error(`${key} changed nothing.`);
    await until(() => slice.ariaBusy === 'false');
    waits.push(performance.now() - start);
    await until(() => performance.now() > start + 600);
  }
  return { waits, stall };
}

async function design(): Promise<Reading> {
  const { waits, stall } = await withDesigner('', (page) => page.evaluate(timeChanges, CHANGES));
  const sorted = waits.toSorted((a, b) => a - b);
  return { usual: sorted[sorted.length >> 1], longest: sorted[sorted.length - 1], stall };
}

export const DESIGNER: Contest = {
  name: 'designer',
  missing: missingChromium,
  sides: { Surflet: design },
  figures: [
    amount('from a change to its slice, usually', 'usual', ' ms', { atMost: 333 }),
    amount('and at the longest', 'longest', ' ms'),
    amount("the longest stall of the page's thread", 'stall', ' ms', { atMost: 100 }),
  ],
};
