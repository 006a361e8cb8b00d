import { startDatabase, writeAndRead } from '../harness/jdbc.js';

export async function run(cleanUp) {
  const { rows } = await writeAndRead(await startDatabase('postgresql', cleanUp), () => ({}), cleanUp);
  return rows;
}
