import type { Driver } from '../driver.ts';
import type { DatabaseVendor } from './vendor.ts';

const vendors: Readonly<Record<string, () => Promise<DatabaseVendor>>> = {
  athena: async () => (await import('./athena/driver.ts')).athena,
  bigquery: async () => (await import('./bigquery/driver.ts')).bigquery,
  mysql: async () => (await import('./mysql/driver.ts')).mysql,
  postgres: async () => (await import('./postgres/driver.ts')).postgres,
  redshift: async () => (await import('./redshift/driver.ts')).redshift,
  snowflake: async () => (await import('./snowflake/driver.ts')).snowflake,
};

/** The drivers of the databases and warehouses that are reached over a network. */
export const databaseDrivers: readonly (readonly [string, Driver])[] = Object.entries(vendors).map(
  ([name, load]) => [
    name,
    {
      kind: 'database',
      open: async (context) =>
        new (await import('./connection.ts')).DatabaseConnection(await load(), context),
    },
  ],
);
