import { defineDifferences } from '../difference.ts';

export const connectorDifferences = defineDifferences({});
