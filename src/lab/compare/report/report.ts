/** A comparison as one self-contained HTML file. */
import { createHash } from 'node:crypto';
import { SERIES } from '../../figure/figure.js';
import { formatValue, type Measure, reasonFor } from '../../quality/measures.js';
import type { Measurement } from '../measurement.js';
import { FIGURES, MAIN_FIGURES } from '../records.js';
import type { Cell } from '../run.js';
import { bestIn, type Row, rowsOf } from '../standings.js';
import { USES, type Verdict } from '../verdict.js';
import { byScene, drawRadialPowers } from './contact-sheet.js';
import { html, Markup } from './markup.js';
import { SCRIPT, STYLE } from './page.js';

const COLUMNS = [...new Set([...MAIN_FIGURES, ...FIGURES])];

const embedded = (png: Buffer): string => `data:image/png;base64,${png.toString('base64')}`;

function wipe(cells: readonly Cell[], idOf: (cell: Cell) => string): Markup {
  const chooser = (side: string, chosen: Cell | undefined): Markup =>
    html`<label>${side} <select>${cells.map((cell) => html`<option value="${idOf(cell)}" ${cell === chosen && 'selected'}>${cell.record.label}</option>`)}</select></label>`;
  return html`<div class="wipe">
<div class="sides">${chooser('Left', cells[0])}${chooser('Right', cells.at(-1))}</div>
<div class="stage"><img alt=""><img alt=""><input type="range" min="0" max="100" value="50" aria-label="Wipe between the two"></div>
</div>`;
}

function sceneSection(scene: string, cells: readonly Cell[], idOf: (cell: Cell) => string, subtitle: string): Markup {
  const drawn = cells.filter(({ picture }) => picture);
  const figures = cells.map((cell) => {
    const content = cell.picture
      ? html`<img id="${idOf(cell)}" alt="${cell.record.label}" src="${embedded(cell.picture.png)}">`
      : html`<p class="failure">Failed: ${cell.record.error}</p>`;
    return html`<figure>${content}<figcaption>${cell.record.label}</figcaption></figure>`;
  });
  return html`<h2>Pictures: ${scene}</h2><p class="lead">${subtitle}</p>${drawn.length > 1 && wipe(drawn, idOf)}<div class="grid">${figures}</div>`;
}

function verdictSection(verdict: Verdict): Markup {
  const cards = Object.entries(USES).map(([use, title]) => {
    const { best, ties, givesUp } = verdict[use as keyof typeof USES];
    const tied = ties.length > 0 && html`<p class="lead">Tied with ${ties.join(', ')}</p>`;
    return html`<article class="${use}"><h3>Best ${title}</h3><p class="winner">${best}</p>${tied}<p>${givesUp}</p></article>`;
  });
  return html`<section id="verdict"><h2>Verdict</h2><div class="cards">${cards}</div><p class="lead">${verdict.rule}</p></section>`;
}

function table(rows: readonly Row[]): Markup {
  const kindOf = (column: Measure): string => (MAIN_FIGURES.includes(column) ? 'main' : 'more');
  const headers = COLUMNS.map(
    (column) =>
      html`<th scope="col" class="${kindOf(column)}" title="${column.meaning}"><button>${column.label}</button></th>`,
  );
  const best = COLUMNS.map((column) => bestIn(rows, column));
  const lines = rows.map((row) => {
    const entries = COLUMNS.map((column, i) => {
      const value = row.figure(column.name);
      const text = row.record.metrics ? formatValue(value, column.isShare) : 'failed';
      const isBest = best[i].has(row);
      const title = isBest ? 'the best, or tied with it' : (reasonFor(row.record, column.name) ?? row.record.error);
      return html`<td class="${kindOf(column)}${isBest && ' best'}" data-value="${value ?? ''}" title="${title}">${text}</td>`;
    });
    return html`<tr><th scope="row">${row.name}</th>${entries}</tr>\n`;
  });
  return html`<input type="checkbox" id="all"> <label for="all">Show all ${COLUMNS.length} measures</label>
<div class="scroll" tabindex="0"><table><thead><tr><th scope="col"><button>Noise</button></th>${headers}</tr></thead>
<tbody>${lines}</tbody></table></div>`;
}

export async function reportOf(cells: readonly Cell[], subtitle: string, verdict?: Verdict): Promise<string> {
  const idOf = (cell: Cell): string => `cell-${cells.indexOf(cell)}`;
  const records = cells.map(({ record }) => record);
  const rows = rowsOf(records);
  const measured = rows.flatMap(({ name, record }): [string, Measurement][] => {
    const { measurement } = cells[records.indexOf(record)];
    return measurement ? [[name, measurement]] : [];
  });
  const spectra = measured.map(
    ([name, { slice, spectrum }]) =>
      html`<figure><div class="pair"><img alt="A slice of ${name}" src="${embedded(slice)}">${spectrum && html`<img alt="The spectrum of ${name}" src="${embedded(spectrum)}">`}</div><figcaption>${name}</figcaption></figure>`,
  );
  const charts: Markup[] = [];
  for (let first = 0; first < measured.length; first += SERIES.length) {
    const chart = await drawRadialPowers(measured.slice(first, first + SERIES.length));
    charts.push(html`<img alt="Radial power by frequency" src="${embedded(chart)}">`);
  }
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Noise comparison</title><style>${new Markup(STYLE)}</style></head>
<body><h1>Noise comparison</h1>${verdict && verdictSection(verdict)}
<h2>Measures</h2><p class="lead">A star marks the best in each column, and any that tie with it. Choose a heading to sort by it.</p>${table(rows)}
${byScene(cells).map(([scene, group]) => sceneSection(scene, group, idOf, subtitle))}
<h2>Slices and spectra</h2><p class="lead">A dark middle in a spectrum means no splotches, and a round one means no favoured direction.</p>
<div class="grid">${spectra}</div>${charts}
<h2>What the measures mean</h2><dl>${COLUMNS.map(({ name, label, meaning }) => html`<dt>${label}</dt><dd><code>${name}</code>: ${meaning}.</dd>`)}</dl>
<script>${new Markup(SCRIPT)}</script></body></html>
`.source;
}
