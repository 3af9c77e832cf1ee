/** Pages, and the noise designer among them, in headless Chromium, for the benchmark and the gallery. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chromium, type Page } from 'playwright-core';

const executablePath =
  process.env.CHROMIUM_PATH ?? spawnSync('which', ['chromium'], { encoding: 'utf8' }).stdout?.trim();

export const missingChromium = (): string | undefined =>
  executablePath ? undefined : 'Chromium is missing. Install it, or set CHROMIUM_PATH.';

export async function withPage<T>(url: string, action: (page: Page) => Promise<T>): Promise<T> {
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
    await page.goto(url);
    return await action(page);
  } finally {
    await browser.close();
  }
}

/** Runs `action` once the page shows all of the design in `fragment`. */
export async function withDesigner<T>(fragment: string, action: (page: Page) => Promise<T>): Promise<T> {
  const server = spawn(process.execPath, ['bin/surflet.js', 'explore', '--port', '0', '--quiet']);
  try {
    const url = `${await once(server.stdout, 'data')}`.trim();
    return await withPage(url + fragment, async (page) => {
      await page.waitForFunction(
        () => document.querySelector('[aria-busy]') && !document.querySelector('[aria-busy=true]'),
      );
      return action(page);
    });
  } finally {
    server.kill();
  }
}
