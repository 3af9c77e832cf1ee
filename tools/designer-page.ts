/** The noise designer in headless Chromium, for the benchmark and the gallery. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chromium, type Page } from 'playwright-core';

const executablePath =
  process.env.CHROMIUM_PATH ?? spawnSync('which', ['chromium'], { encoding: 'utf8' }).stdout?.trim();

export const missingChromium = (): string | undefined =>
  executablePath ? undefined : 'Chromium is missing. Install it, or set CHROMIUM_PATH.';

/** Runs `action` once the page shows all of the design in `fragment`. */
export async function withDesigner<T>(fragment: string, action: (page: Page) => Promise<T>): Promise<T> {
  const browser = await chromium.launch({ executablePath });
  const server = spawn(process.execPath, ['bin/surflet.js', 'explore', '--port', '0', '--quiet']);
  try {
    const url = `${await once(server.stdout, 'data')}`.trim();
    const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
    await page.goto(url + fragment);
    await page.waitForFunction(
      () => document.querySelector('[aria-busy]') && !document.querySelector('[aria-busy=true]'),
    );
    return await action(page);
  } finally {
    server.kill();
    await browser.close();
  }
}
