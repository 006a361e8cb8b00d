import { join } from 'node:path';
import protobuf from 'protobufjs';
import { ENUMS, MESSAGES, METHODS } from '../../../../connectors/kudu/client/messages.js';
import { describeWith } from '../../../services/describe-with.js';
import { installOnce, unpackJar } from '../../../services/install.js';
import { KUDU_VERSION } from '../../../services/servers/kudu.js';

describeWith('kudu', "our message tables beside Kudu's own definitions", () => {
  const root = new protobuf.Root();
  const everything = (space) => (space.nestedArray ?? []).flatMap((nested) => [nested, ...everything(nested)]);
  const definitionOf = (name) => {
    const found = everything(root).filter(
      ({ fullName }) => fullName.startsWith('.kudu.') && fullName.endsWith(`.${name}`),
    );
    return found.sort((a, b) => a.fullName.length - b.fullName.length)[0];
  };
  beforeAll(async () => {
    const jar = `org.apache.kudu:kudu-client:${KUDU_VERSION}`;
    const folder = await installOnce(`kudu-protos-${KUDU_VERSION}`, (draft) => unpackJar(jar, draft, ['*.proto']));
    root.resolvePath = (_, target) => join(folder, target);
    await root.load(['kudu/rpc/rpc_header.proto', 'kudu/master/master.proto', 'kudu/tserver/tserver_service.proto']);
    root.resolveAll();
  }, 120_000);

  test('every field has the same number, type and repetition', () => {
    for (const [message, fields] of Object.entries(MESSAGES)) {
      for (const [name, [id, type]] of Object.entries(fields)) {
        const field = definitionOf(message).fields[name];
        const element = type.replace('[]', '');
        const theirs = { id: field?.id, type: field?.resolvedType?.fullName ?? field?.type, repeated: field?.repeated };
        const ours = { id, type: definitionOf(element)?.fullName ?? element, repeated: type.endsWith('[]') };
        expect([message, name, ours]).toEqual([message, name, theirs]);
      }
    }
  });

  test('every enum value has the same number', () => {
    for (const [name, values] of Object.entries(ENUMS))
      expect({ [name]: definitionOf(name).values }).toMatchObject({ [name]: values });
  });

  test('every method belongs to its service and takes the messages that its name implies', () => {
    for (const [name, { service }] of Object.entries(METHODS)) {
      expect(root.lookupService(service).methods[name]).toMatchObject({
        requestType: `${name}RequestPB`,
        responseType: `${name}ResponsePB`,
      });
    }
  });
});
