import { unescaped, nameOf, significantTokens, type Token } from '../../../sql/tokens.ts';
import { clickhouseSyntax } from '../../../sql/syntax.ts';

/** A type as ClickHouse writes it, such as `Map(String, Array(Nullable(Int8)))`, or one of its parameters. */
export interface ClickHouseType {
  /** The type's name, or the parameter's value. */
  readonly name: string;
  readonly parameters: readonly ClickHouseType[];
  /** The name of a tuple's field or an enum's member. */
  readonly label?: string;
}

export function parseTypeName(text: string): ClickHouseType {
  const tokens = significantTokens(text, clickhouseSyntax);
  let at = 0;
  const atBoundary = (): boolean => [undefined, ',', ')'].includes(tokens[at]?.text);

  const item = (): ClickHouseType => {
    const first = tokens[at++];
    if (first?.text === '-') return { name: `-${tokens[at++]?.text}`, parameters: [] };
    const name = unquoted(first);
    const parameters: ClickHouseType[] = [];
    if (tokens[at]?.text === '(') {
      for (at++; at < tokens.length && tokens[at]?.text !== ')';) {
        parameters.push(item());
        if (tokens[at]?.text === ',') at++;
      }
      at++;
    }
    if (atBoundary()) return { name, parameters };
    if (tokens[at]?.text === '=') at++;
    return { ...item(), label: name };
  };
  return item();
}

function unquoted(token: Token | undefined): string {
  if (token?.kind === 'string') return unescaped(token.text.slice(1, -1), "'");
  return nameOf(token) ?? token?.text ?? '';
}
