/** The report's CSS and script. The functions run in the browser, so they can use nothing from outside themselves. */

function enableWipes(): void {
  for (const wipe of document.querySelectorAll<HTMLElement>('.wipe')) {
    const slider = wipe.querySelector('input') as HTMLInputElement;
    const stage = wipe.querySelector('.stage') as HTMLElement;
    const images = stage.querySelectorAll('img');
    const update = (): void => {
      stage.style.setProperty('--split', `${slider.value}%`);
      for (const [side, select] of wipe.querySelectorAll('select').entries()) {
        const { src, alt } = document.getElementById(select.value) as HTMLImageElement;
        if (images[side].src !== src) images[side].src = src;
        images[side].alt = alt;
      }
    };
    wipe.addEventListener('input', update);
    update();
  }
}

/** Sorts the table when a heading is clicked. A measure that cannot apply sorts last in both directions. */
function enableSorting(): void {
  const body = document.querySelector('tbody') as HTMLTableSectionElement;
  const headers = [...document.querySelectorAll<HTMLTableCellElement>('thead th')];
  for (const [column, header] of headers.entries()) {
    header.addEventListener('click', () => {
      const direction = header.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
      for (const other of headers) other.removeAttribute('aria-sort');
      header.setAttribute('aria-sort', direction > 0 ? 'ascending' : 'descending');
      const compare = (a: HTMLElement, b: HTMLElement): number => {
        const first = a.dataset.value;
        const second = b.dataset.value;
        if (first === undefined || second === undefined) return direction * a.textContent.localeCompare(b.textContent);
        return first && second ? direction * (Number(first) - Number(second)) : Number(!first) - Number(!second);
      };
      body.append(...[...body.rows].sort((a, b) => compare(a.cells[column], b.cells[column])));
    });
  }
}

export const SCRIPT = [enableWipes, enableSorting].map((action) => `(${action})();`).join('\n');

export const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2330; background: #fff; max-width: 1280px; margin: 0 auto; padding: 1rem 1.5rem 4rem }
h2 { margin-top: 2.5rem; overflow-wrap: anywhere }
img { max-width: 100%; display: block }
figure { margin: 0; min-width: 0 }
figcaption, dd, .lead { color: #535c6e; overflow-wrap: anywhere }
.failure { color: #b42318; overflow-wrap: anywhere }
.grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr)); gap: 1rem; margin: 1rem 0 }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 4px }
.grid img { width: 100% }
.pair img { aspect-ratio: 1 }
.wipe { max-width: 960px }
.sides { display: flex; justify-content: space-between; gap: 1rem; margin-bottom: 0.5rem }
select { font: inherit; max-width: 40vw }
.stage { position: relative }
.stage img { width: 100% }
.stage img + img { position: absolute; inset: 0; height: 100%; clip-path: inset(0 0 0 var(--split)) }
.stage::after { content: ''; position: absolute; inset: 0 auto 0 var(--split); width: 2px; margin-left: -1px; background: #fff; box-shadow: 0 0 3px #000; pointer-events: none }
.stage input { position: absolute; inset: 0; width: 100%; height: 100%; margin: 0; opacity: 0; cursor: ew-resize }
.stage:focus-within { outline: 2px solid #0072b2 }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(230px, 100%), 1fr)); gap: 0.75rem }
.cards article { border: 1px solid #d9dde5; border-radius: 8px; padding: 0.75rem 1rem; overflow-wrap: anywhere }
.cards .overall { border-color: #1a7f4b; background: #edf8f1 }
.cards h3, .cards p { font-size: 14px; margin: 0 }
.cards h3 { font-weight: 400; color: #535c6e }
.cards .winner { font-size: 22px; font-weight: 700 }
#verdict h2 { margin-top: 1rem }
#all:not(:checked) ~ .scroll .more { display: none }
.best { background: #edf8f1; color: #12603a; font-weight: 700 }
.best::before { content: '★\\a0' }
.scroll { overflow-x: auto; margin-top: 0.5rem }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 0.3rem 0.6rem; text-align: right; border-bottom: 1px solid #d9dde5; white-space: nowrap }
tr > :first-child { text-align: left; position: sticky; left: 0; background: #fff; max-width: 40vw; overflow: hidden; text-overflow: ellipsis }
thead th { vertical-align: bottom; white-space: normal }
th button { font: inherit; color: inherit; border: 0; background: none; padding: 0; cursor: pointer; text-align: inherit }
[aria-sort=ascending] button::after { content: '\\a0▲' }
[aria-sort=descending] button::after { content: '\\a0▼' }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1rem 1rem; font-size: 13px }
dd { margin: 0 }
@media (max-width: 600px) {
  body { padding: 0.5rem 0.75rem 2rem }
  table { font-size: 11px }
  th, td { padding: 0.3rem 0.2rem }
  tr > :first-child { max-width: 24vw; white-space: normal; overflow-wrap: break-word }
  .best::before { font-size: 8px }
  dl { display: block }
  dt { margin-top: 0.5rem; font-weight: 700 }
}
`;
