import {
  booleanType,
  floatType,
  integerType,
  type LogicalType,
  timestampType,
} from '../../base/values/result.ts';
import type { ViewMeasure } from '../view/view.ts';
import type { FormulaMeasure, Grouping, Metric, PlannedOperand } from './plan.ts';

export function isFormula(measure: ViewMeasure): measure is FormulaMeasure {
  return 'formula' in measure;
}

/** Tells whether a field is a list that the query does not select, and so has not unnested into rows. */
export function isWholeList(field: PlannedOperand): field is PlannedOperand & { kind: 'dimension' } {
  return field.kind === 'dimension' && field.dimension.unnest;
}

export function typeOfField(field: PlannedOperand | Grouping | Metric): LogicalType | undefined {
  switch (field.kind) {
    case 'grouping':
      return field.grain ? timestampType : field.dimension.valueType;
    case 'dimension':
      return field.dimension.valueType;
    case 'result':
      return field.type;
    case 'condition':
      return booleanType;
    case 'measure':
    case 'comparison_value':
    case 'comparison_delta':
      return field.measure.valueType;
    case 'cast':
    case 'time':
    case 'comparison_time':
      return timestampType;
    case 'count':
    case 'count_distinct':
      return integerType;
    case 'comparison_ratio':
    case 'percent_of_total':
      return floatType;
    default:
      return undefined;
  }
}
