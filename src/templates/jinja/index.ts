// Jinja, as dbviews use it. It is interpreted here so that each piece of output keeps its origin.
import { SluiceError } from '../../base/errors.ts';
import type { Piece } from '../../sql/splice/index.ts';
import { piecesOf } from '../origin/text.ts';
import { capture } from './execute.ts';
import { functions } from './library/functions.ts';
import { Scope, type JinjaContext } from './scope.ts';
import type { Statement, Template } from './syntax/tree.ts';

export { parseJinja } from './syntax/statements.ts';
export { fromData } from './values/convert.ts';
export type { BrokenFile } from './scope.ts';
export type { Template } from './syntax/tree.ts';

/** The output, for `spliceSql` or `paste`. A failure is a `request` or `limit` error at its place. */
export function renderJinja({ body }: Template, context: JinjaContext): readonly Piece[] {
  const scope = new Scope(context);
  for (const [name, callable] of Object.entries(functions)) scope.own.set(name, callable);
  for (const file of context.library?.values() ?? []) {
    if ('error' in file) markBroken(namesDefinedIn(file.text, scope), file.error, scope);
    else for (const node of file.body.filter(isDefinition)) define(node, scope);
  }
  return piecesOf(capture(body, scope));
}

/** A definition that fails for this request, say for want of a parameter, fails only those who read it. */
function define(node: Statement, scope: Scope): void {
  try {
    capture([node], scope);
  } catch (error) {
    const names = namesSetBy(node);
    if (!(error instanceof SluiceError) || error.kind === 'limit' || names.length === 0) throw error;
    markBroken(names, error, scope);
  }
}

function namesSetBy(node: Statement): string[] {
  if (node.type === 'import') return node.names.map(([, as]) => as);
  return 'target' in node && node.target?.type === 'name' ? [node.target.name] : [];
}

function markBroken(names: readonly string[], error: SluiceError, scope: Scope): void {
  for (const name of names) {
    scope.own.delete(name);
    scope.broken.set(name, error);
  }
}

/** The text does not parse, so any of its words counts that nothing else defines. */
function namesDefinedIn(text: string, { own, context }: Scope): string[] {
  const isFree = (name: string) => !own.has(name) && !Object.hasOwn(context.variables, name);
  return [...text.matchAll(/(\b(?:macro|set)\s+)?(\w+)/g)].flatMap(([, keyword, name = '']) =>
    keyword || isFree(name) ? name : [],
  );
}

/** What else a file of the library holds runs only where the file is included. */
function isDefinition(node: Statement): boolean {
  return node.type === 'capture' ? node.target !== undefined : ['macro', 'set', 'import'].includes(node.type);
}
