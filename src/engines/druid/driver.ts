import { Underway } from '../../base/async/abort.ts';
import { inBatches } from '../../base/async/batches.ts';
import { SluiceError } from '../../base/errors.ts';
import type { QueryOptions } from '../../connectors/connection.ts';
import { reported, type DriverContext } from '../../connectors/driver.ts';
import { rowOrderOf } from '../../connectors/row-order.ts';
import { readOnlyStatement } from '../../connectors/statements.ts';
import type { Engine } from '../engine.ts';
import { addressOf, parseDsn, type DruidAddress } from './address.ts';
import { DruidClient, type QueryContext } from './client.ts';
import { druidDialect } from './dialect.ts';
import { OwnTables } from './own-tables.ts';
import { druidSyntax } from './syntax.ts';

export async function openDruid(context: DriverContext): Promise<Engine> {
  const { name, sandbox, isolated, redaction } = context;
  const address = await locate(context);
  redaction.hide(address.password);
  const client = new DruidClient(address, context);
  const own = isolated ? new OwnTables(client, redaction) : undefined;
  const underway = new Underway();

  function send(statement: string, options: QueryOptions, extra: QueryContext = {}) {
    const clock = context.clock();
    const settings = {
      ...(clock.frozen && { sqlCurrentTimestamp: new Date(clock.now()).toISOString() }),
      ...(options.maxRows !== undefined && { sqlOuterLimit: options.maxRows }),
      ...extra,
    };
    return underway.run(options.signal, async (signal) =>
      client.query((await own?.confine(statement)) ?? statement, settings, signal),
    );
  }

  const query: Engine['query'] = async (sql, options = {}) =>
    reported('druid', context, sql, options, () => send(readOnlyStatement(sql, druidSyntax), options));
  const stream: Engine['stream'] = async (sql, options) => inBatches(await query(sql, options));
  const refuse = (what: string) => () =>
    Promise.reject(
      new SluiceError('request', `the Druid of the connector "${name}" is only read, so it ${what}`),
    );
  const refuseScript = refuse('runs no scripts');

  return {
    name,
    syntax: druidSyntax,
    dialect: druidDialect,
    fixtures: own ?? { load: refuse('takes no fixture'), drop: refuse('drops no table') },
    keptAt: own && sandbox?.keep ? `the tables ${own.prefix}* on ${address.url}` : undefined,
    confine: own && ((sql) => own.confine(sql)),
    query,
    stream,
    execute: refuseScript,
    streamWithHooks: (sql, { before, after }, options) =>
      before.length + after.length > 0 ? refuseScript() : stream(sql, options),
    // With a limit of 0, Druid gives the columns without making a plan, so it would miss what it cannot run.
    describe: async (sql, options = {}) =>
      reported('druid', context, sql, options, async () => {
        const statement = readOnlyStatement(sql, druidSyntax);
        const { columns } = await send(statement, options, { sqlOuterLimit: 0 });
        await send(`EXPLAIN PLAN FOR ${statement}`, options);
        return columns;
      }),
    orderOf: async (sql, columns) => rowOrderOf(sql, columns, druidSyntax),
    async close() {
      await underway.cancel();
      if (!sandbox?.keep) await own?.dropAll();
    },
  };
}

async function locate({ name, settings, sandbox, isolated }: DriverContext): Promise<DruidAddress> {
  const server = isolated ? await sandbox?.server('druid') : undefined;
  const address = isolated ? server?.kind === 'url' && parseDsn(server.url) : addressOf(settings);
  if (!address) throw new SluiceError('unavailable', `the connector "${name}" needs "dsn" or "host"`);
  return address;
}
