import { createSession } from 'relata';
import { DefaultSource } from './1-read.js';
import { startServer } from './server.js';

const server = await startServer();
const session = await createSession();
session.registerSource('tickets', DefaultSource);
session.read.format('tickets').options({ url: server.url, project: 'demo' }).load().createOrReplaceTempView('tickets');

const open = await session.sql("select id, title from tickets where status = 'open' order by id");
await open.show();

await session.close();
await server.close();
