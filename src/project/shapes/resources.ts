// The keys that Rill reads in each kind of file. A key of several forms is `any` here, and its reader checks it.
import type { DeclaredKind } from '../files/kinds.ts';
import { keysOf, type MappingShape } from './shape.ts';

const anyMapping: MappingShape = { '*': 'any' };

/** The keys that every resource takes. */
export const commonShape: MappingShape = {
  ...keysOf('text', 'type kind name namespace connector sql'),
  ...keysOf(anyMapping, 'env environment_overrides'),
  ...keysOf('any', 'dev prod'),
  version: 'integer',
  tags: ['text'],
  refs: ['any'],
  parser: { templating: 'flag' },
};

const scheduleShape: MappingShape = {
  ...keysOf('text', 'cron every time_zone'),
  ...keysOf('flag', 'ref_update disable run_in_dev'),
};

const securityShape: MappingShape = {
  ...keysOf('text', 'access row_filter'),
  ...keysOf([{ if: 'text', names: 'any' }], 'include exclude'),
  rules: [{ ...keysOf('text', 'type action if sql'), names: ['text'], all: 'flag' }],
};

const model: MappingShape = {
  ...commonShape,
  ...keysOf('text', 'timeout change_mode partitions_watermark'),
  ...keysOf('flag', 'incremental materialize'),
  ...keysOf(anyMapping, 'state partitions splits stage'),
  partitions_concurrency: 'count',
  refresh: scheduleShape,
  retry: { attempts: 'count', delay: 'text', exponential_backoff: 'flag', if_error_matches: ['text'] },
  tests: [keysOf('text', 'name assert sql connector')],
};

const field: MappingShape = {
  ...keysOf('text', 'name display_name label description type expression'),
  ignore: 'flag',
  tags: ['text'],
};

const table = keysOf('text', 'model database database_schema');

const metricsView: MappingShape = {
  ...commonShape,
  ...table,
  ...keysOf('text', 'table parent display_name title description ai_instructions timeseries watermark'),
  ...keysOf(
    'text',
    'smallest_time_grain max_query_time_range data_time_range default_time_range default_theme',
  ),
  ...keysOf('count', 'first_day_of_week first_month_of_year'),
  ...keysOf(['text'], 'default_dimensions default_measures available_time_zones'),
  ...keysOf('any', 'parent_dimensions parent_measures'),
  dimensions: [
    {
      ...field,
      ...keysOf('text', 'column property uri smallest_time_grain'),
      ...keysOf('text', 'lookup_table lookup_key_column lookup_value_column lookup_default_expression'),
      unnest: 'flag',
    },
  ],
  measures: [
    {
      ...field,
      ...keysOf('text', 'format_preset format_d3 treat_nulls_as'),
      ...keysOf('flag', 'valid_percent_of_total lower_is_better'),
      ...keysOf('any', 'window per requires'),
      format_d3_locale: anyMapping,
    },
  ],
  annotations: [{ ...table, ...keysOf('text', 'name table connector'), measures: 'any' }],
  rollups: [
    {
      ...table,
      ...keysOf('text', 'time_grain time_zone data_time_range'),
      ...keysOf('any', 'dimensions measures'),
    },
  ],
  security: securityShape,
  query_attributes: { '*': 'text' },
  cache: { enabled: 'flag', ...keysOf('text', 'key_sql key_ttl timestamps_ttl') },
  explore: anyMapping,
  default_comparison: keysOf('text', 'mode dimension'),
  available_time_ranges: ['any'],
};

/** What an explore and a canvas have in common. */
const dashboard: MappingShape = {
  ...commonShape,
  ...keysOf('text', 'display_name title banner'),
  time_ranges: ['any'],
  time_zones: ['text'],
  allow_custom_time_range: 'flag',
  defaults: anyMapping,
  security: securityShape,
  '*': 'any',
};

/** A kind with `refusesUnknownKeys` must have all of its keys in its shape, or leave them to its reader with `*`. */
export const shapeOfKind: Readonly<Record<DeclaredKind, { shape: MappingShape; refusesUnknownKeys?: true }>> =
  {
    model: { shape: model },
    source: { shape: model },
    metrics_view: { shape: metricsView, refusesUnknownKeys: true },
    api: {
      shape: {
        ...commonShape,
        ...keysOf('text', 'display_name description metrics_sql api'),
        skip_nested_security: 'flag',
        args: { '*': 'any' },
        openapi: { summary: 'text', '*': 'any' },
        security: securityShape,
      },
    },
    connector: { shape: { ...commonShape, driver: 'text' } },
    explore: { shape: { ...dashboard, lock_time_zone: 'flag' }, refusesUnknownKeys: true },
    canvas: {
      shape: { ...dashboard, ...keysOf('count', 'max_width gap_x gap_y') },
      refusesUnknownKeys: true,
    },
    component: { shape: commonShape },
    theme: { shape: commonShape },
    alert: { shape: { ...commonShape, '*': 'any' }, refusesUnknownKeys: true },
    report: { shape: { ...commonShape, '*': 'any' }, refusesUnknownKeys: true },
    migration: { shape: commonShape },
  };
