import { randomUUID } from 'node:crypto';
import { bigquerySyntax } from '../../../sql/outside-syntaxes.ts';
import type { Result } from '../../../base/values/result.ts';
import { untilAborted } from '../../../base/async/abort.ts';
import {
  bindParameters,
  numberKind,
  scaleOf,
  type ParameterBinder,
  type ParameterValue,
} from '../parameters.ts';
import { poll } from '../poll.ts';
import { pageOf, type DatabaseQuery, type DatabaseVendor } from '../vendor.ts';
import { bigqueryColumnReader, type BigqueryRow, type BigqueryFieldSchema } from './values.ts';
import { googleCredentials } from '../../config/google.ts';
import type { ConnectorSettings } from '../../config/settings.ts';
import { loadSdk } from '../../config/load-sdk.ts';

interface JobReference {
  readonly projectId: string;
  readonly jobId: string;
  readonly location?: string | undefined;
}

interface Job {
  readonly jobReference: JobReference;
  readonly status?: { readonly errorResult?: { readonly reason?: string; readonly message?: string } };
}

interface QueryResults {
  readonly jobComplete: boolean;
  readonly schema?: { readonly fields?: readonly BigqueryFieldSchema[] };
  readonly rows?: readonly BigqueryRow[];
  readonly pageToken?: string;
}

interface Account {
  readonly call: BigqueryCall;
  readonly projectId: string;
  readonly location: string | undefined;
  /** The part of a job's configuration that every query shares. */
  readonly defaults: object;
}

interface ApiError {
  readonly code?: unknown;
  readonly errors?: readonly { readonly reason?: string }[];
}

/** A job that failed for one of these reasons is worth running again, under a new id. */
const retryableReasons = /^(job)?(BackendError|InternalError|RateLimitExceeded)$/i;
const attempts = 3;

function hasReason(error: unknown, reasons: RegExp): boolean {
  return (error as ApiError).errors?.some(({ reason = '' }) => reasons.test(reason)) ?? false;
}

export const bigquery: DatabaseVendor = {
  driver: 'bigquery',
  syntax: bigquerySyntax,
  modelSettings: ['project_id'],
  // A refused token is a 400 too, but gives no reasons.
  isStatementError: (error) =>
    [400, 404].includes(Number((error as ApiError).code)) &&
    hasReason(error, /./) &&
    !hasReason(error, retryableReasons),

  async client(settings) {
    const { call, projectId } = await bigqueryApi(settings);
    const datasetId = settings.text('dataset_id');
    const defaults = {
      useLegacySql: false,
      defaultDataset: datasetId && { projectId, datasetId },
    };
    // Zero stands for the project's own limit.
    const capped = {
      ...defaults,
      maximumBytesBilled: (settings.count('max_bytes_billed') || undefined)?.toString(),
    };
    const account = { call, projectId, location: settings.text('location') };
    return {
      pages: (query) => pages({ ...account, defaults: query.feedsModel ? defaults : capped }, query),
      async close() {},
    };
  },
};

function typeOf(value: ParameterValue): string {
  if (typeof value === 'string') return 'STRING';
  if (typeof value === 'boolean') return 'BOOL';
  const kind = numberKind(value);
  if (kind !== 'decimal') return kind === 'float' ? 'FLOAT64' : 'INT64';
  return scaleOf(value) > 9 || /\d{30}/.test(String(value)) ? 'BIGNUMERIC' : 'NUMERIC';
}

const binder: ParameterBinder<object> = (value, position) => [
  `@p${position}`,
  { name: `p${position}`, parameterType: { type: typeOf(value) }, parameterValue: { value: String(value) } },
];

async function* pages(account: Account, query: DatabaseQuery): AsyncGenerator<Result, void> {
  const { job, first } = await runJob(account, query);
  const fields = first.schema?.fields?.map(bigqueryColumnReader) ?? [];
  for (let page = first; ; page = await readPage(account, job, query, page.pageToken)) {
    yield pageOf(fields, page.rows?.map((row) => row.f.map((cell) => cell.v)) ?? []);
    if (!page.pageToken) return;
  }
}

async function runJob(
  account: Account,
  query: DatabaseQuery,
): Promise<{ job: JobReference; first: QueryResults }> {
  for (let attempt = 1; ; attempt++) {
    let job: JobReference | undefined;
    try {
      const inserted = await insertJob(account, query);
      job = inserted;
      const first = await poll(async () => {
        const page = await readPage(account, inserted, query);
        return page.jobComplete ? page : undefined;
      }, query.signal);
      return { job, first };
    } catch (error) {
      if (job && query.signal.aborted) {
        await account.call(`/jobs/${job.jobId}/cancel`, { qs: { location: job.location }, post: {} });
      }
      if (attempt === attempts || !hasReason(error, retryableReasons)) throw error;
    }
  }
}

/** The id is made here, so that a call which is retried cannot start a second job. */
async function insertJob(
  { call, projectId, location, defaults }: Account,
  query: DatabaseQuery,
): Promise<JobReference> {
  const { sql, values } = bindParameters(query, bigquerySyntax, binder);
  const parameters = values.length > 0 && { parameterMode: 'NAMED', queryParameters: values };
  const jobReference = { projectId, jobId: `sluice_${randomUUID()}`, location };
  const post = { jobReference, configuration: { query: { ...defaults, query: sql, ...parameters } } };
  const job = await call<Job>('/jobs', { post }).catch((error: unknown): Job => {
    if ((error as ApiError).code === 409) return { jobReference };
    throw error;
  });
  // A job that fails at once is still inserted with success.
  const failure = job.status?.errorResult;
  if (failure) throw Object.assign(new Error(failure.message), { code: 400, errors: [failure] });
  return job.jobReference;
}

function readPage(
  { call }: Account,
  job: JobReference,
  query: DatabaseQuery,
  pageToken?: string,
): Promise<QueryResults> {
  const qs = {
    location: job.location,
    maxResults: query.pageRows,
    pageToken,
    timeoutMs: 2000,
    'formatOptions.useInt64Timestamp': true,
  };
  return untilAborted(call(`/queries/${job.jobId}`, { qs }), query.signal);
}

/** Calls BigQuery's REST API, at a path that is relative to the project's. */
type BigqueryCall = <Reply>(uri: string, options?: { qs?: object; post?: object }) => Promise<Reply>;

/** The SDK signs and retries the calls. Its own rows are not used, as they round what a double cannot hold. */
async function bigqueryApi(settings: ConnectorSettings): Promise<{ call: BigqueryCall; projectId: string }> {
  const credentials = googleCredentials(settings);
  const projectId = settings.text('project_id') ?? credentials?.project_id ?? settings.required('project_id');
  const { BigQuery } = await loadSdk('@google-cloud/bigquery', () => import('@google-cloud/bigquery'));
  const client = new BigQuery({ projectId, credentials, apiEndpoint: settings.text('endpoint') });

  const call: BigqueryCall = <Reply>(uri: string, { qs, post }: { qs?: object; post?: object } = {}) =>
    new Promise<Reply>((resolve, reject) => {
      // The body is sent as text, because in `json` the SDK would replace "{{projectId}}" in a caller's SQL.
      const body = post && {
        method: 'POST',
        body: JSON.stringify(post),
        headers: { 'Content-Type': 'application/json' },
      };
      const given = Object.entries(qs ?? {}).filter(([, value]) => value !== undefined);
      client.request({ uri, qs: Object.fromEntries(given), ...body }, (error, reply) =>
        error ? reject(error) : resolve(reply as Reply),
      );
    });
  return { call, projectId };
}
