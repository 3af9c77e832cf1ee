/** How soon the noise designer answers a change of control, in headless Chromium. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from 'playwright-core';
import { amount, type Contest, type Reading } from './contest.js';

const executablePath =
  process.env.CHROMIUM_PATH ?? spawnSync('which', ['chromium'], { encoding: 'utf8' }).stdout?.trim();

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
  const server = spawn(process.execPath, ['bin/surflet.js', 'explore', '--port', '0', '--quiet']);
  const url = `${await once(server.stdout, 'data')}`.trim();
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    await page.goto(url);
    await page.waitForSelector('[data-view=lattice][aria-busy=false]');
    const { waits, stall } = await page.evaluate(timeChanges, CHANGES);
    const sorted = waits.toSorted((a, b) => a - b);
    return { usual: sorted[sorted.length >> 1], longest: sorted[sorted.length - 1], stall };
  } finally {
    server.kill();
    await browser.close();
  }
}

export const DESIGNER: Contest = {
  name: 'designer',
  missing: () => (executablePath ? undefined : 'Chromium is missing. Install it, or set CHROMIUM_PATH.'),
  sides: { Surflet: design },
  figures: [
    amount('from a change to its slice, usually', 'usual', ' ms', { atMost: 333 }),
    amount('and at the longest', 'longest', ' ms'),
    amount("the longest stall of the page's thread", 'stall', ' ms', { atMost: 100 }),
  ],
};
