import { protobufCodec, type ProtobufMessage } from '../../../sdk/index.js';
import { ENUMS, MESSAGES, type METHODS } from './messages.js';

const SCHEMA = { enums: ENUMS, messages: MESSAGES };

export type Method = keyof typeof METHODS;
export type Message<Name extends keyof typeof MESSAGES> = ProtobufMessage<typeof SCHEMA, Name>;

export const { encode, decode, split } = protobufCodec(SCHEMA);
