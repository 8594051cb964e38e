import { join } from 'node:path';
import { untilAborted } from '../base/async/abort.ts';
import { messageOf, SluiceError, type ErrorKind, type SourceText } from '../base/errors.ts';
import { fromCaller, fromData, toData } from '../templates/jinja/values/convert.ts';
import { textOf } from '../templates/jinja/values/print.ts';
import { loaderFor } from '../project/dbviews/context-file.ts';
import type { ContextFile, SharedFiles } from '../project/dbviews/dbview.ts';
import { joinText, piecesOf } from '../templates/origin/text.ts';
import { isRecord } from '../base/values/result.ts';
import { SqlFragment, parameterObject } from './parameters.ts';
import { parametersOf, userOf, type NamedValues, type DbviewRequest } from './request.ts';

type Main = (ctx: Record<string, unknown>, sqrl: object) => unknown;

/** What a project's context file computed for one request. */
export interface ContextFileResult {
  readonly ctx: NamedValues;
  readonly placeholders: NamedValues;
}

const mains = new WeakMap<ContextFile, Promise<Main>>();

/** Calls `main(ctx, sqrl)` of the project's `context.js` or `context.ts`, if it has one. */
export async function runContextFile(
  { context: file, projectVariables, errors }: SharedFiles,
  request: DbviewRequest,
  { folder, now }: { readonly folder: string; readonly now: number },
): Promise<ContextFileResult> {
  const ctx: Record<string, unknown> = {};
  const placeholders = new Map<string, unknown>();
  if (!file?.source) return { ctx, placeholders: {} };
  if (errors.projectVariables) throw errors.projectVariables;
  const loading = mains.get(file) ?? loadMain(file.source, file.path, folder);
  mains.set(file, loading);
  const main = await untilAborted(loading, request.signal);

  const given = parametersOf(request);
  // The context file gets copies, so that one request cannot change what the next one sees.
  const copy = (data: unknown) => toData(fromData(data));
  const run = async () =>
    main(ctx, {
      project_path: folder,
      proj_vars: copy(projectVariables),
      env_vars: copy(request.variables),
      user: copy(userOf(request)),
      prms: Object.fromEntries(
        Object.entries(given).map(([name, value]) => [name, parameterObject(copy(value))]),
      ),
      now: new Date(now),
      param_exists: (name: string) => Object.hasOwn(given, name),
      set_placeholder: (name: string, value: unknown) => void placeholders.set(name, value),
      sql,
    });
  const outcome = run().catch((error: unknown) =>
    Promise.reject(contextFileError('request', error, file.path, folder)),
  );
  await untilAborted(outcome, request.signal);
  return { ctx, placeholders: Object.fromEntries(placeholders) };
}

/** This is the tag `sqrl.sql`. Its text is trusted as the author's SQL, and its values are not. */
function sql(texts: TemplateStringsArray, ...values: unknown[]): SqlFragment {
  if (!Array.isArray(texts.raw))
    throw new Error('sqrl.sql is a tag, and takes no text that is put together: sqrl.sql`a, b`');
  const parts = texts.flatMap((text: string, at) =>
    at < values.length ? [text, textOf(fromCaller(values[at]))] : text,
  );
  return new SqlFragment(piecesOf(joinText(parts)));
}

async function loadMain({ text }: SourceText, path: string, folder: string): Promise<Main> {
  const filename = join(folder, path);
  try {
    const loader = await loaderFor(filename);
    const module: unknown = await loader.evalModule(text, { filename, async: true, forceTranspile: true });
    const exported = isRecord(module) ? [module.main, module.default] : [module];
    const main = exported.find((each) => typeof each === 'function');
    if (main) return main as Main;
    throw new Error('it must export a function main(ctx, sqrl)');
  } catch (error) {
    throw contextFileError('project', error, path, folder);
  }
}

function contextFileError(kind: ErrorKind, error: unknown, path: string, folder: string): SluiceError {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const line = parseInt(stack.split(`${join(folder, path)}:`)[1] ?? '') || 1;
  const [summary] = messageOf(error).split('\nRequire stack:');
  return new SluiceError(kind, `${path}: ${summary}`, { place: { path, line } });
}
