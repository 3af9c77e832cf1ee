/** A comparison as one self-contained HTML file. */
import { createHash } from 'node:crypto';
import { SERIES } from '../../figure/figure.js';
import { formatValue, MEASURES, reasonFor } from '../../quality/measures.js';
import type { Measurement } from '../measurement.js';
import { COSTS, figureOf } from '../records.js';
import type { Cell } from '../run.js';
import { byScene, drawRadialPowers } from './contact-sheet.js';
import { html, Markup } from './markup.js';
import { SCRIPT, STYLE } from './page.js';

/** The columns that decide most choices come first. */
const FIRST_COLUMNS = [
  'lowLeak',
  'highLeak',
  'bandwidth',
  'relativeCost',
  'rendering.plane.error',
  'rendering.sphere.error',
  'contrastSpread',
];
const rank = (name: string): number =>
  FIRST_COLUMNS.includes(name) ? FIRST_COLUMNS.indexOf(name) : FIRST_COLUMNS.length;
const COLUMNS = [...MEASURES, ...COSTS].toSorted((a, b) => rank(a.name) - rank(b.name));

const embedded = (png: Buffer): string => `data:image/png;base64,${png.toString('base64')}`;

function wipe(cells: readonly Cell[], idOf: (cell: Cell) => string): Markup {
  const chooser = (side: string, chosen: Cell | undefined): Markup =>
    html`<label>${side} <select>${cells.map((cell) => html`<option value="${idOf(cell)}" ${cell === chosen && 'selected'}>${cell.label}</option>`)}</select></label>`;
  return html`<div class="wipe">
<div class="sides">${chooser('Left', cells[0])}${chooser('Right', cells.at(-1))}</div>
<div class="stage"><img alt=""><img alt=""><input type="range" min="0" max="100" value="50" aria-label="Wipe between the two"></div>
</div>`;
}

function sceneSection(scene: string, cells: readonly Cell[], idOf: (cell: Cell) => string): Markup {
  const drawn = cells.filter(({ picture }) => picture);
  const figures = cells.map((cell) => {
    const content = cell.picture
      ? html`<img id="${idOf(cell)}" alt="${cell.label}" src="${embedded(cell.picture.png)}">`
      : html`<p class="failure">Failed: ${cell.error}</p>`;
    return html`<figure>${content}<figcaption>${cell.label}</figcaption></figure>`;
  });
  return html`<h2>${scene}</h2>${drawn.length > 1 && wipe(drawn, idOf)}<div class="grid">${figures}</div>`;
}

function table(cells: readonly Cell[], nameOf: (cell: Cell) => string): Markup {
  const headers = COLUMNS.map(
    ({ name, meaning }) => html`<th scope="col" title="${meaning}"><button>${name.replaceAll('.', ' ')}</button></th>`,
  );
  const rows = cells.map((cell) => {
    const entries = COLUMNS.map(({ name, isShare }) => {
      const value = figureOf(cell, name);
      const reason = cell.measurement ? reasonFor(cell.measurement.analysis, name) : cell.error;
      return html`<td data-value="${value ?? ''}" title="${reason}">${formatValue(value, isShare)}</td>`;
    });
    return html`<tr><th scope="row">${nameOf(cell)}</th>${entries}</tr>\n`;
  });
  return html`<div class="scroll"><table><thead><tr><th scope="col"><button>noise</button></th>${headers}</tr></thead>
<tbody>${rows}</tbody></table></div>`;
}

export async function reportOf(cells: readonly Cell[], subtitle: string): Promise<string> {
  const idOf = (cell: Cell): string => `cell-${cells.indexOf(cell)}`;
  // Cells that differ only in their scene share a measurement, and so a row.
  const distinct = cells.filter(
    (cell, i) => cells.findIndex((other) => other.measurement === cell.measurement && other.label === cell.label) === i,
  );
  const isAmbiguous = new Set(distinct.map(({ label }) => label)).size < distinct.length;
  const nameOf = ({ scene, label }: Cell): string => (isAmbiguous ? `${scene}: ${label}` : label);
  const measured = distinct.flatMap((cell): [string, Measurement][] =>
    cell.measurement ? [[nameOf(cell), cell.measurement]] : [],
  );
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
<body><h1>Noise comparison</h1><p class="lead">${subtitle}</p>
${byScene(cells).map(([scene, group]) => sceneSection(scene, group, idOf))}
<h2>Measures</h2><p class="lead">Choose a heading to sort by it.</p>${table(distinct, nameOf)}
<h2>Slices and spectra</h2><p class="lead">A dark middle in a spectrum means no splotches, and a round one means no favoured direction.</p>
<div class="grid">${spectra}</div>${charts}
<h2>What the measures mean</h2><dl>${COLUMNS.map(({ name, meaning }) => html`<dt>${name}</dt><dd>${meaning}</dd>`)}</dl>
<script>${new Markup(SCRIPT)}</script></body></html>
`.source;
}
