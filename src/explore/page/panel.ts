/** The pictures and measures of one recipe. */
import type { Raster } from '../../lab/figure/figure.js';
import { formatValue, MEASURES } from '../../lab/quality/measures.js';
import { DEFAULT_PRESET, PRESETS } from '../../noise/presets.js';
import type { Recipe } from '../../noise/recipe.js';
import { capitalized } from '../../support/names.js';
import { textOf } from '../design.js';
import { withPattern } from '../pattern.js';
import type { Settings } from '../settings.js';
import type { ViewName } from '../views/index.js';
import type { Sight } from '../views/view.js';
import { Agenda, type Display } from './agenda.js';
import { element, find } from './elements.js';
import { saveRecipe, saveShader } from './save.js';

const MAIN_MEASURES: Partial<Record<ViewName, readonly string[]>> = {
  spectrum: ['medianFrequency', 'lowLeak', 'highLeak', 'bandwidth', 'deviation', 'anisotropy'],
  lattice: ['striation', 'contrastSpread', 'latticePinning'],
  ground: ['roughening', 'edgeJump'],
};
const measuresOf = (view: ViewName) => MEASURES.filter(({ name }) => MAIN_MEASURES[view]?.includes(name));

function paint(canvas: HTMLCanvasElement, { width, height, bytes }: Raster): void {
  const image = new ImageData(width, height);
  // The raster has three bytes to a pixel, and the image a fourth for opacity.
  for (let i = 0; i < image.data.length; i++) image.data[i] = i % 4 === 3 ? 255 : bytes[i - (i >> 2)];
  Object.assign(canvas, { width, height }).getContext('2d')?.putImageData(image, 0, 0);
}

export class Panel implements Display {
  readonly root = find<HTMLTemplateElement>('#panel').content.children[0].cloneNode(true) as HTMLElement;
  private readonly agenda = new Agenda(this);
  private recipe: Recipe = {};

  constructor(role: string) {
    this.root.ariaLabel = `${role} recipe`;
    find('.role', this.root).textContent = role;
    find('.save-recipe', this.root).onclick = () => saveRecipe(this.recipe);
    find('.save-shader', this.root).onclick = () => saveShader(this.recipe);
    for (const view of Object.keys(MAIN_MEASURES) as ViewName[]) {
      for (const { name, label, meaning } of measuresOf(view)) {
        const heading = element('th', { scope: 'row' }, label, element('small', {}, meaning));
        const row = element('tr', {}, heading, element('td', {}, '…'));
        Object.assign(row.dataset, { view, measure: name });
        find('tbody', this.root).append(row);
      }
    }
  }

  update(recipe: Recipe, settings: Settings): void {
    const { preset = DEFAULT_PRESET, ...changes } = recipe;
    const parts = Object.entries(changes).map(([key, value]) => `${key} ${textOf(value)}`);
    this.recipe = withPattern(recipe, settings);
    find('.preset', this.root).textContent = preset;
    find('.summary', this.root).textContent = parts.length > 0 ? `with ${parts.join(', ')}` : PRESETS[preset].summary;
    this.agenda.aimAt(this.recipe, settings);
  }

  show(view: ViewName, { picture, measures, excuse = '' }: Sight): void {
    const figure = this.root.querySelector(`figure[data-view=${view === 'detail' ? 'slice' : view}]`);
    if (figure) find('.excuse', figure).textContent = excuse;
    if (figure && picture) paint(find('canvas', figure), picture);
    for (const { name, isShare } of measuresOf(view)) {
      const value = measures?.[name] ?? excuse;
      const cell = find(`[data-measure=${name}] td`, this.root);
      cell.textContent = typeof value === 'number' ? formatValue(value, isShare) : 'n/a';
      cell.title = typeof value === 'number' ? '' : capitalized(`${value}`);
    }
  }

  markStale(views: readonly ViewName[]): void {
    for (const part of this.root.querySelectorAll<HTMLElement>('[data-view]'))
      part.ariaBusy = `${views.includes(part.dataset.view as ViewName)}`;
  }

  close(): void {
    this.agenda.close();
    this.root.remove();
  }
}
