/**
 * Redis hashes and strings as tables, on one server, behind Sentinel or on a cluster.
 *
 * @packageDocumentation
 */
export { DefaultSource } from './default-source.js';
