/** The form. Its elements are made once and then only updated, so the keyboard never loses its place. */
import { capitalized } from '../../support/names.js';
import type { Standing } from '../choices.js';
import type { Control } from '../control.js';
import { element } from './elements.js';

/** `isFinal` is false while a slider is still moving. Gives the reason if the text is refused. */
type OnChange = (text: string, isFinal: boolean) => string | undefined;

export interface Field {
  readonly root: HTMLElement;
  update(standing: Standing): void;
}

interface Input {
  readonly elements: readonly HTMLElement[];
  update(standing: Standing): void;
}

/** More options than this go in a menu. */
const MOST_BUTTONS = 8;
const SPOKEN: Readonly<Record<string, string>> = { false: 'off', true: 'on' };

function buttons(name: string, options: readonly string[]): Input {
  const inputs = options.map((value) => element('input', { type: 'radio', name, value }));
  const labels = inputs.map((input) =>
    element('label', {}, input, element('span', {}, SPOKEN[input.value] ?? input.value)),
  );
  return {
    elements: [element('div', { className: 'options' }, ...labels)],
    update({ text, refusals }) {
      for (const [i, input] of inputs.entries()) {
        input.checked = input.value === text;
        input.disabled = refusals.has(input.value);
        labels[i].title = capitalized(refusals.get(input.value) ?? '');
      }
    },
  };
}

function single(input: HTMLInputElement | HTMLSelectElement, key: string, unit = ''): Input {
  const reading = element('span', { className: 'reading', ariaHidden: 'true' });
  Object.assign(input, { name: key, ariaLabel: capitalized(key) });
  return {
    elements: input.type === 'range' ? [element('div', { className: 'slider' }, input, reading)] : [input],
    update({ text }) {
      input.value = text || (input.type === 'range' ? '0' : '');
      reading.textContent = text && text + unit;
    },
  };
}

function inputFor(control: Control<string>): Input {
  if (control.kind === 'text') return single(element('input', { placeholder: 'none', spellcheck: false }), control.key);
  if (control.kind === 'range') {
    const [min, max, step] = [control.least, control.most, control.step].map(String);
    return single(element('input', { type: 'range', min, max, step }), control.key, control.unit);
  }
  if (control.options.length <= MOST_BUTTONS) return buttons(control.key, control.options);
  return single(element('select', {}, ...control.options.map((option) => element('option', {}, option))), control.key);
}

function reasonsIn({ objection, refusals }: Standing): string[] {
  if (objection) return [objection];
  return [...new Set(refusals.values())].map((reason) => {
    const options = [...refusals.keys()].filter((option) => refusals.get(option) === reason);
    return `Why not ${options.map((option) => SPOKEN[option] ?? option).join(' or ')}? ${capitalized(reason)}`;
  });
}

export function fieldFor(control: Control<string>, onChange: OnChange): Field {
  const input = inputFor(control);
  const reasons = element('p', { className: 'reasons', id: `${control.key}-reasons` });
  const legend = element('legend', { title: control.description }, capitalized(control.key));
  const root = element('fieldset', {}, legend, ...input.elements, reasons);
  root.setAttribute('aria-describedby', reasons.id);
  const handle = ({ target, type }: Event): void => {
    const refusal = onChange((target as HTMLInputElement).value, type === 'change');
    if (refusal) Object.assign(reasons, { textContent: capitalized(refusal), role: 'alert' });
  };
  root.addEventListener('change', handle);
  if (control.kind === 'range') root.addEventListener('input', handle);
  return {
    root,
    update(standing) {
      root.hidden = standing.isHidden;
      root.disabled = standing.objection !== undefined;
      Object.assign(reasons, { textContent: reasonsIn(standing).join('\n'), role: null });
      input.update(standing);
    },
  };
}
