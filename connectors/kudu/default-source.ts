import { didYouMean, RelataError, type RelationProvider } from '../../sdk/index.js';
import { RpcDriver } from './client/rpc-driver.js';
import { kuduOptions, parseMasters, refuseUnsupported, type KuduOptions } from './options.js';
import { kuduRelation } from './relation.js';
import { kuduTypes } from './type-mapping.js';

/** The source behind `format("kudu")`. */
export const DefaultSource: RelationProvider<KuduOptions> = {
  options: kuduOptions,
  types: kuduTypes,
  async createRelation(options, context) {
    refuseUnsupported(options);
    if (options['kudu.socketReadTimeoutMs'] !== undefined) {
      context.warn('The option "kudu.socketReadTimeoutMs" has no effect. Use "kudu.scanRequestTimeoutMs".');
    }
    const name = options['kudu.table'];
    const masters = parseMasters(options['kudu.master']);
    const driver = context.shared(`kudu ${masters.join()}`, () => new RpcDriver(masters));
    const table = await driver.openTable(name, context.signal);
    if (table) return kuduRelation(table, options);
    const nearest = didYouMean(name, await driver.listTables(context.signal));
    const advice = 'Check "kudu.table", in which letter case counts, or make the table with KuduContext.createTable.';
    const message = `Kudu at ${masters.join()} has no table "${name}".${nearest} ${advice}`;
    throw new RelataError('TABLE_OR_VIEW_NOT_FOUND', message, { table: name });
  },
};
