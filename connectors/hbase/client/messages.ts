// The parts of HBase's protocol that the client uses. Names are HBase's, less the package, so that a test can check
// every number and type against HBase's own definitions.
import { protobufCodec, type ProtobufMessage } from '../../../sdk/index.js';

const ON_TABLE = { tableName: [1, 'TableName'], nonceGroup: [2, 'uint64'], nonce: [3, 'uint64'] } as const;
const ON_SNAPSHOT = { snapshot: [1, 'SnapshotDescription'] } as const;
const PROCEDURE = { procId: [1, 'uint64'] } as const;

// prettier-ignore
export const SCHEMA = {
  enums: {
    RegionSpecifierType: { REGION_NAME: 1 },
    MutationType: { PUT: 2, DELETE: 3 },
    CompareType: { LESS: 0, EQUAL: 2, GREATER_OR_EQUAL: 4 },
    'FilterList.Operator': { MUST_PASS_ALL: 1, MUST_PASS_ONE: 2 },
    'TableState.State': { ENABLED: 0, DISABLED: 1, DISABLING: 2, ENABLING: 3 },
    'GetProcedureResultResponse.State': { NOT_FOUND: 0, RUNNING: 1, FINISHED: 2 },
  },
  messages: {
    ConnectionHeader: {
      userInfo: [1, 'UserInformation'], serviceName: [2, 'string'], cellBlockCodecClass: [3, 'string'],
      versionInfo: [5, 'VersionInfo'],
    },
    UserInformation: { effectiveUser: [1, 'string'] },
    VersionInfo: {
      version: [1, 'string'], url: [2, 'string'], revision: [3, 'string'], user: [4, 'string'], date: [5, 'string'],
      srcChecksum: [6, 'string'], versionMajor: [7, 'uint32'], versionMinor: [8, 'uint32'],
    },
    RequestHeader: {
      callId: [1, 'uint32'], methodName: [3, 'string'], requestParam: [4, 'bool'], cellBlockMeta: [5, 'CellBlockMeta'],
      priority: [6, 'uint32'], timeout: [7, 'uint32'],
    },
    ResponseHeader: { callId: [1, 'uint32'], exception: [2, 'ExceptionResponse'], cellBlockMeta: [3, 'CellBlockMeta'] },
    ExceptionResponse: { exceptionClassName: [1, 'string'], stackTrace: [2, 'string'], doNotRetry: [5, 'bool'] },
    CellBlockMeta: { length: [1, 'uint32'] },

    MetaRegionServer: { server: [1, 'ServerName'] },
    Master: { master: [1, 'ServerName'] },
    ServerName: { hostName: [1, 'string'], port: [2, 'uint32'] },
    TableName: { namespace: [1, 'bytes'], qualifier: [2, 'bytes'] },
    TableState: { state: [1, 'TableState.State'] },
    RegionInfo: { startKey: [3, 'bytes'], endKey: [4, 'bytes'], offline: [5, 'bool'], split: [6, 'bool'] },
    RegionSpecifier: { type: [1, 'RegionSpecifierType'], value: [2, 'bytes'] },
    BytesBytesPair: { first: [1, 'bytes'], second: [2, 'bytes'] },
    NameBytesPair: { name: [1, 'string'], value: [2, 'bytes'] },

    Column: { family: [1, 'bytes'], qualifier: [2, 'bytes[]'] },
    TimeRange: { from: [1, 'uint64'], to: [2, 'uint64'] },
    Get: {
      row: [1, 'bytes'], column: [2, 'Column[]'], filter: [4, 'Filter'], timeRange: [5, 'TimeRange'],
      cacheBlocks: [7, 'bool'],
    },
    Scan: {
      column: [1, 'Column[]'], startRow: [3, 'bytes'], stopRow: [4, 'bytes'], filter: [5, 'Filter'],
      timeRange: [6, 'TimeRange'], cacheBlocks: [8, 'bool'], maxResultSize: [10, 'uint64'],
      includeStopRow: [22, 'bool'],
    },
    ScanRequest: {
      region: [1, 'RegionSpecifier'], scan: [2, 'Scan'], scannerId: [3, 'uint64'], numberOfRows: [4, 'uint32'],
      closeScanner: [5, 'bool'], nextCallSeq: [6, 'uint64'], clientHandlesPartials: [7, 'bool'],
      clientHandlesHeartbeats: [8, 'bool'],
    },
    ScanResponse: {
      cellsPerResult: [1, 'uint32[]'], scannerId: [2, 'uint64'], moreResults: [3, 'bool'],
      partialFlagPerResult: [7, 'bool[]'], moreResultsInRegion: [8, 'bool'],
    },
    MutationProto: {
      row: [1, 'bytes'], mutateType: [2, 'MutationType'], timestamp: [4, 'uint64'], associatedCellCount: [8, 'int32'],
    },
    'pb.Action': { index: [1, 'uint32'], mutation: [2, 'MutationProto'], get: [3, 'Get'] },
    RegionAction: { region: [1, 'RegionSpecifier'], action: [3, 'pb.Action[]'] },
    MultiRequest: { regionAction: [1, 'RegionAction[]'] },
    MultiResponse: { regionActionResult: [1, 'RegionActionResult[]'] },
    RegionActionResult: { resultOrException: [1, 'ResultOrException[]'], exception: [2, 'NameBytesPair'] },
    ResultOrException: { index: [1, 'uint32'], result: [2, 'Result'], exception: [3, 'NameBytesPair'] },
    Result: { associatedCellCount: [2, 'int32'] },

    Filter: { name: [1, 'string'], serializedFilter: [2, 'bytes'] },
    FilterList: { operator: [1, 'FilterList.Operator'], filters: [2, 'Filter[]'] },
    FirstKeyOnlyFilter: {},
    KeyOnlyFilter: { lenAsVal: [1, 'bool'] },
    FamilyFilter: { compareFilter: [1, 'CompareFilter'] },
    QualifierFilter: { compareFilter: [1, 'CompareFilter'] },
    SingleColumnValueFilter: {
      columnFamily: [1, 'bytes'], columnQualifier: [2, 'bytes'], compareOp: [3, 'CompareType'],
      comparator: [4, 'Comparator'], filterIfMissing: [5, 'bool'], latestVersionOnly: [6, 'bool'],
    },
    MultiRowRangeFilter: { rowRangeList: [1, 'RowRange[]'] },
    RowRange: {
      startRow: [1, 'bytes'], startRowInclusive: [2, 'bool'], stopRow: [3, 'bytes'], stopRowInclusive: [4, 'bool'],
    },
    CompareFilter: { compareOp: [1, 'CompareType'], comparator: [2, 'Comparator'] },
    Comparator: { name: [1, 'string'], serializedComparator: [2, 'bytes'] },
    BinaryComparator: { comparable: [1, 'ByteArrayComparable'] },
    ByteArrayComparable: { value: [1, 'bytes'] },

    TableSchema: {
      tableName: [1, 'TableName'], attributes: [2, 'BytesBytesPair[]'], columnFamilies: [3, 'ColumnFamilySchema[]'],
    },
    ColumnFamilySchema: { name: [1, 'bytes'], attributes: [2, 'BytesBytesPair[]'] },
    GetTableDescriptorsRequest: { tableNames: [1, 'TableName[]'] },
    GetTableDescriptorsResponse: { tableSchema: [1, 'TableSchema[]'] },
    GetTableNamesRequest: {},
    GetTableNamesResponse: { tableNames: [1, 'TableName[]'] },
    ListNamespaceDescriptorsRequest: {},
    ListNamespaceDescriptorsResponse: { namespaceDescriptor: [1, 'NamespaceDescriptor[]'] },
    NamespaceDescriptor: { name: [1, 'bytes'] },
    CreateTableRequest: {
      tableSchema: [1, 'TableSchema'], splitKeys: [2, 'bytes[]'], nonceGroup: [3, 'uint64'], nonce: [4, 'uint64'],
    },
    CreateTableResponse: PROCEDURE,
    DisableTableRequest: ON_TABLE,
    DisableTableResponse: PROCEDURE,
    EnableTableRequest: ON_TABLE,
    EnableTableResponse: PROCEDURE,
    DeleteTableRequest: ON_TABLE,
    DeleteTableResponse: PROCEDURE,
    TruncateTableRequest: {
      tableName: [1, 'TableName'], preserveSplits: [2, 'bool'], nonceGroup: [3, 'uint64'], nonce: [4, 'uint64'],
    },
    TruncateTableResponse: PROCEDURE,
    GetProcedureResultRequest: PROCEDURE,
    GetProcedureResultResponse: {
      state: [1, 'GetProcedureResultResponse.State'], exception: [5, 'ForeignExceptionMessage'],
    },
    ForeignExceptionMessage: { genericException: [2, 'GenericExceptionMessage'] },
    GenericExceptionMessage: { className: [1, 'string'], message: [2, 'string'] },
    SnapshotDescription: { name: [1, 'string'], table: [2, 'string'] },
    SnapshotRequest: ON_SNAPSHOT,
    SnapshotResponse: {},
    IsSnapshotDoneRequest: ON_SNAPSHOT,
    IsSnapshotDoneResponse: { done: [1, 'bool'] },
    DeleteSnapshotRequest: ON_SNAPSHOT,
    DeleteSnapshotResponse: {},
    RestoreSnapshotRequest: { ...ON_SNAPSHOT, nonceGroup: [2, 'uint64'], nonce: [3, 'uint64'] },
    RestoreSnapshotResponse: PROCEDURE,
  },
} as const;

