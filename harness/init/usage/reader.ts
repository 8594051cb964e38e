import {
  clickhouseSyntax,
  duckdbSyntax,
  quoteName,
  renderSql,
  renderText,
  SluiceError,
  standIn,
  templateMentions,
} from '../../../src/index.ts';
import type { Mention, SourceText, SqlParser, Syntax, TemplateContext } from '../../../src/index.ts';
import { respell } from '../sql/respell.ts';
import type { Query } from '../sql/tree.ts';
import type { Condition, Test } from './condition.ts';
import { valueOf } from './expressions.ts';
import { relationOf } from './queries.ts';
import { tableRelation, type Relation } from './relation.ts';
import { scopeOver, type Reading } from './scope.ts';
import { Table } from './table.ts';
import { unknown, type Value } from './value.ts';

export interface ReaderSetting {
  readonly parser: SqlParser;
  readonly templates: TemplateContext;
  readonly guessing: boolean;
  readonly syntax: Syntax;
  readonly table: (name: string) => Relation | undefined;
}

/** Reads SQL of one flavour, and gathers the conditions that it sets. */
export class Reader {
  readonly filters: Condition[][] = [];
  readonly #setting: ReaderSetting;
  readonly #reading: Reading;

  constructor(setting: ReaderSetting) {
    this.#setting = setting;
    const unnamedTable = () => tableRelation(new Table(''), [], true);
    this.#reading = {
      now: setting.templates.clock.now(),
      isClickHouse: setting.syntax === clickhouseSyntax,
      guessing: setting.guessing,
      filters: this.filters,
      table: (name) => setting.table(name) ?? unnamedTable(),
      unnamedTable,
      query: relationOf,
    };
  }

  /** Undefined if it does not render. A value that is not there becomes a stand-in. */
  render(source: SourceText | undefined, data: Partial<TemplateContext> = {}): string | undefined {
    if (!source) return undefined;
    const { templates, syntax } = this.#setting;
    const context = { ...templates, ref: (name: string) => quoteName(name, duckdbSyntax), ...data };
    // What Sluice refuses to splice still shows which columns the SQL reads.
    for (const render of [() => renderSql(source, context, syntax), () => renderText(source, context)]) {
      try {
        return render().replace(/<no value>|<nil>/g, standIn);
      } catch (error) {
        if (!(error instanceof SluiceError)) throw error;
      }
    }
    return undefined;
  }

  /** Undefined if it is no query that DuckDB's parser takes. */
  async query(sql: string | undefined): Promise<Relation | undefined> {
    const tree = await this.#parse(sql);
    return tree && relationOf(tree, scopeOver(this.#reading));
  }

  async expression(sql: string | undefined, over: Relation, alias?: string): Promise<Value> {
    const tree = await this.#parse(sql?.trim() && `SELECT (${sql}\n)`);
    return tree ? valueOf(tree.select_list?.[0], scopeOver(this.#reading, over, alias)) : unknown;
  }

  async #parse(sql: string | undefined): Promise<Query | undefined> {
    if (!sql) return undefined;
    const { parser, syntax } = this.#setting;
    const { trees } = await parser.parse(syntax === duckdbSyntax ? sql : respell(sql, syntax));
    return trees?.at(-1) as Query | undefined;
  }
}

/** A stand-in of its own for each argument or attribute that the templates read, to see what it is compared with. */
export function standInsFor(sources: readonly SourceText[], root: Mention['root']) {
  const mentions = sources.flatMap(templateMentions).filter((mention) => mention.root === root);
  const names = [...new Set(mentions.map(({ name }) => name))];
  // Even for arguments and odd for attributes, since one query can read both.
  const markOf = (name: string) =>
    standIn + String(2 * names.indexOf(name) + Number(root === 'user')).padStart(2, '0');
  const isList = (name: string) => mentions.some((mention) => mention.name === name && mention.isList);
  return {
    values: Object.fromEntries(names.map((name) => [name, isList(name) ? [markOf(name)] : markOf(name)])),
    bindings: (conditions: readonly Condition[]) =>
      names.flatMap((name): [string, Test][] => {
        const test = conditions.find(
          (each) => !each.other && each.values.some((value) => String(value).includes(markOf(name))),
        );
        return test && !test.other ? [[name, test]] : [];
      }),
  };
}
