import type { SourceText } from '../../base/errors.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens } from '../../sql/tokens.ts';
import type { Model } from '../model.ts';
import { sameName } from '../names.ts';

const creationWords = ['OR', 'REPLACE', 'TEMP', 'TEMPORARY', 'IF', 'NOT', 'EXISTS'];

export function hooksOf({ input, output }: Model): SourceText[] {
  const { pre_exec, post_exec } = output.properties;
  return [input.preExec, pre_exec, input.postExec, post_exec].filter((hook) => hook !== undefined);
}

/** The names of the tables, views and macros that a model's hooks create beside its own table. */
export function madeByHooks(model: Model): string[] {
  const names = hooksOf(model).flatMap(({ text }) => {
    const tokens = significantTokens(text, duckdbSyntax).filter(
      (token) => !isKeyword(token, ...creationWords),
    );
    return tokens.flatMap((token, at) => {
      const creates =
        isKeyword(token, 'CREATE') && isKeyword(tokens[at + 1], 'TABLE', 'VIEW', 'MACRO', 'FUNCTION');
      return creates && tokens[at + 3]?.text !== '.' ? (nameOf(tokens[at + 2]) ?? []) : [];
    });
  });
  return names.filter((name) => !sameName(name, model.output.table));
}

/** Whether the model's `pre_exec` attaches a database. */
export function attachesDatabase({ input }: Model): boolean {
  return significantTokens(input.preExec?.text ?? '', duckdbSyntax).some((token) =>
    isKeyword(token, 'ATTACH'),
  );
}
