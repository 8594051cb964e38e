// BigQuery as its REST reference describes it (jobs.insert, jobs.getQueryResults, jobs.cancel), and an OAuth token endpoint.
import { ScriptedQueries, serveStandIn, type StandInReply } from './stand-in.ts';

const refreshToken = 'google-test-refresh-token';

export function apiError(code: number, reason: string, message: string): StandInReply {
  return [code, { error: { code, message, errors: [{ reason, message }] } }];
}

export function serveBigQuery(typed: readonly (readonly [{ mode?: string }, unknown])[]) {
  const runs = new ScriptedQueries<object, unknown>({
    typed: typed.map(([meta, cell]) => [meta, cell, meta.mode === 'REPEATED' ? [] : null]),
    number: [{ name: 'n', type: 'INTEGER' }, String],
    word: [{ name: 'word', type: 'STRING' }, String],
  });

  function results(jobId: string, query: URLSearchParams): StandInReply {
    const run = runs.find(jobId);
    if (!run || query.get('location') !== 'europe-north1') return apiError(404, 'notFound', 'Not found: Job');
    if (query.get('formatOptions.useInt64Timestamp') !== 'true')
      throw new Error('timestamps would be rounded');
    const state = run.poll();
    if (state === 'running') return [200, { jobComplete: false }];
    if (state !== 'done') return apiError(404, 'notFound', 'Not found: Table shop:sales.missing');
    const from = Number(query.get('pageToken') ?? 0);
    const rows = run.rows(from, Math.min(Number(query.get('maxResults')), 7000));
    if (!rows) return apiError(404, 'notFound', 'Not found: the table of results');
    const page = {
      rows: rows.length > 0 ? rows.map((row) => ({ f: row.map((v) => ({ v })) })) : undefined,
      pageToken: from + rows.length < run.count ? String(from + rows.length) : undefined,
    };
    return [
      200,
      { jobComplete: true, schema: { fields: run.columns }, totalRows: String(run.count), ...page },
    ];
  }

  const standIn = serveStandIn(({ url, headers, text }) => {
    if (url.pathname === '/token') {
      if (text.includes(refreshToken)) return [200, { access_token: 'granted', expires_in: 3600 }];
      return [400, { error: 'invalid_grant', error_description: 'Token has been expired or revoked.' }];
    }
    if (headers.authorization !== 'Bearer granted') return apiError(401, 'authError', 'Invalid Credentials');
    const [collection, jobId] = url.pathname.split('/').slice(5);
    if (collection === 'queries') return results(jobId!, url.searchParams);
    if (jobId) {
      runs.find(jobId)!.cancel();
      return [200, {}];
    }
    const { jobReference, configuration } = JSON.parse(text);
    if (runs.find(jobReference.jobId)) return apiError(409, 'duplicate', 'Already Exists: Job');
    const { query, queryParameters } = configuration.query;
    runs.start(query, queryParameters?.[0].parameterValue.value, jobReference.jobId);
    return [
      200,
      { jobReference: { ...jobReference, location: 'europe-north1' }, status: { state: 'RUNNING' } },
    ];
  });

  /** The one kind of Google credential that names its own token endpoint, and so stays on loopback. */
  const settings = (port = standIn.port, refresh_token = refreshToken) => ({
    endpoint: `http://127.0.0.1:${port}`,
    project_id: 'shop',
    google_application_credentials: JSON.stringify({
      type: 'external_account_authorized_user',
      client_id: 'sluice',
      client_secret: 'google-test-secret',
      refresh_token,
      token_url: `http://127.0.0.1:${standIn.port}/token`,
    }),
  });
  return { standIn, runs, settings };
}
