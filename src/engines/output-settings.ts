// What a model's `output` block can ask of an engine.

/** How an incremental run adds its rows to the table. */
export type IncrementalStrategy = 'append' | 'merge' | 'partition_overwrite';

/** The keys of `output` that are passed to the engine as text. */
export const outputProperties = [
  'columns',
  'engine',
  'engine_full',
  'order_by',
  'primary_key',
  'sample_by',
  'ttl',
  'table_settings',
  'query_settings',
  'distributed_settings',
  'distributed_sharding_key',
  'dictionary_source_user',
  'dictionary_source_password',
  'pre_exec',
  'post_exec',
] as const;

export type OutputProperty = (typeof outputProperties)[number];
