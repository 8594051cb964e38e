// The parts of DuckDB's parse tree that the analysis reads. The parser leaves out a member that is empty.

export interface TypeNode {
  readonly id: string;
  readonly type_info?: {
    readonly scale?: number;
    readonly child_type?: TypeNode;
    readonly user_type_name?: string;
    readonly name?: string;
    readonly expr?: { readonly type_name?: string };
  };
}

interface Sorting {
  readonly orders?: readonly { readonly expression: ExpressionNode }[];
}

export interface ExpressionNode extends Sorting {
  readonly class: string;
  readonly type: string;
  readonly alias?: string;
  readonly value?: { readonly type: TypeNode; readonly is_null: boolean; readonly value?: unknown };
  readonly column_names?: readonly string[];
  readonly function_name?: string;
  readonly children?: readonly ExpressionNode[];
  readonly filter?: ExpressionNode;
  readonly filter_expr?: ExpressionNode;
  readonly order_bys?: Sorting;
  readonly partitions?: readonly ExpressionNode[];
  readonly child?: ExpressionNode;
  readonly cast_type?: TypeNode;
  readonly left?: ExpressionNode;
  readonly right?: ExpressionNode;
  readonly input?: ExpressionNode;
  readonly lower?: ExpressionNode;
  readonly upper?: ExpressionNode;
  readonly case_checks?: readonly {
    readonly when_expr: ExpressionNode;
    readonly then_expr: ExpressionNode;
  }[];
  readonly else_expr?: ExpressionNode;
  readonly subquery?: { readonly node: DuckDbQueryNode };
  readonly subquery_type?: string;
  readonly comparison_type?: string;
  /** `lhs` and `expr` are the sides of a lambda, or of the JSON arrow. */
  readonly lhs?: ExpressionNode;
  readonly expr?: ExpressionNode;
  /** The remaining members belong to a star. */
  readonly relation_name?: string;
  readonly exclude_list?: readonly string[];
  readonly replace_list?: readonly { readonly key: string; readonly value: ExpressionNode }[];
  readonly rename_list?: readonly { readonly key: { readonly column: string }; readonly value: string }[];
}

export interface FromNode {
  readonly type: string;
  readonly alias?: string;
  readonly column_name_alias?: readonly string[];
  readonly table_name?: string;
  readonly subquery?: { readonly node: DuckDbQueryNode };
  readonly function?: ExpressionNode;
  readonly values?: readonly (readonly ExpressionNode[])[];
  readonly left?: FromNode;
  readonly right?: FromNode;
  readonly join_type?: string;
  readonly condition?: ExpressionNode;
  readonly using_columns?: readonly string[];
  /** The remaining members belong to a PIVOT or an UNPIVOT. */
  readonly source?: FromNode;
  readonly aggregates?: readonly ExpressionNode[];
  /** Here this names an UNPIVOT's value column, and inside `pivots` its name column. */
  readonly unpivot_names?: readonly string[];
  readonly pivots?: readonly {
    readonly unpivot_names?: readonly string[];
    readonly pivot_expressions?: readonly ExpressionNode[];
    readonly entries?: readonly {
      readonly values?: readonly ExpressionNode['value'][];
      readonly star_expr?: ExpressionNode;
    }[];
  }[];
}

export interface DuckDbQueryNode {
  readonly type: string;
  readonly cte_map?: {
    readonly map?: readonly {
      readonly key: string;
      readonly value: {
        readonly aliases?: readonly string[];
        readonly query: { readonly node: DuckDbQueryNode };
      };
    }[];
  };
  readonly modifiers?: readonly (Sorting & { readonly distinct_on_targets?: readonly ExpressionNode[] })[];
  readonly select_list?: readonly ExpressionNode[];
  readonly from_table?: FromNode;
  readonly where_clause?: ExpressionNode;
  readonly group_expressions?: readonly ExpressionNode[];
  readonly having?: ExpressionNode;
  readonly qualify?: ExpressionNode;
  readonly setop_type?: string;
  readonly left?: DuckDbQueryNode;
  readonly right?: DuckDbQueryNode;
}
