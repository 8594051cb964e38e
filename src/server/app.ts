import { reportOf } from '../base/differences/register.ts';
import type { ServerResponse } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type Context, Hono } from 'hono';
import { untilAborted } from '../base/async/abort.ts';
import { SluiceError } from '../base/errors.ts';
import { jsonRowWriter } from '../base/values/result.ts';
import { withCapSetBy } from '../base/values/row-cap.ts';
import type { Observer } from '../base/events.ts';
import { findValidResource } from '../project/lookup.ts';
import type { ProjectDefinition } from '../project/resources.ts';
import { templatesOf } from '../project/texts.ts';
import type { Clock } from '../time/clock.ts';
import { readArguments } from './arguments.ts';
import { exportCapFlag, exportFormat, sendExport } from './exports/export.ts';
import { answerPreflight, type ServerAccess, guardOrigin } from './guards.ts';
import { sendError, sendJson } from './reply.ts';
import { httpStatusOf } from './http-error.ts';
import type { InFlightRequests } from './in-flight.ts';
import type { ServerLimits } from './limits.ts';
import type { LiveProject } from './live-project.ts';
import type { ServerLog } from './log.ts';
import { apiPath, openApiDocument } from './openapi/document.ts';
import type { Authenticate } from './tokens.ts';

export interface AppParts {
  readonly project: LiveProject;
  readonly access: ServerAccess;
  readonly authenticate: Authenticate;
  readonly inFlight: InFlightRequests;
  readonly limits: ServerLimits;
  readonly log: ServerLog;
  readonly clock: Clock;
}

type Env = { Bindings: HttpBindings };
type Route = (context: Context<Env>, response: ServerResponse, parts: AppParts) => Promise<void> | void;

/** Rill Cloud has its APIs at this path, so a client needs to change only its host. */
const cloudApiPath = '/v1/organizations/:organization/projects/:project/runtime/api';

export function createApp(parts: AppParts): Hono<Env> {
  const { access, log, clock } = parts;
  // Every route passes the guard, and ends in a reply and a line of the log.
  const serve = (route: Route) => async (context: Context<Env>) => {
    const { incoming, outgoing } = context.env;
    const start = clock.now();
    try {
      guardOrigin(incoming, outgoing, access);
      await route(context, outgoing, parts);
      log.request(incoming, outgoing.statusCode, clock.now() - start);
    } catch (error) {
      sendError(outgoing, error, !access.requireToken);
      log.request(incoming, httpStatusOf(error), clock.now() - start, error);
    }
    return RESPONSE_ALREADY_SENT;
  };
  return new Hono<Env>({ strict: false })
    .get('/v1/health', serve(health))
    .all(`${apiPath}/:name`, serve(api))
    .all(`${cloudApiPath}/:name`, serve(api))
    .notFound(serve(noRoute));
}

const health: Route = (_, response, { project, inFlight }) =>
  sendJson(response, 200, JSON.stringify({ ...project.health, in_flight: inFlight.count }));

const noRoute: Route = () => {
  throw new SluiceError('not_found', `no such route; an API is at ${apiPath}/<name>`);
};

const api: Route = ({ req, env }, response, { project, authenticate, inFlight, limits, log }) => {
  if (req.method === 'OPTIONS') return answerPreflight(response);
  const name = req.param('name') ?? '';
  const { format: formatName, ...query } = req.query();
  const format = exportFormat(formatName);

  return inFlight.run(response, format ? limits.exportMs : limits.queryMs, async (signal) => {
    const claims = await authenticate(env.incoming.headers.authorization);
    if (name === 'openapi') return sendJson(response, 200, openApiDocument(project.runtime.definition));

    const given = await untilAborted(readArguments(env.incoming, query, limits), signal);
    const request = {
      resolver: 'api',
      properties: { api: name },
      ...given,
      claims,
      signal,
      observer: env.incoming.headers.authorization
        ? log.observer
        : forAnonymousCaller(project.runtime.definition, name, log.observer),
    };
    if (format) {
      const rows = await project
        .ask((runtime) => runtime.stream(request, limits.exportRows), signal)
        .catch((error: unknown) => Promise.reject(withCapSetBy(exportCapFlag, error)));
      return sendExport(response, rows, { name, format, maxRows: limits.exportRows, signal });
    }
    const { columns, rows } = await project.ask((runtime) => runtime.resolve(request), signal);
    if (!signal.aborted) sendJson(response, 200, `[${rows.map(jsonRowWriter(columns)).join(',')}]`);
  });
};

/** Reports a request with no token if its answer depends on who is asking. */
function forAnonymousCaller(project: ProjectDefinition, name: string, observer: Observer): Observer {
  const report = () => observer(reportOf('anonymous-is-admin', undefined));
  const called = findValidResource(project, 'api', name);
  if (called ? templatesOf(called).some(({ text }) => text.includes('.user')) : name === 'sql') report();
  return (event) => {
    observer(event);
    if (event.type === 'policy' && event.outcome !== 'open' && event.outcome !== 'skipped') report();
  };
}
