import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { csvOf } from '../../dist/lab/compare/records.js';
import { Figure } from '../../dist/lab/figure/figure.js';
import { judge, parseGates } from '../../dist/lab/quality/gates.js';
import { browserTest, openPage } from '../helpers/browser.js';
import { workspaceWith } from '../helpers/commands.js';
import { deviation } from '../helpers/numbers.js';

describe('analyze', () => {
  test('explains each measure, draws a sheet, and exits with 1 on a failed gate', async () => {
    const { run, read } = workspaceWith();
    const { status, stdout, stderr } = run(
      'analyze',
      'xor',
      '--set',
      'dimensions=2',
      '-o',
      'a.png',
      '--require',
      'lowLeak<1%',
      '--require',
      'highLeak<0.01',
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/FAILED: lowLeak<1%.* 0.06\d+.\npassed: highLeak/)]);
    expect(stdout).toMatch(/lowLeak +6.\d+% +power below.*contrastSpread +n\/a +a 2D noise has no other plane/s);
    expect(
      deviation(
        await sharp(read('a.png'))
          .extract({ left: 80, top: 120, width: 300, height: 300 })
          .raw()
          .toBuffer()
          .then((bytes) => [...bytes]),
      ),
    ).toBeGreaterThan(30);
  });

  test("measures a texture's image as it does the noise", () => {
    const { run } = workspaceWith();
    run('texture', 'projected-half', '--normal', '1,1,1', '--cells', '128', '--depth', '16', '-o', 'a.png');
    const { status, stdout } = run(
      'analyze',
      'a.png',
      '--cells',
      '128',
      '--json',
      '--require',
      'lowLeak<0.006, bandwidth<1',
    );
    expect([status, JSON.parse(stdout).metrics]).toMatchObject([
      0,
      { medianFrequency: expect.closeTo(0.61, 2), continuity: null },
    ]);
  });
});

test('a gate fails on a measure that cannot apply', () => {
  const gates = parseGates([' LOWLEAK <= 1% ,a.b>-1e-3', 'c<5'], ['lowLeak', 'a.b', 'c']);
  expect(judge(gates, { lowLeak: 0.01, a: { b: 0 }, c: null }).map(({ passed }) => passed)).toEqual([
    true,
    true,
    false,
  ]);
});

test.each([
  [['analyze', 'xor', '--require', 'lowLeek<1'], /"lowLeek".*"lowLeak"/],
  [['analyze', 'xor', '--require', 'lowLeak<0,01'], /decimal point/],
  [['analyze', 'xor', '-o', 'a.svg'], /\.png/],
  [['compare', '--vary', 'noise.falloff'], /needs a path and values/],
  [['compare', '--noise', 'nothing', '-o', 'out'], /unknown preset "nothing"/],
])('%j is refused with status 2, and writes nothing', (words, message) => {
  const { run, folder } = workspaceWith();
  expect([run(...words), readdirSync(folder)]).toMatchObject([
    { status: 2, stderr: expect.stringMatching(message) },
    [],
  ]);
});

