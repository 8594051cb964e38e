import { rowOrderOf } from '../connectors/row-order.ts';
import { SluiceError } from '../base/errors.ts';
import type { Dbview } from '../project/dbviews/dbview.ts';
import { readCapped } from '../base/values/row-cap.ts';
import { spliceSql } from '../sql/splice/index.ts';
import type { Syntax } from '../sql/syntax.ts';
import { isRaw } from '../templates/go/index.ts';
import type { Answer } from '../base/values/result.ts';
import { runContextFile } from './context-file.ts';
import { databaseExecutor } from './database-executor.ts';
import { lakeExecutor } from './lake-executor.ts';
import type { DbviewRequest } from './request.ts';
import { renderDbview } from './render.ts';
import type { DbviewHost } from './executor.ts';

/** Runs the context file, renders the view, and asks its database or the data lake. */
export async function runDbview(
  view: Dbview,
  request: DbviewRequest,
  project: DbviewHost,
  rowCap: number | undefined,
): Promise<Answer> {
  if (view.obstacle) throw view.obstacle;
  return answer(view, request, project, rowCap).catch((error: unknown) => {
    if (!(error instanceof SluiceError) || error.place) throw error;
    throw error.with({ message: error.message + placeholderHint(error, view), place: view.place });
  });
}

async function answer(
  view: Dbview,
  request: DbviewRequest,
  project: DbviewHost,
  rowCap: number | undefined,
): Promise<Answer> {
  const { observer, signal } = request;
  const context = await runContextFile(view.shared, request, {
    folder: project.folder,
    now: project.clock.now(),
  });
  const executor = view.translated
    ? await lakeExecutor(view, request, project)
    : databaseExecutor(view, request, project);
  const rendered = renderDbview(view, request, context, executor.tableOf);

  // The order is read from the author's SQL, since a translation may sort by expressions of its own.
  let orderOf: (columns: Answer['columns']) => Answer['order'] = () => ({ kind: 'none' });
  const write = (syntax: Syntax): string => {
    const written = spliceSql(rendered.pieces, syntax, {
      raw: isRaw(request.variables),
      observer: (event) => observer?.(event.type === 'warning' ? { ...event, message: pasteWarning } : event),
    });
    orderOf = (columns) => rowOrderOf(written, columns, syntax);
    return written;
  };
  const { connection, sql, closeAfterUse } = await executor.prepare(rendered, write);
  try {
    const result = await readCapped(rowCap, (maxRows) =>
      connection.query(sql, { observer, signal, maxRows, parameters: rendered.placeholders }),
    );
    return { ...result, order: orderOf(result.columns) };
  } finally {
    if (closeAfterUse) await connection.close();
  }
}

const pasteWarning =
  "Squirrels would paste the caller's value here without escaping it, so this is open to SQL injection in production; use a placeholder";

function placeholderHint({ code }: SluiceError, { shared: { context } }: Dbview): string {
  if (code !== 'missing_parameter') return '';
  const notRun = context && !context.source ? ` (Sluice does not run ${context.path})` : '';
  return `; call set_placeholder in the view or in context.js${notRun}, or give "placeholders" as a property`;
}
