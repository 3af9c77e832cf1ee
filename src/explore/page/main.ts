/** The designer. The address holds all of its state, so a link shares a design and Back undoes a change. */
import './without-eval.js';
import type { Recipe } from '../../noise/recipe.js';
import { resolveRecipe } from '../../noise/resolve.js';
import { InputError } from '../../support/input-error.js';
import { CONTROLS, standingOf, withChoice } from '../choices.js';
import { type Design, designIn, FIRST_DESIGN, fragmentOf } from '../design.js';
import { takesPattern } from '../pattern.js';
import { PATTERN_SETTINGS, PLANE_SETTINGS, SETTINGS, type Setting, settingFrom } from '../settings.js';
import { fieldFor } from './controls.js';
import { announce, find } from './elements.js';
import { Panel } from './panel.js';

let design = FIRST_DESIGN;
let pinnedPanel: Panel | undefined;
const panel = new Panel('Editing');

/** Applies `changes` to the design, or returns the reason that they are refused. */
function change(changes: () => Partial<Design>, isFinal = true): string | undefined {
  try {
    design = { ...design, ...changes() };
  } catch (error) {
    if (error instanceof InputError) return error.reason;
    throw error;
  }
  if (isFinal && fragmentOf(design) !== location.hash) history.pushState(undefined, '', fragmentOf(design));
  announce();
  refresh();
}

const partFields = CONTROLS.map((control) =>
  fieldFor(control, (text, isFinal) =>
    change(() => ({ recipe: withChoice(design.recipe, control.key, text) }), isFinal),
  ),
);
const settingFields = SETTINGS.map((setting) =>
  fieldFor(setting, (text, isFinal) => change(() => settingFrom(setting, text), isFinal)),
);

/** Why a setting would change none of `recipes`, if it would not. */
function objectionTo(setting: Setting, recipes: readonly Recipe[]): string | undefined {
  if (PLANE_SETTINGS.includes(setting) && recipes.every((one) => resolveRecipe(one).dimensions < 3))
    return 'A flat noise has only one plane.';
  if (PATTERN_SETTINGS.includes(setting) && !recipes.some(takesPattern))
    return 'This needs a noise of three dimensions.';
}

function refresh(): void {
  const { recipe, pinned } = design;
  // The pictures are started first, so that the workers need not wait for the form.
  panel.update(recipe, design);
  if (pinned) {
    pinnedPanel ??= new Panel('Pinned');
    if (!pinnedPanel.root.isConnected) panel.root.after(pinnedPanel.root);
    pinnedPanel.update(pinned, design);
  } else {
    pinnedPanel?.close();
    pinnedPanel = undefined;
  }
  for (const [i, control] of CONTROLS.entries()) partFields[i].update(standingOf(control, recipe));
  for (const [i, setting] of SETTINGS.entries()) {
    const objection = objectionTo(setting, [recipe, pinned ?? recipe]);
    settingFields[i].update({ text: `${design[setting.key]}`, isHidden: false, objection, refusals: new Map() });
  }
  find('#pin').textContent = pinned ? 'Unpin' : 'Pin to compare';
  find('#swap').hidden = !pinned;
}

function openAddress(): void {
  try {
    design = designIn(location.hash);
    announce();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    announce(`The address does not hold a valid recipe, so it is ignored. ${error.message}`);
  }
  refresh();
}

find('#parts').append(...partFields.map(({ root }) => root));
find('#settings').append(...settingFields.map(({ root }) => root));
find('#panels').append(panel.root);
find('#pin').onclick = () => change(() => ({ pinned: design.pinned ? undefined : design.recipe }));
find('#swap').onclick = () => change(() => ({ recipe: design.pinned, pinned: design.recipe }));
addEventListener('hashchange', openAddress);
openAddress();
