// Walks SQL tokens by their brackets. `(`, `[` and `{` all nest, and any closing bracket ends the innermost
// open one: the engine reports a mismatch, so nothing here fails on text that is not balanced.
import type { Token } from './tokens.ts';

/** The tokens from the index `start` up to, but not including, the index `end`. */
export interface TokenRange {
  readonly start: number;
  readonly end: number;
}

export function opensBracket(token: Token | undefined): boolean {
  return token?.kind === 'symbol' && '([{'.includes(token.text);
}

export function closesBracket(token: Token | undefined): boolean {
  return token?.kind === 'symbol' && ')]}'.includes(token.text);
}

/**
 * Yields the indexes of the tokens after `at` (or before it, when `step` is -1) that stand in the same brackets,
 * nearest first. Inner brackets and their contents are left out. The last index is that of the enclosing
 * bracket, or lies just off the end of the tokens.
 */
export function* siblingIndexes(
  tokens: readonly Token[],
  at: number,
  step: 1 | -1 = 1,
): Generator<number, void, void> {
  const [enters, leaves] = step === 1 ? [opensBracket, closesBracket] : [closesBracket, opensBracket];
  for (let index = at + step, depth = 0; ; index += step) {
    const token = tokens[index];
    if (!token || (depth === 0 && leaves(token))) {
      yield index;
      return;
    }
    if (enters(token)) depth++;
    else if (leaves(token)) depth--;
    else if (depth === 0) yield index;
  }
}

/** The index of the bracket that closes the one at `open`, or `tokens.length` if it is never closed. */
export function closingBracket(tokens: readonly Token[], open: number): number {
  return [...siblingIndexes(tokens, open)].at(-1) ?? tokens.length;
}

/** The index that follows the token at `at`, or that follows its closing bracket if the token opens one. */
export function skipBrackets(tokens: readonly Token[], at: number): number {
  return (opensBracket(tokens[at]) ? closingBracket(tokens, at) : at) + 1;
}

/** The tokens that stand outside all brackets, one to a group, and each pair of brackets as one group. */
export function bracketGroups(tokens: readonly Token[]): Token[][] {
  const groups: Token[][] = [];
  for (let at = 0; at < tokens.length;) {
    const end = skipBrackets(tokens, at);
    groups.push(tokens.slice(at, end));
    at = end;
  }
  return groups;
}

/** The comma-separated items inside the bracket at `open`. The last item ends at the closing bracket. */
export function itemsInBrackets(tokens: readonly Token[], open: number): TokenRange[] {
  const indexes = [...siblingIndexes(tokens, open)];
  const ends = indexes.filter((index) => tokens[index]?.text === ',' || index === indexes.at(-1));
  return ends.map((end, item) => ({ start: (ends[item - 1] ?? open) + 1, end }));
}

/** Splits tokens at the commas that stand outside all brackets. There is always at least one item. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const items: Token[][][] = [[]];
  for (const group of bracketGroups(tokens)) {
    if (group[0]?.text === ',') items.push([]);
    else items.at(-1)?.push(group);
  }
  return items.map((groups) => groups.flat());
}

export function isOutsideBrackets(tokens: readonly Token[], at: number): boolean {
  let index = 0;
  while (index < at) index = skipBrackets(tokens, index);
  return index === at;
}
