// What the dialects have in common.
import type { DialectRules, FunctionRule } from '../dialect.ts';
import { coalesce, nullif } from '../functions/conditional.ts';
import { now, today } from '../functions/dates.ts';
import { abs, floatFunction, operator, partialFunction, floorAndCeil } from '../functions/numbers.ts';
import { callOf } from '../functions/rule.ts';
import { changeCase, characterLength, pad, replace, reverse } from '../functions/text.ts';
import type { Identifier } from '../parse/tree.ts';

export const asWritten = (name: Identifier): string => name.text;
export const inLowerCase = (name: Identifier): string => name.text.toLowerCase();

/** Names a plain column as the query spells it, and no other. */
export function plainColumnName(spell: DialectRules['spell']): DialectRules['columnName'] {
  return ({ value }) => (value.kind === 'column' ? spell(value.name) : undefined);
}

export const floatFunctions: Readonly<Record<string, FunctionRule>> = {
  sqrt: partialFunction('sqrt', '>= 0'),
  ln: partialFunction('ln', '> 0'),
  exp: floatFunction(1, callOf('exp')),
  power: floatFunction(2, callOf('pow')),
  pow: floatFunction(2, callOf('pow')),
};

/** The functions that every source but SQLite has, with one meaning. */
export const standardFunctions: Readonly<Record<string, FunctionRule>> = {
  ...floatFunctions,
  coalesce,
  nullif,
  abs,
  mod: operator('%'),
  ...floorAndCeil('integer'),
  upper: changeCase('upper'),
  lower: changeCase('lower'),
  length: characterLength,
  replace,
  reverse,
  lpad: pad('lpad'),
  rpad: pad('rpad'),
  current_date: today,
  current_timestamp: now,
};
