import { fetchJar, installOnce } from '../../test/services/install.js';
import { startDatabase, writeAndRead } from '../harness/jdbc.js';
import { warmAndCold } from '../harness/measure.js';
import { startSpark } from '../harness/peers.js';

const DRIVER = 'mysql-connector-j-8.4.0';

export async function run(cleanUp) {
  const database = await startDatabase('mariadb', cleanUp);
  const folder = await installOnce(DRIVER, (draft) => fetchJar('com.mysql:mysql-connector-j:8.4.0', draft));
  const options = { ...database.options(), url: database.details.url.replace('mariadb', 'mysql') };
  const withSpark = async () => {
    const spark = await startSpark([`${folder}/${DRIVER}.jar`], cleanUp);
    return { spark: () => spark({ read: { format: 'jdbc', options }, write: { format: 'noop', options: {} } }) };
  };
  const { rows, read, reads } = await writeAndRead(database, withSpark, cleanUp);
  const peer = `Spark JDBC ${warmAndCold(reads.spark)}`;
  return [...rows, { ...read, peer, target: 'faster than warm Spark', met: reads.ours.warm < reads.spark.warm }];
}
