import protobuf from 'protobufjs/light.js';
import { ENUMS, MESSAGES, type METHODS } from './messages.js';

export type MessageName = keyof typeof MESSAGES;
export type Method = keyof typeof METHODS;

interface Scalars {
  bool: boolean;
  string: string;
  bytes: Uint8Array;
  int32: number;
  uint32: number;
  int64: bigint;
  uint64: bigint;
  fixed64: bigint;
}

type ValueOf<Type> = Type extends `${infer Element}[]`
  ? readonly ValueOf<Element>[]
  : Type extends MessageName
    ? Message<Type>
    : Type extends keyof typeof ENUMS
      ? keyof (typeof ENUMS)[Type]
      : Scalars[Type & keyof Scalars];

type Fields<Table> = {
  readonly [F in keyof Table]?: Table[F] extends readonly [number, infer Type] ? ValueOf<Type> : never;
};

/** A message as a plain object. An empty repeated field is absent, and so is an enum value that the tables lack. */
export type Message<Name extends MessageName> = Fields<(typeof MESSAGES)[Name]>;

const flat = (name: string): string => name.replace('.', '_').replace('[]', '');

function describeFields(fields: Readonly<Record<string, readonly [number, string]>>): object {
  const described = Object.entries(fields).map(([name, [id, type]]) => [
    name,
    { id, type: flat(type), ...(type.endsWith('[]') && { rule: 'repeated' }) },
  ]);
  return Object.fromEntries(described);
}

const root = protobuf.Root.fromJSON({
  nested: Object.fromEntries([
    ...Object.entries(ENUMS).map(([name, values]) => [flat(name), { edition: 'proto2', values }]),
    ...Object.entries(MESSAGES).map(([name, fields]) => [
      flat(name),
      { edition: 'proto2', fields: describeFields(fields) },
    ]),
  ]),
});

/** The message, after its length as a varint. */
export function encode<Name extends MessageName>(name: Name, message: Message<Name>): Uint8Array {
  const type = root.lookupType(flat(name));
  return type.encodeDelimited(type.fromObject(message)).finish();
}

/** Bytes in the result share the memory of `bytes`. */
export function decode<Name extends MessageName>(name: Name, bytes: Uint8Array): Message<Name> {
  const type = root.lookupType(flat(name));
  return type.toObject(type.decode(bytes), { enums: String, longs: BigInt }) as Message<Name>;
}

/** The header and the body of a frame, each of which follows its length as a varint. */
export function splitFrame(frame: Uint8Array): [header: Uint8Array, body: Uint8Array] {
  const reader = protobuf.Reader.create(frame);
  return [reader.bytes(), reader.bytes()];
}
