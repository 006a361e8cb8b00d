import type { Connection } from './connection.js';
import { SLOTS } from './slots.js';

/** The cluster as one node sees it. Only what it says of itself is sure to be current. */
export interface ClusterView {
  /** For each slot, its master's address. The node itself goes by the address at which it was asked. */
  readonly owners: readonly (string | undefined)[];
  readonly masters: readonly string[];
  /** Rises when the node takes a slot over. */
  readonly epoch: string;
  /** The slots whose keys the node is handing over, and to whom. */
  readonly migrating: ReadonlyMap<number, string>;
  readonly importing: ReadonlySet<number>;
}

const PING_TIMES = /^(?<before>(?:\S+ ){4})\d+ \d+ /gm;
const lastViews = new WeakMap<Connection, { readonly text: string; readonly view: ClusterView }>();

/** Gives the same object for as long as nothing changes. */
export async function viewFrom(connection: Connection): Promise<ClusterView> {
  const text = String(await connection.call('CLUSTER', 'NODES')).replace(PING_TIMES, '$<before>0 0 ');
  if (lastViews.get(connection)?.text !== text) {
    lastViews.set(connection, { text, view: parseClusterNodes(text, connection.address) });
  }
  return lastViews.get(connection)!.view;
}

export function parseClusterNodes(text: string, asked: string): ClusterView {
  const nodes = text
    .trim()
    .split('\n')
    .map((line) => {
      const [id, endpoint, flags, , , , epoch, , ...slots] = line.trim().split(' ');
      const isSelf = flags.split(',').includes('myself');
      const [, ip, port, hostname] = /^(.*?):(\d+)@\d+(?:,([^,]*))?/.exec(endpoint) ?? [];
      return { id, epoch, slots, isSelf, address: isSelf ? asked : `${hostname || ip}:${port}` };
    });
  const owners = new Array<string | undefined>(SLOTS).fill(undefined);
  const migrating = new Map<number, string>();
  const importing = new Set<number>();
  for (const { slots, address } of nodes) {
    for (const entry of slots) {
      const [, slot, direction, peer] = /^\[(\d+)-([<>])-(\w+)\]$/.exec(entry) ?? [];
      if (direction === '<') importing.add(Number(slot));
      else if (direction) migrating.set(Number(slot), nodes.find(({ id }) => id === peer)?.address ?? address);
      else {
        const [first, last = first] = entry.split('-').map(Number);
        owners.fill(address, first, last + 1);
      }
    }
  }
  const masters = nodes
    .filter(({ slots }) => slots.some((entry) => !entry.startsWith('[')))
    .map((node) => node.address);
  return { owners, masters, migrating, importing, epoch: nodes.find((node) => node.isSelf)!.epoch };
}