type MessageName = keyof typeof SCHEMA.messages;
type MethodOf<Name> = Name extends `${infer M}Request` ? M : never;

export type Message<Name extends MessageName> = ProtobufMessage<typeof SCHEMA, Name>;
export type Method = MethodOf<MessageName>;
export type Request<M extends Method> = Message<`${M}Request`>;
export type Response<M extends Method> = Message<`${M}Response`>;

export const { encode, decode, split } = protobufCodec(SCHEMA);

/** A message with no length before it, as it stands inside a `bytes` field. */
export function serialize<Name extends MessageName>(name: Name, message: Message<Name>): Uint8Array {
  return split(encode(name, message), 1)[0];
}

/** A message as HBase stores it in ZooKeeper and in `hbase:meta`: after the four bytes `PBUF`. */
export function decodeStored<Name extends MessageName>(name: Name, stored: Uint8Array): Message<Name> {
  return decode(name, stored.subarray(4));
}

export function serviceOf(method: Method): string {
  return method === 'Scan' || method === 'Multi' ? 'ClientService' : 'MasterService';
}

/** HBase spells two methods, unlike their messages, with a small first letter. */
export function wireNameOf(method: Method): string {
  return method === 'GetProcedureResult' ? 'getProcedureResult' : method === 'TruncateTable' ? 'truncateTable' : method;
}
