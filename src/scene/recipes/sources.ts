/** Tells apart the kinds of text that can stand for a noise. */
import { existsSync } from 'node:fs';

/** An expression has a call or an operator, or is a part of p or n, or a number. */
const LOOKS_LIKE_EXPRESSION = /[(*+]|^[-\d.\s/]*([pn](\.[xyz]+)?[-\d.\s/]*)*$/;
const DATA_EXTENSION = /\.(ya?ml|json)\s*$/i;
const MODULE_EXTENSION = /\.[cm]?[jt]s\s*$/i;

export const namesModule = (source: unknown): source is string =>
  typeof source === 'string' && MODULE_EXTENSION.test(source);

export const looksLikeExpression = (text: unknown): text is string =>
  typeof text === 'string' && LOOKS_LIKE_EXPRESSION.test(text) && !DATA_EXTENSION.test(text) && !namesModule(text);

/** A file of that name comes first. */
export const namesExpression = (source: unknown): source is string =>
  looksLikeExpression(source) && !existsSync(source);
