import { replaceTokens } from '../../../connectors/statements.ts';
import { skipBrackets } from '../../../sql/brackets.ts';
import { clickhouseSyntax, quoteName } from '../../../sql/syntax.ts';
import { tableReferences } from '../../../sql/table-references.ts';
import { isKeyword, nameOf, significantTokens } from '../../../sql/tokens.ts';

/** Gives another name to a recursive CTE called `view`, which ClickHouse would take for the view reading itself. */
export function renameRecursiveCte(select: string, view: string): string {
  const tokens = significantTokens(select, clickhouseSyntax);
  if (!tokens.some((token) => isKeyword(token, 'RECURSIVE'))) return select;
  const definition = tokens.find((token, at) => {
    const as = tokens[at + 1]?.text === '(' ? skipBrackets(tokens, at + 1) : at + 1;
    return nameOf(token) === view && isKeyword(tokens[as], 'AS') && tokens[as + 1]?.text === '(';
  });
  if (!definition) return select;
  // With the definition's name blotted out, each use of the CTE is found as a table.
  const blotted = replaceTokens(select, new Map([[definition, '_'.repeat(definition.text.length)]]));
  const uses = tableReferences(blotted, clickhouseSyntax).map(({ offset }) => offset);
  const named = tokens.filter(
    (token, at) =>
      nameOf(token) === view &&
      (token === definition ||
        uses.includes(token.offset) ||
        (tokens[at + 1]?.text === '.' && tokens[at - 1]?.text !== '.')),
  );
  return replaceTokens(
    select,
    new Map(named.map((token) => [token, quoteName(`__sluice_${view}`, clickhouseSyntax)])),
  );
}