describe('compare', () => {
  const NAME = "=a&amp;b'c";
  const MARKUP = '"><img src=x onerror=alert(1)>';
  const FILES = {
    'wall.yaml':
      'image: { samples: 1 }\ncamera: { position: [0, 9, 0] }\nbackground: 0\nobjects: [{ shape: plane, material: { emission: 0.5 + noise(4 * p + 0.3) / 2 } }]',
    [`${NAME}.yaml`]: 'preset: value',
  };

  test('crosses noises with swept values, and keeps the rest when a cell fails', async () => {
    const { run, read } = workspaceWith(FILES);
    const words = [
      'wall.yaml',
      '--noise',
      `${NAME}.yaml`,
      '--vary',
      'noise.falloff=cubic,qintic',
      '--vary',
      'camera.fov=20,40',
      '--width',
      '48',
      '-o',
      'out',
    ];
    const { status, stderr } = run('compare', ...words);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/equalised.*error: wall, .*qintic.*"quintic"/s)]);
    const { cells } = JSON.parse(read('out/measures.json'));
    expect(cells).toMatchObject([
      {
        varied: { 'noise.falloff': 'cubic', 'camera.fov': 20 },
        metrics: { deviation: expect.closeTo(0.27, 1) },
        nanoseconds: expect.any(Number),
      },
      { label: `${NAME} falloff=cubic camera.fov=40`, nanoseconds: cells[0].nanoseconds },
      { error: expect.stringMatching(/qintic/) },
      { error: expect.stringMatching(/qintic/) },
    ]);
    expect(read(`out/${cells[0].image}`)).not.toEqual(read(`out/${cells[1].image}`));
    const rows = parse(read('out/measures.csv'), { columns: true });
    expect([rows[0].noise, Number(rows[0].min), rows[2].lowLeak]).toEqual([`'${NAME}`, cells[0].metrics.min, '']);
    expect((await sharp(read('out/sheet.png')).metadata()).width).toBeGreaterThan(600);
  });

  test('keeps names as text in CSV and in figures', async () => {
    const labels = ['a,"b"\nc', '@SUM(1)', ' -2+3'];
    expect(
      parse(csvOf(labels.map((label) => ({ scene: 's', noise: 'n', label }))), { columns: true }).map(
        ({ label }) => label,
      ),
    ).toEqual([labels[0], "'@SUM(1)", "' -2+3"]);
    const figure = new Figure(300, 30);
    figure.text('</svg><rect width="300" height="30"/>', [2, 20]);
    const { mean } = (await sharp(await figure.toPng()).stats()).channels[0];
    expect([mean > 200, mean < 250]).toEqual([true, true]);
  });

  browserTest('writes a report that wipes, sorts, and needs nothing else', async () => {
    const { run, folder } = workspaceWith(FILES);
    const words = [
      'wall.yaml',
      '--noise',
      `improved,${NAME}.yaml,projected-half,missing`,
      '--vary',
      `noise.seed=x${MARKUP}`,
      '--no-equalize',
      '--width',
      '64',
      '-o',
      'out',
      '--json',
    ];
    expect(JSON.parse(run('compare', ...words).stdout).cells[1].metrics.deviation).toBeCloseTo(0.4, 1);
    const { page, errors, requests } = await openPage();
    const address = pathToFileURL(join(folder, 'out/report.html')).href;
    await page.goto(address);

    const order = async () =>
      (await page.locator('tbody th').allTextContents()).map((name) => name.replace(` seed=x${MARKUP}`, ''));
    const heading = page.getByRole('button', { name: /^Splotches/ });
    await heading.click();
    expect(await order()).toEqual(['projected-half', 'improved', NAME, 'missing']);
    await heading.press('Enter');
    expect(await order()).toEqual([NAME, 'improved', 'projected-half', 'missing']);

    const viewAt = async (split) => {
      await page.getByRole('slider').fill(split);
      const { data } = await sharp(await page.locator('.stage').screenshot())
        .extract({ left: 100, top: 100, width: 200, height: 200 })
        .raw()
        .toBuffer({ resolveWithObject: true });
      return data.toString('base64');
    };
    const [left, right] = [await viewAt('100'), await viewAt('0')];
    await page.getByLabel('Right').selectOption({ index: 0 });
    expect([left === right, left === (await viewAt('0'))]).toEqual([false, true]);

    expect(await page.getByAltText(/^The spectrum of/).count()).toBe(3);
    expect(await page.evaluate(() => [...document.images].filter((image) => image.naturalWidth === 0).length)).toBe(0);
    expect([errors, requests.filter((url) => !url.startsWith('data:'))]).toEqual([[], [address]]);
  });

  browserTest('by default gives a verdict first, in a report that fits a laptop and a phone', async () => {
    const { run, read, folder } = workspaceWith();
    const { status, stdout } = run('compare', '--width', '96', '-o', 'out', '--require', 'brightnessShift<5%');
    const { verdict, cells } = JSON.parse(read('out/measures.json'));
    const [baseline, best] = ['improved', 'surface'].map((name) => cells.find(({ noise }) => noise === name));
    expect([status, verdict.best, verdict.models.best, baseline.relativeCost]).toEqual([0, 'surface', 'surface', 1]);
    expect(best.nanoseconds / baseline.nanoseconds).toBeCloseTo(best.relativeCost, 9);
    expect(stdout.split('\n').slice(0, 4)).toEqual(verdict.reasons);

    const { page, errors } = await openPage();
    for (const viewport of [
      { width: 1366, height: 768 },
      { width: 375, height: 667 },
    ]) {
      await page.setViewportSize(viewport);
      await page.goto(pathToFileURL(join(folder, 'out/report.html')).href);
      const overflows = () =>
        page.evaluate(() =>
          [document.documentElement, document.querySelector('.scroll')].map((box) => box.scrollWidth > box.clientWidth),
        );
      const winner = page.locator('.overall .winner');
      expect([await winner.innerText(), (await winner.boundingBox()).y < 250]).toEqual(['surface', true]);
      const headings = page.locator('thead th:visible');
      expect(await headings.allInnerTexts()).toEqual([
        'Noise',
        'Splotches',
        'Seams at edges',
        'Worms on bumps',
        'Uneven contrast',
        'Cost',
      ]);
      expect(await overflows()).toEqual([false, false]);
      expect(await page.locator('tr:has(td:nth-child(3).best) th').allInnerTexts()).toEqual([
        'improved',
        'simplex',
        'wide',
        'surface',
      ]);
      await page.getByLabel(/^Show all/).check();
      expect([(await headings.count()) > 20, await overflows()]).toEqual([true, [false, true]]);
    }
    expect(errors).toEqual([]);
  });
});
