/** The engines on which Rill builds models, since each random project makes its rows with one. */
export const engineNames = ['duckdb', 'clickhouse'] as const;

export type EngineName = (typeof engineNames)[number];
