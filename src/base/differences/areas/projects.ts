import { defineDifferences } from '../difference.ts';

export const projectDifferences = defineDifferences({
  'duckdb-lookup': {
    severity: 'refused',
    engine: 'duckdb',
    warnsOnly: true,
    rill: 'Rill does not build a view that has a lookup on DuckDB.',
    instead: 'Join the table in the model.',
    example:
      'dimensions:\n  - { name: country, column: code, lookup_table: countries, lookup_key_column: code, lookup_value_column: name }',
  },
});
