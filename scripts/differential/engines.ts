/** The engines on which Rill builds models. A run asks these unless `--connector` names another. */
export const engineNames = ['duckdb', 'clickhouse'] as const;

export type EngineName = (typeof engineNames)[number];
