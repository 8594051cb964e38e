import { significantTokens, type Place, type SourceText, type Syntax } from '../../../src/index.ts';
import type { Audited, AuditedProject } from '../../coverage/project/audited-project.ts';
import { armsAround, outlineOf, type Arm } from '../../coverage/project/outline.ts';
import type { Mark } from '../../coverage/project/reach.ts';
import type { MutationKind } from '../report.ts';
import type { Break } from './break.ts';
import { conditionBreaks } from './conditions.ts';
import { operatorBreaks } from './operators.ts';
import type { ProjectText } from './project-text.ts';
import { termBreaks } from './terms.ts';

/** What a mutant is about, which says what to ask in order to tell it from the project. */
export type Focus =
  | { readonly on: 'rows' | 'refresh' | 'rule' }
  | { readonly on: 'field' | 'visibility'; readonly names: readonly string[] }
  | { readonly on: 'calendar'; readonly grain: 'week' | 'year' };

/** A part of a resource that can be broken. */
export interface Site {
  readonly resource: Audited;
  readonly subject: string;
  readonly focus: Focus;
  readonly policy: boolean;
  /** Only a test that reaches one of these can notice a break. */
  readonly marks: readonly Mark[];
  /** Completes "No test …". */
  readonly gap: string;
  /** It may be out of every test's reach, and so counts only if one does reach it. */
  readonly optional?: boolean | undefined;
}

/** A break of a site, made in its file. */
export interface Draft extends Site, Pick<Break, 'needs'> {
  readonly kind: MutationKind;
  readonly summary: string;
  /** In the project. */
  readonly place: Place;
  /** The whole file; undefined if the change cannot be written. */
  readonly text: string | undefined;
}

export interface Surroundings {
  readonly project: AuditedProject;
  readonly syntax: Syntax;
  readonly environment: string;
  readonly live: readonly string[];
  /** False on ClickHouse, which merges by the table's order. */
  readonly mergesByKey: boolean;
  fileOf(place: Place): ProjectText;
}

type Way = Pick<Arm, 'block' | 'outcome'>;

/** `ways` are those of a broken condition in which the break shows. */
export function draftOf(
  site: Site,
  source: SourceText,
  { edits, ...change }: Break,
  around: Surroundings,
  ways: readonly Way[] = [],
): Draft {
  const [{ start, end }] = edits;
  const changed = source.text.slice(start, end);
  // A deletion starts with the blanks before it, which may lie on the line above.
  const place = source.placeAt(start + Math.max(0, changed.search(/\S/)));
  const arms = armsAround(outlineOf(source.text), start);
  const conditionOf = ({ block: { condition } }: Way) =>
    source.text.slice(condition.start, condition.end).replace(/\s+/g, ' ');
  const conditions = [...arms, ...ways].map(conditionOf).join(' ');
  const draft: Draft = {
    ...site,
    ...change,
    place,
    text: around.fileOf(place).edited(source, edits),
    policy: site.policy || /\.user\b/.test(`${changed} ${conditions}`),
    optional: site.optional || arms.some(({ block }) => block.fixed),
    focus: /\bincremental\b/.test(conditions) ? { on: 'refresh' } : site.focus,
  };

  // Inside an arm, only the tests that take it are concerned.
  const taken = ways.length > 0 ? ways : arms.slice(-1);
  const [way, otherWay] = taken;
  if (!way) return draft;
  return {
    ...draft,
    marks: taken.map(({ block, outcome }) =>
      around.project.mark('branch', source.placeAt(block.start), outcome),
    ),
    gap: otherWay
      ? 'reaches this condition'
      : `makes \`${conditionOf(way)}\` ${String(way.outcome === 'then')}`,
  };
}

/** Every break of a piece of SQL and of the template around it. */
export function sqlDrafts(
  site: Site,
  source: SourceText,
  around: Surroundings,
  isCondition = false,
): Draft[] {
  const { text } = source;
  const outline = outlineOf(text);
  const sql = { text, outline, tokens: significantTokens(outline.sql, around.syntax) };
  return [
    ...outline.blocks.flatMap((block) =>
      conditionBreaks(text, block).map(({ ways, ...change }) =>
        draftOf(
          site,
          source,
          change,
          around,
          ways.map((outcome) => ({ block, outcome })),
        ),
      ),
    ),
    ...[...termBreaks(sql, isCondition), ...operatorBreaks(sql)].map((change) =>
      draftOf(site, source, change, around),
    ),
  ];
}
