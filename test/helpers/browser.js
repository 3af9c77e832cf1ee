import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { rolldown } from 'rolldown';
import { afterAll, onTestFinished, test } from 'vitest';

const executablePath = [
  process.env.CHROMIUM_PATH,
  ...['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  ),
].find((path) => path && existsSync(path));

const isSkipped = !executablePath && !process.env.REQUIRE_BROWSER;
if (isSkipped) process.stderr.write('Skipping the browser tests: install Chromium, or set CHROMIUM_PATH.\n');

export const browserTest = test.skipIf(isSkipped);

const args = ['--enable-unsafe-swiftshader', '--enable-unsafe-webgpu', '--use-webgpu-adapter=swiftshader'];
const launch = () => chromium.launch({ executablePath, args });

/** WebGPU is offered only in a secure context, as a local address is. Nothing listens there: the request is answered here. */
async function securePage(browser, script) {
  const page = await browser.newPage();
  await page.route('**', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
  await page.goto('http://localhost/');
  if (!script) return page;
  const bundle = await rolldown({ input: script, platform: 'browser', logLevel: 'silent' });
  await page.addScriptTag({ content: (await bundle.generate({ format: 'iife' })).output[0].code });
  return page;
}

/** Gives the tests of a group one page, which opens when the first asks for it, and has run `script`. */
export function sharedPage(script) {
  let opening;
  afterAll(async () => (await opening)?.context().browser().close());
  return () => {
    opening ??= launch().then((browser) => securePage(browser, script));
    return opening;
  };
}

/** A page, with the errors that it has had and the addresses that it has asked for. */
export async function openPage() {
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  const requests = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('request', (request) => requests.push(request.url()));
  return { page, errors, requests };
}
