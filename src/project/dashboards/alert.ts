// Reads alerts and reports. Both run a query on a schedule, and tell people about it.
import { z } from 'zod';
import { didYouMean } from '../../base/text/nearest.ts';
import { parseIsoDuration, type DurationPart } from '../../time/duration.ts';
import type { Declaration } from '../files/declaration.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { ProjectContext, ResourceDraft } from '../graph/table-reads.ts';
import { parseDuration } from '../values/duration.ts';
import { readSchedule } from '../values/schedule.ts';
import { blockOf, countSchema, declaredKeys, readFlag } from './common-keys.ts';
import { readAnnotations, readBase, readName } from './common-keys.ts';
import type { Alert, ScheduledReport } from './dashboard.ts';
import { checkRecipients, isAddress, notAnAddress } from './recipients.ts';
import { readScheduledQuery } from './scheduled-query.ts';

const switches = ['on_fail', 'on_recover', 'on_error', 'renotify'];
const alertQueries = ['MetricsViewAggregation', 'MetricsViewComparison'];
const reportQueries = [...alertQueries, 'MetricsViewToplist', 'MetricsViewRows', 'MetricsViewTimeSeries'];
const anyMapping = z.record(z.string(), z.unknown());

export function readAlert(
  declaration: Declaration,
  project: ProjectContext,
): ResourceDraft<Alert> | undefined {
  const { section } = declaration;
  const base = readBase(declaration);
  const [query, olderEmail] = [blockOf(section, 'query'), blockOf(section, 'email')];
  // Only the `for` beside the query that counts is used, so the other one is easily a mistake.
  const [used, unused] = section.has('data') ? [section, query] : [query, section];
  if (unused.has('for'))
    unused.warn(`this "for" has no effect ${section.has('data') ? 'with' : 'without'} "data"`, 'for');
  blockOf(unused, 'for').close(['user_id', 'user_email', 'attributes']);
  const runsFor = readFor(blockOf(used, 'for'));

  for (const block of [section, olderEmail]) for (const key of switches) readFlag(block, key);
  const usesOlderKeys = olderEmail.list('recipients').length > 0;
  (usesOlderKeys ? olderEmail : section).parsed('renotify_after', parseDuration);
  checkRecipients(section, olderEmail, false);
  olderEmail.close(['renotify_after']);

  const timing = readTiming(section, project);
  const asked = readScheduledQuery(section, query, project);
  warnOfQueryName(query, alertQueries);
  const annotations = readAnnotations(section);
  section.close([...declaredKeys, 'renotify_after']);
  if (!asked) return undefined;
  const { reads, needs, ...question } = asked;
  const own = { ...question, ...timing, annotations, runsFor, needs: [...needs, ...base.needs] };
  return { resource: { kind: 'alert', ...base, ...own }, reads };
}

export function readReport(
  declaration: Declaration,
  project: ProjectContext,
): ResourceDraft<ScheduledReport> | undefined {
  const { section } = declaration;
  const base = readBase(declaration);
  const olderEmail = blockOf(section, 'email');
  if (checkRecipients(section, olderEmail, true) === 0)
    section.lacks('a report needs a recipient under "notify", by email or on Slack');
  olderEmail.close();

  readTiming(section, project);
  const asked = readScheduledQuery(section, blockOf(section, 'query'), project);
  warnOfQueryName(section.at('query'), reportQueries);
  checkExport(section, ['legacy_metrics', 'sql', 'metrics'].includes(asked?.call.resolver ?? ''));
  const annotations = readAnnotations(section);
  section.close(declaredKeys);
  if (!asked) return undefined;
  const { reads, call, query } = asked;
  // Rill builds a report whatever becomes of the resources that it names.
  return { resource: { kind: 'report', ...base, call, query, annotations, needs: [] }, reads };
}

/** Rill accepts any name, and fails each time that the query runs. */
function warnOfQueryName(query: YamlSection, known: readonly string[]): void {
  const name = query.text('name');
  if (name !== undefined && !known.includes(name))
    query.warn(`Rill cannot run the query "${name}" here${didYouMean(name, known)}`, 'name');
}

function readTiming(section: YamlSection, { environment }: ProjectContext) {
  const { disable, timeZone = 'UTC' } = readSchedule(section, environment, false);
  section.parsed('timeout', parseDuration);
  const watermark = section.text('watermark')?.toLowerCase() ?? 'trigger_time';
  if (watermark !== 'trigger_time' && watermark !== 'inherit')
    section.fail(`"watermark" must be trigger_time or inherit, not "${watermark}"`, 'watermark');

  const intervals = blockOf(section, 'intervals');
  const duration = intervals.parsed('duration', parseInterval);
  const roundsUp = readFlag(intervals, 'check_unclosed') ?? false;
  intervals.get('limit', countSchema);
  intervals.close();
  const interval = duration && { duration, roundsUp, timeZone };
  return { disabled: disable, inheritsWatermark: watermark === 'inherit', interval };
}

function parseInterval(text: string): DurationPart | undefined {
  const [part, ...others] = parseIsoDuration(text).filter(({ count }) => count > 0);
  if (others.length === 0 && part?.grain !== 'second') return part;
  throw new Error(`"${text}" must have one unit, from minutes up, such as PT6H or P1D`);
}

function readFor(block: YamlSection): Alert['runsFor'] {
  const [id, email] = [readName(block, 'user_id'), readName(block, 'user_email')];
  const attributes = block.get('attributes', anyMapping) ?? {};
  if (email && !isAddress(email.name)) block.fail(notAnAddress(email.name), 'user_email');
  if ([id, email, Object.keys(attributes)[0]].filter(Boolean).length > 1)
    block.fail('"for" takes only one of user_id, user_email and attributes');
  block.close();
  if (email) return { key: 'email', user: email };
  return id ? { key: 'id', user: id } : { attributes };
}

function checkExport(report: YamlSection, needsFormat: boolean): void {
  const block = blockOf(report, 'export');
  const format = block.text('format');
  if (format === undefined && needsFormat)
    block.lacks('this report needs "export.format": csv, xlsx or parquet');
  if (
    format !== undefined &&
    !/^(csv|xlsx|parquet)$/i.test(format) &&
    !/^EXPORT_FORMAT_(CSV|XLSX|PARQUET)$/.test(format)
  )
    block.fail(`"format" must be csv, xlsx or parquet, not "${format}"`, 'format');
  block.get('limit', countSchema);
  readFlag(block, 'include_header');
  block.text('output_connector');
  block.mapping('output_properties');
  block.close();
}
