// As much of DuckDB's parse tree as is read here. An empty member is absent.

export interface SqlType {
  readonly id: string;
  readonly type_info?: {
    readonly scale?: number;
    readonly child_type?: SqlType;
    readonly user_type_name?: string;
    readonly name?: string;
    readonly expr?: { readonly type_name?: string };
  };
}

interface Sorting {
  readonly orders?: readonly { readonly expression: Expression }[];
}

export interface Expression extends Sorting {
  readonly class: string;
  readonly type: string;
  readonly alias?: string;
  readonly value?: { readonly type: SqlType; readonly is_null: boolean; readonly value?: unknown };
  readonly column_names?: readonly string[];
  readonly function_name?: string;
  readonly children?: readonly Expression[];
  readonly filter?: Expression;
  readonly filter_expr?: Expression;
  readonly order_bys?: Sorting;
  readonly partitions?: readonly Expression[];
  readonly child?: Expression;
  readonly cast_type?: SqlType;
  readonly left?: Expression;
  readonly right?: Expression;
  readonly input?: Expression;
  readonly lower?: Expression;
  readonly upper?: Expression;
  readonly case_checks?: readonly { readonly when_expr: Expression; readonly then_expr: Expression }[];
  readonly else_expr?: Expression;
  readonly subquery?: { readonly node: Query };
  readonly subquery_type?: string;
  readonly comparison_type?: string;
  /** Of a lambda, or of the JSON arrow. */
  readonly lhs?: Expression;
  readonly expr?: Expression;
  /** Of a star. */
  readonly relation_name?: string;
  readonly exclude_list?: readonly string[];
  readonly replace_list?: readonly { readonly key: string; readonly value: Expression }[];
  readonly rename_list?: readonly { readonly key: { readonly column: string }; readonly value: string }[];
}

export interface From {
  readonly type: string;
  readonly alias?: string;
  readonly column_name_alias?: readonly string[];
  readonly table_name?: string;
  readonly subquery?: { readonly node: Query };
  readonly function?: Expression;
  readonly values?: readonly (readonly Expression[])[];
  readonly left?: From;
  readonly right?: From;
  readonly join_type?: string;
  readonly condition?: Expression;
  readonly using_columns?: readonly string[];
  /** Of a pivot. */
  readonly source?: From;
  readonly aggregates?: readonly Expression[];
  /** Of an unpivot: the column of the values here, and that of the names in its pivot. */
  readonly unpivot_names?: readonly string[];
  readonly pivots?: readonly {
    readonly unpivot_names?: readonly string[];
    readonly pivot_expressions?: readonly Expression[];
    readonly entries?: readonly {
      readonly values?: readonly Expression['value'][];
      readonly star_expr?: Expression;
    }[];
  }[];
}

export interface Query {
  readonly type: string;
  readonly cte_map?: {
    readonly map?: readonly {
      readonly key: string;
      readonly value: { readonly aliases?: readonly string[]; readonly query: { readonly node: Query } };
    }[];
  };
  readonly modifiers?: readonly (Sorting & { readonly distinct_on_targets?: readonly Expression[] })[];
  readonly select_list?: readonly Expression[];
  readonly from_table?: From;
  readonly where_clause?: Expression;
  readonly group_expressions?: readonly Expression[];
  readonly having?: Expression;
  readonly qualify?: Expression;
  readonly setop_type?: string;
  readonly left?: Query;
  readonly right?: Query;
}
