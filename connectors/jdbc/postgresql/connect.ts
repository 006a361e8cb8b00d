import { createRequire } from 'node:module';
import { connect as connectSocket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type * as Pg from 'pg';
import { logIn } from '../client/wire.js';
import type { Endpoint, JdbcConnection, TlsSettings } from '../dialect.js';
import { PostgresqlConnection } from './connection.js';
import { textLiteral } from './sql-text.js';

const { Client } = createRequire(import.meta.url)('pg') as typeof Pg;

/** Too many connections, and a server that is starting. */
const PASSING = ['53300', '57P03'];
const CANCEL_REQUEST = 80_877_102;
const CANCEL_MS = 2000;

function tlsOptions({ mode, ...certificates }: TlsSettings): ConnectionOptions {
  const anyName = mode === 'verify-full' ? {} : { checkServerIdentity: () => undefined };
  return { ...certificates, rejectUnauthorized: mode.startsWith('verify'), ...anyName };
}

/** The server does not notice a closed connection until it has something to send. */
function cancel({ host, port }: Endpoint, client: Pg.Client): void {
  const { processID, secretKey } = client as unknown as { processID: number; secretKey: number };
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST, processID, secretKey].forEach((word, i) => request.writeInt32BE(word, i * 4));
  const socket = connectSocket({ host, port, signal: AbortSignal.timeout(CANCEL_MS) });
  socket
    .on('error', () => undefined)
    .end(request)
    .resume();
}

export function connect(endpoint: Endpoint, signal: AbortSignal): Promise<JdbcConnection> {
  const { host, port, database, user, password, tls, initStatement, parameters } = endpoint;
  const { currentschema, applicationname = 'relata', options } = parameters;
  return logIn(endpoint, signal, {
    product: 'PostgreSQL',
    async open(wire, withTls) {
      const client = new Client({
        ...{ host, port, database, user, options },
        password: () => password ?? Promise.reject(new Error('The server wants a password')),
        application_name: applicationname,
        ssl: withTls && tlsOptions(tls),
        stream: () => wire.socket,
        types: { getTypeParser: () => (text: string) => text } as Pg.CustomTypesConfig,
      });
      client.on('error', (error) => wire.lose(error));
      await client.connect();
      const connection = new PostgresqlConnection(client, wire, () => cancel(endpoint, client));
      const path = currentschema && `select set_config('search_path', ${textLiteral(currentschema)}, false)`;
      for (const sql of [path, initStatement, "set client_encoding = 'UTF8'"]) if (sql) await connection.execute(sql);
      return connection;
    },
    lacksTls: (error) => /does not support SSL/.test(error.message),
    mayPass: (error) => PASSING.includes((error as Pg.DatabaseError).code!),
  });
}
