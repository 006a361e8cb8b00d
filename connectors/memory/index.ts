/**
 * Keyed tables that live as long as the session.
 *
 * @packageDocumentation
 */
export { DefaultSource } from './default-source.js';
