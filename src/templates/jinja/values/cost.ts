import { checkLimit } from '../../origin/limits.ts';
import { costOf } from '../../origin/origin.ts';
import { isText, stringOf, Traced } from '../../origin/text.ts';
import { Dict, type Value } from './value.ts';

/** The steps that it takes to go through all of a value. One that passes is neither cyclic nor vast. */
export function costOfHandling(whole: Value): number {
  let [items, characters] = [0, 0];
  const visit = (value: Value, depth: number): void => {
    checkLimit('depth', depth);
    if (isText(value)) checkLimit('characters', (characters += stringOf(value).length));
    if (value instanceof Traced) items += value.pieces.length - 1;
    const children = value instanceof Dict ? value.entries().flat() : value;
    if (!Array.isArray(children)) return;
    checkLimit('items', (items += children.length));
    for (const child of children) visit(child, depth + 1);
  };
  visit(whole, 0);
  return costOf(items, characters);
}
