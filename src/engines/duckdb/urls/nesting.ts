import { isKeyword, type Token } from '../../../sql/tokens.ts';

const isOpening = (token: Token | undefined): boolean =>
  token?.kind === 'symbol' && '([{'.includes(token.text);
const isClosing = (token: Token | undefined): boolean =>
  token?.kind === 'symbol' && ')]}'.includes(token.text);

/**
 * The places of the tokens beside the one at `at`, nearest first, as far as the brackets around it.
 * What is in other brackets is left out. The last place is that of the bracket, or off the end.
 */
export function* beside(tokens: readonly Token[], at: number, step: 1 | -1): Generator<number, void, void> {
  const [enters, leaves] = step === 1 ? [isOpening, isClosing] : [isClosing, isOpening];
  let depth = 0;
  for (let place = at + step; ; place += step) {
    const token = tokens[place];
    if (!token || (depth === 0 && (leaves(token) || token.text === ';'))) return yield place;
    if (enters(token)) depth++;
    else if (leaves(token)) depth--;
    else if (depth === 0) yield place;
  }
}

/** The items between the bracket at `open` and its partner, each from its start up to its end. */
export function itemsIn(tokens: readonly Token[], open: number): { start: number; end: number }[] {
  const places = [...beside(tokens, open, 1)];
  const ends = places.filter((place) => tokens[place]?.text === ',' || place === places.at(-1));
  return ends.map((end, index) => ({ start: (ends[index - 1] ?? open) + 1, end }));
}

/** The places of the tokens of the one SELECT that holds `at`, in order, less those in brackets. */
export function selectAround(tokens: readonly Token[], at: number): number[] {
  const reach = (step: 1 | -1): number[] => {
    const places = [...beside(tokens, at, step)];
    const cut = places.findIndex((place) => isKeyword(tokens[place], 'UNION', 'EXCEPT', 'INTERSECT'));
    return cut < 0 ? places : places.slice(0, cut + 1);
  };
  return [...reach(-1).reverse(), at, ...reach(1)];
}

export function textBetween(sql: string, tokens: readonly Token[], start: number, end: number): string {
  const last = tokens[end - 1];
  return sql.slice(tokens[start]?.offset, last && last.offset + last.text.length);
}
