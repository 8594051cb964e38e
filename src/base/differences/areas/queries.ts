import { defineDifferences } from '../difference.ts';

export const queryDifferences = defineDifferences({
  'name-case': {
    severity: 'refused',
    rill: 'Rill finds a field or an alias only in the case in which it is declared.',
    instead: 'Spell the name as the view does.',
    example: 'SELECT COUNTRY FROM sales',
  },
  'big-number': {
    severity: 'differs',
    rill: 'Rill compares this number as a double, so its neighbours match too.',
    instead: 'Put the number in quotes.',
    example: 'SELECT revenue FROM sales WHERE serial = 9007199254740995',
  },
});
