import { randomUUID } from 'node:crypto';
import { createSession, type Session } from 'relata';
import { HBaseContext } from 'relata/connectors/hbase';
import { startJavaClient } from '../../services/servers/hbase.js';

/** A session, an admin and HBase's Java client for the tests of a file. */
export function useCluster(server) {
  const cluster = {
    session: undefined as unknown as Session,
    admin: undefined as unknown as HBaseContext,
    java: undefined as unknown as ReturnType<typeof startJavaClient>,
    /** A table that does not exist yet. */
    table(mapping?: string, own = {}, name = `t_${randomUUID().slice(0, 8)}`) {
      const named = { 'hbase.zookeeper.quorum': server.address, 'hbase.table': name };
      const options = { ...named, ...(mapping && { 'hbase.columns.mapping': mapping }), ...own };
      const read = (more = {}) =>
        cluster.session.read
          .format('hbase')
          .options({ ...options, ...more })
          .load();
      const save = (frame, more = {}, mode = 'append') =>
        frame.write
          .format('hbase')
          .options({ ...options, ...more })
          .mode(mode)
          .save();
      const write = (schema, rows, more = {}, mode = 'append') =>
        save(cluster.session.createDataFrame(rows, schema), more, mode);
      return { name, options, read, save, write };
    },
  };
  beforeAll(async () => {
    cluster.session = await createSession({ conf: { 'spark.sql.session.timeZone': 'Asia/Tokyo' } });
    cluster.admin = new HBaseContext(server.address);
    cluster.java = startJavaClient(server);
  });
  afterAll(() => Promise.all([cluster.session.close(), cluster.admin.close(), cluster.java.close()]));
  return cluster;
}

/** One column of a frame, in order. */
export async function valuesOf(frame, column = 'id') {
  return (await frame.select(column).orderBy(column).collect()).map((row) => row[column]);
}

export const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);
