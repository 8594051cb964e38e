import { SluiceError, type SourceText } from '../../../../src/base/index.ts';
import {
  duckdbSyntax,
  quoteName,
  renderSql,
  renderText,
  standIn,
  templateMentions,
} from '../../../../src/index.ts';
import type {
  EngineCapabilities,
  Mention,
  SqlParser,
  Syntax,
  TemplateContext,
} from '../../../../src/index.ts';
import { toParsableSql } from './parsable-sql.ts';
import type { DuckDbQueryNode } from './parse-tree.ts';
import type { Branch, RowCondition, TimeSpan, ValueCondition } from '../conditions.ts';
import { traceExpression } from './expressions.ts';
import { traceQuery } from './queries.ts';
import { tableRelation, type TracedRelation } from './traced-relation.ts';
import { scopeOver, type StatementState } from './name-scope.ts';
import { SourceTable } from '../source-table.ts';
import { unknown, type TracedValue } from './traced-value.ts';

/** What the reader must know about a language of SQL. A row of the table of engines is one. */
export interface SqlLanguage {
  readonly syntax: Syntax;
  readonly capabilities: Pick<EngineCapabilities, 'parsedByDuckdb' | 'subscriptReads'>;
}

interface SqlTracerOptions {
  readonly parser: SqlParser;
  readonly templates: TemplateContext;
  readonly guessing: boolean;
  readonly language: SqlLanguage;
  readonly table: (name: string) => TracedRelation | undefined;
}

/** Renders, parses and traces SQL of one language, and gathers its conditions in `filters`. */
export class SqlTracer {
  readonly filters: RowCondition[][] = [];
  readonly branches: Branch[] = [];
  readonly spans: TimeSpan[] = [];
  readonly #options: SqlTracerOptions;
  readonly #statement: StatementState;

  constructor(options: SqlTracerOptions) {
    this.#options = options;
    const unnamedTable = () => tableRelation(new SourceTable(''), [], true);
    this.#statement = {
      now: options.templates.clock.now(),
      subscriptReads: options.language.capabilities.subscriptReads,
      guessing: options.guessing,
      filters: this.filters,
      branches: this.branches,
      spans: this.spans,
      table: (name) => options.table(name) ?? unnamedTable(),
      unnamedTable,
      query: traceQuery,
    };
  }

  /** Returns undefined if the template does not render. A missing value becomes a stand-in. */
  render(source: SourceText | undefined, data: Partial<TemplateContext> = {}): string | undefined {
    if (!source) return undefined;
    const { templates, language } = this.#options;
    const context = { ...templates, ref: (name: string) => quoteName(name, duckdbSyntax), ...data };
    // Plain text is the fallback, since SQL that Sluice refuses as unsafe still shows which columns it reads.
    for (const render of [
      () => renderSql(source, context, language.syntax),
      () => renderText(source, context),
    ]) {
      try {
        return render().replace(/<no value>|<nil>/g, standIn);
      } catch (error) {
        if (!(error instanceof SluiceError)) throw error;
      }
    }
    return undefined;
  }

  /** Returns undefined if DuckDB's parser does not accept the query. */
  async query(sql: string | undefined): Promise<TracedRelation | undefined> {
    const tree = await this.#parse(sql);
    return tree && traceQuery(tree, scopeOver(this.#statement));
  }

  async expression(sql: string | undefined, over: TracedRelation, alias?: string): Promise<TracedValue> {
    const tree = await this.#parse(sql?.trim() && `SELECT (${sql}\n)`);
    return tree ? traceExpression(tree.select_list?.[0], scopeOver(this.#statement, over, alias)) : unknown;
  }

  async #parse(sql: string | undefined): Promise<DuckDbQueryNode | undefined> {
    if (!sql) return undefined;
    const { parser, language } = this.#options;
    const { trees } = await parser.parse(
      language.capabilities.parsedByDuckdb ? sql : toParsableSql(sql, language.syntax),
    );
    return trees?.at(-1) as DuckDbQueryNode | undefined;
  }
}

/**
 * Gives each argument or user attribute a distinct stand-in value, so that `bindings` can find the column
 * that the rendered SQL compares it with.
 */
export function standInsFor(sources: readonly SourceText[], root: Mention['root']) {
  const mentions = sources.flatMap(templateMentions).filter((mention) => mention.root === root);
  const names = [...new Set(mentions.map(({ name }) => name))];
  // Arguments get even numbers and attributes odd ones, since one query can read both.
  const markOf = (name: string) =>
    standIn + String(2 * names.indexOf(name) + Number(root === 'user')).padStart(2, '0');
  const isList = (name: string) => mentions.some((mention) => mention.name === name && mention.isList);
  return {
    values: Object.fromEntries(names.map((name) => [name, isList(name) ? [markOf(name)] : markOf(name)])),
    bindings(conditions: readonly RowCondition[]): [string, ValueCondition][] {
      const comparisons = conditions.filter((each) => each.other === undefined);
      return names.flatMap((name) => {
        const found = comparisons.find(({ values }) =>
          values.some((each) => String(each).includes(markOf(name))),
        );
        return found ? [[name, found]] : [];
      });
    },
  };
}
