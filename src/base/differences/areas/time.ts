import { defineDifferences } from '../difference.ts';

export const timeDifferences = defineDifferences({});
