import { mapText, retrace, stringOf } from '../../../origin/text.ts';
import { define, text, type FunctionTable, type TemplateFunction } from '../signature.ts';

/** Go maps one character to one, so `ß` stays. */
function oneToOne(whole: string, change: (character: string) => string): string {
  return whole.replace(/\p{ASCII}+|./gsu, (found) => {
    const changed = change(found);
    return changed.length === found.length ? changed : found;
  });
}

export const upper = (whole: string): string => oneToOne(whole, (found) => found.toUpperCase());
export const lower = (whole: string): string =>
  oneToOne(whole.replaceAll('İ', 'i'), (found) => found.toLowerCase());

function recasing(change: (whole: string) => string): TemplateFunction {
  return define([text], ([whole]) => retrace(whole, change(stringOf(whole))));
}

export const casingFunctions: FunctionTable = {
  upper: define([text], ([whole]) => mapText(whole, upper)),
  lower: define([text], ([whole]) => mapText(whole, lower)),
  title: recasing((whole) => whole.replace(/(?<=^|(?!\w)\p{ASCII}|\p{White_Space})\p{L}/gu, upper)),
  untitle: recasing((whole) => whole.replace(/(?<=^|\p{White_Space})\p{L}/gu, lower)),
  swapcase: recasing((whole) =>
    whole.replace(/\p{L}/gu, (letter) => (/\p{Ll}/u.test(letter) ? upper(letter) : lower(letter))),
  ),
};
