import { parseOptions, rawOptions, type GivenOptions } from '../../options/parse-options.js';
import { sameName } from '../../types/schema.js';
import { ensure, requireOffer, type Capability, type Check } from '../check.js';
import type { Fixtures } from '../fixtures.js';
import { ensureRows } from '../rows.js';
import { Table } from '../table.js';

/** A table as a catalog reaches it, given the harness's options less those that name a table. */
class CatalogEntry {
  private readonly name: readonly string[];

  constructor(private readonly table: Table) {
    this.name = table.store.harness.catalogName?.(table.spec) ?? [table.spec.name];
  }

  options(name: readonly string[] = this.name): GivenOptions {
    const { store, options } = this.table;
    const naming = Object.keys(store.source.tableOptions!(name, rawOptions(options)));
    const rest = Object.entries(options).filter(([key]) => !naming.some((each) => sameName(each, key)));
    const catalog = Object.fromEntries(rest);
    return { ...catalog, ...store.source.tableOptions!(name, rawOptions(catalog)) };
  }

  async isListed(): Promise<boolean> {
    const { store } = this.table;
    const namespace = this.name.slice(0, -1);
    const options = this.parsed([...namespace, 'kit_no_such_table']);
    const names = await store.patiently('Listing tables', (signal) =>
      store.source.listTables!(options, namespace, store.context(signal)),
    );
    return names.some((name) => sameName(name, this.name.at(-1)!));
  }

  async drop(): Promise<void> {
    const { store } = this.table;
    await store.patiently('Dropping', (signal) =>
      store.source.dropTable!(this.parsed(this.name), store.context(signal)),
    );
  }

  private parsed(name: readonly string[]): unknown {
    const { source, harness } = this.table.store;
    const given = this.options(name);
    return source.options ? parseOptions(harness.name, source.options, given) : rawOptions(given);
  }
}

function requireCatalog({ store: { source } }: Fixtures): void {
  requireOffer(source.tableOptions && source.listTables, 'the source has no "tableOptions" and "listTables"');
}

const CHECKS: Check[] = [
  {
    name: 'a table is listed, and read by its name',
    advice:
      'List tables by the names that "tableOptions" takes, without opening the table that the options name. If the harness names tables otherwise, give it "catalogName".',
    async run(kit) {
      requireCatalog(kit);
      const { table, rows } = await kit.mixed();
      const entry = new CatalogEntry(table);
      ensure(await entry.isListed(), `"listTables" leaves out ${table.spec.name}.`);
      ensureRows('Read by its name', await table.read({}, await table.open(entry.options())), rows);
    },
  },
  {
    name: 'a dropped table is gone, and no other',
    advice: 'Remove the one table that the options name, not only its rows.',
    async run(kit) {
      requireCatalog(kit);
      requireOffer(kit.store.source.dropTable, 'the source has no "dropTable"');
      const kept = new CatalogEntry((await kit.mixed()).table);
      const table = await Table.empty(kit.store, await kit.narrowFields());
      const entry = new CatalogEntry(table);
      await entry.drop();
      ensure(!(await entry.isListed()), 'A dropped table is still listed.');
      ensure(await kept.isListed(), 'Another table went with the one that was dropped.');
    },
  },
];

export const catalog: Capability = { name: 'catalog', checks: () => CHECKS };
