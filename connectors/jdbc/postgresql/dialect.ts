import type { JdbcDialect } from '../dialect.js';
import { literal, quote } from './sql-text.js';
import { postgresqlTypes } from './type-mapping.js';

export const postgresqlDialect: JdbcDialect = {
  schemes: ['postgresql'],
  defaultPort: 5432,
  types: postgresqlTypes,
  nullsSortFirst: false,
  foldName: (name) => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  quote,
  literal,
  asText: (expression) => `${expression}::text`,
  changeByKey({ table, changes, condition, columns }) {
    if (!columns) return `delete from ${table} t using ${changes} s where ${condition}`;
    const set = columns.map((column) => `${column} = s.${column}`).join(', ');
    return `update ${table} t set ${set} from ${changes} s where ${condition}`;
  },
  connect: async (endpoint, signal) => (await import('./connect.js')).connect(endpoint, signal),
};
