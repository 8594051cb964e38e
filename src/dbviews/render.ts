import { SluiceError } from '../base/errors.ts';
import { renderJinja } from '../templates/jinja/index.ts';
import { fromCaller, fromData, toData } from '../templates/jinja/values/convert.ts';
import { plainText } from '../templates/jinja/values/print.ts';
import { fail, signature, type JinjaValue } from '../templates/jinja/values/value.ts';
import type { Dbview, DbviewSource } from '../project/dbviews/dbview.ts';
import { sourceError, sourceFor } from '../project/dbviews/rules.ts';
import type { Piece } from '../sql/splice/index.ts';
import { TemplateFailure } from '../templates/origin/failure.ts';
import { Decimal, type Value } from '../base/values/result.ts';
import type { ContextFileResult } from './context-file.ts';
import { parameterMethods } from './parameters.ts';
import { parametersOf, userOf, type DbviewRequest } from './request.ts';

export interface RenderedDbview {
  readonly pieces: readonly Piece[];
  readonly sources: ReadonlySet<DbviewSource>;
  readonly placeholders: Readonly<Record<string, Value>>;
}

/** Renders a dbview's template. `tableOf` gives the name that a source has where the view runs. */
export function renderDbview(
  view: Dbview,
  request: DbviewRequest,
  context: ContextFileResult,
  tableOf: (source: DbviewSource) => string,
): RenderedDbview {
  const { shared } = view;
  const { observer } = request;
  const python = shared.context?.source ? undefined : shared.context?.path;
  const notRun = `Sluice does not run ${python}; write the same in context.js or context.ts beside it, or give`;
  const parameters = parametersOf(request);
  const projectVariables = fromData(shared.projectVariables);
  const sources = new Set<DbviewSource>();
  const placeholders = new Map(
    Object.entries({ ...context.placeholders, ...request.placeholders }).map(([name, data]) => [
      name,
      data instanceof Decimal ? data : toData(read(`the placeholder "${name}"`, view, () => fromData(data))),
    ]),
  );
  const ctx = read('ctx', view, () => fromCaller({ ...context.ctx, ...request.ctx }));

  const source = signature('source_name', (name) => {
    const error = sourceError(plainText(name), shared);
    if (error) throw error;
    const found = sourceFor(plainText(name), view);
    if (typeof found === 'string') return fail(found);
    sources.add(found);
    return tableOf(found);
  });
  const variables: Record<string, JinjaValue> = {
    get ctx() {
      return python && !request.ctx ? fail(`the view reads ctx, but ${notRun} "ctx" as a property`) : ctx;
    },
    source,
    ref: source,
    get proj_vars() {
      if (shared.errors.projectVariables) throw shared.errors.projectVariables;
      return projectVariables;
    },
    env_vars: fromData(request.variables),
    user: read('user', view, () => fromCaller(userOf(request))),
    prms: read('prms', view, () => fromCaller(parameters)),
    param_exists: signature('param_name', (name) => Object.hasOwn(parameters, plainText(name))),
    is_placeholder: signature('name', (name) => {
      if (python && !request.placeholders && !placeholders.has(plainText(name))) {
        observer?.({ type: 'warning', message: `${notRun} "placeholders" as a property`, place: view.place });
      }
      return placeholders.has(plainText(name));
    }),
    set_placeholder: signature('name value', (name, value) => {
      placeholders.set(plainText(name), toData(value));
      return '';
    }),
  };
  const pieces = renderJinja(view.template, {
    variables,
    library: shared.macros,
    methods: parameterMethods,
    observer,
  });
  return { pieces, sources, placeholders: Object.fromEntries(placeholders) };
}

function read(what: string, { place }: Dbview, convert: () => JinjaValue): JinjaValue {
  try {
    return convert();
  } catch (error) {
    throw error instanceof TemplateFailure
      ? new SluiceError(error.kind, `${what}: ${error.message}`, { place })
      : error;
  }
}
