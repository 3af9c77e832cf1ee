/** The designer. The address holds all of its state, so a link shares a design and Back undoes a change. */
import './without-eval.js';
import { resolveRecipe } from '../../noise/resolve.js';
import { InputError } from '../../support/input-error.js';
import { CONTROLS, standingOf, withChoice } from '../choices.js';
import { ATTITUDE_LIMITS, type Design, designIn, FIRST_DESIGN, fragmentOf } from '../design.js';
import { fieldFor } from './controls.js';
import { announce, find } from './elements.js';
import { Panel } from './panel.js';

const ANGLES = [
  { key: 'tilt', description: "How far the plane's normal leans from the z axis." },
  { key: 'turn', description: 'Which way it leans, from the x axis.' },
] as const;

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
const angleFields = ANGLES.map(({ key, description }) =>
  fieldFor(
    { key, description, kind: 'range', least: 0, most: ATTITUDE_LIMITS[key], step: 1, unit: '°' },
    (text, isFinal) => change(() => ({ [key]: Number(text) }), isFinal),
  ),
);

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
  const isFlat = [recipe, pinned ?? recipe].every((one) => resolveRecipe(one).dimensions < 3);
  const objection = isFlat ? 'A flat noise has only one plane.' : undefined;
  for (const [i, { key }] of ANGLES.entries())
    angleFields[i].update({ text: `${design[key]}`, isHidden: false, objection, refusals: new Map() });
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
find('#plane').append(...angleFields.map(({ root }) => root));
find('#panels').append(panel.root);
find('#pin').onclick = () => change(() => ({ pinned: design.pinned ? undefined : design.recipe }));
find('#swap').onclick = () => change(() => ({ recipe: design.pinned, pinned: design.recipe }));
addEventListener('hashchange', openAddress);
openAddress();
