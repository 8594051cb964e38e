import { defineDifferences } from '../difference.ts';

export const metricsSqlDifferences = defineDifferences({});
