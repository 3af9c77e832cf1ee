/**
 * A union has no inner faces, which is right only between parts that are alike inside. Glass that meets metal, or glass of
 * another kind, has a surface there. So the parts of each kind are traced as a body of their own.
 */
import { combine } from '../../geometry/shapes/combine.js';
import { isGlass, type Material } from '../../material/material.js';
import type { Form, Member } from './form.js';
import { type ModelObject, materialsOf } from './read.js';

const fillingOf = (material: Material): string =>
  isGlass(material) ? String([material.ior, ...material.absorption.parts].map(({ constant }) => constant)) : 'opaque';

interface Body {
  readonly form: Form;
  readonly labels: readonly number[];
}

function bodiesOf(form: Form, members: readonly Member[], fillings: readonly string[]): Body[] {
  const groups = new Map<string, Member[]>();
  for (const member of members) {
    const key = String([...new Set(member.labels.map((label) => fillings[label]))].sort());
    groups.set(key, [...(groups.get(key) ?? []), member]);
  }
  return [...groups.values()].map((group) => {
    const { solid, label } = combine('union', group, 0);
    return { form: { ...form, shape: solid, label }, labels: group.flatMap(({ labels }) => labels) };
  });
}

export function inBodies(objects: readonly ModelObject[]): ModelObject[] {
  const known = new Map<Form, Map<string, Body[]>>();
  return objects.flatMap((object) => {
    const { form } = object;
    const materials = materialsOf(object);
    if (!form.members || !materials.some(isGlass)) return object;
    const fillings = materials.map(fillingOf);
    const ofForm = known.get(form) ?? new Map<string, Body[]>();
    const bodies = ofForm.get(fillings.join(';')) ?? bodiesOf(form, form.members, fillings);
    known.set(form, ofForm.set(fillings.join(';'), bodies));
    if (bodies.length === 1) return object;
    return bodies.map(({ form, labels }, body) => {
      // A label that the body never shows must not make it glass, or a light.
      const [material, ...partMaterials] = materials.map((own, label) =>
        labels.includes(label) ? own : materials[labels[0]],
      );
      return { ...object, body, form, material, partMaterials };
    });
  });
}
