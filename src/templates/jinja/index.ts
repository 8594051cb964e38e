// Jinja, as dbviews use it. It is interpreted here so that each piece of output keeps its origin.
import { SluiceError } from '../../base/errors.ts';
import type { Piece } from '../../sql/splice/index.ts';
import { piecesOf } from '../origin/text.ts';
import { capture } from './execute.ts';
import { JinjaScope, type JinjaContext } from './scope.ts';
import type { JinjaStatement, Template } from './syntax/tree.ts';

export { parseJinja } from './syntax/statements.ts';
export { fromData } from './values/convert.ts';
export type { BrokenFile } from './scope.ts';
export type { Template } from './syntax/tree.ts';
import { globalFunctions } from './library/functions.ts';

/** Renders a template to pieces, for `spliceSql` or `paste`. It throws a `request` or `limit` error with a place. */
export function renderJinja({ body }: Template, context: JinjaContext): readonly Piece[] {
  const scope = new JinjaScope(context);
  for (const [name, callable] of Object.entries(globalFunctions)) scope.own.set(name, callable);
  for (const file of context.library?.values() ?? []) {
    if ('error' in file) markBroken(namesDefinedIn(file.text, scope), file.error, scope);
    else for (const node of file.body.filter(isDefinition)) define(node, scope);
  }
  return piecesOf(capture(body, scope));
}

/** If a definition fails for this request, say for want of a parameter, only a template that reads it fails. */
function define(node: JinjaStatement, scope: JinjaScope): void {
  try {
    capture([node], scope);
  } catch (error) {
    const names = namesSetBy(node);
    if (!(error instanceof SluiceError) || error.kind === 'limit' || names.length === 0) throw error;
    markBroken(names, error, scope);
  }
}

function namesSetBy(node: JinjaStatement): string[] {
  if (node.type === 'import') return node.names.map(([, as]) => as);
  return 'target' in node && node.target?.type === 'name' ? [node.target.name] : [];
}

function markBroken(names: readonly string[], error: SluiceError, scope: JinjaScope): void {
  for (const name of names) {
    scope.own.delete(name);
    scope.broken.set(name, error);
  }
}

/** Guesses what a file that does not parse defines: its macros, its `set` names, and any word unknown elsewhere. */
function namesDefinedIn(text: string, { own, context }: JinjaScope): string[] {
  const isFree = (name: string) => !own.has(name) && !Object.hasOwn(context.variables, name);
  return [...text.matchAll(/(\b(?:macro|set)\s+)?(\w+)/g)].flatMap(([, keyword, name = '']) =>
    keyword || isFree(name) ? name : [],
  );
}

/** A library file's definitions run before every template. The rest of it runs only where it is included. */
function isDefinition(node: JinjaStatement): boolean {
  return node.type === 'capture' ? node.target !== undefined : ['macro', 'set', 'import'].includes(node.type);
}
