import fc from 'fast-check';
import { SqlDate, Timestamp, TimestampNtz, types } from 'relata/sdk';
import { parseClusterNodes } from '../../../connectors/redis/client/cluster-view.js';
import { Commands } from '../../../connectors/redis/client/commands.js';
import { KeySet } from '../../../connectors/redis/client/key-set.js';
import { Replies } from '../../../connectors/redis/client/replies.js';
import { slotOf, SLOTS, tagOf, TAG_BYTES } from '../../../connectors/redis/client/slots.js';
import { redisTypes } from '../../../connectors/redis/type-mapping.js';

const holds = (property) => fc.assert(property, { seed: 7, numRuns: 150 });
const mappingOf = (type) => redisTypes.rows.find((row) => row.type === type);

test('encoded commands parse back, wherever the socket cuts them', () => {
  const word = fc.oneof(fc.string({ unit: 'grapheme', maxLength: 70, size: 'max' }), fc.constant('\r\n$-1\r\n'));
  const pipelines = fc.array(fc.array(word, { minLength: 1, maxLength: 12, size: 'max' }), {
    minLength: 1,
    maxLength: 4,
  });
  holds(
    fc.property(pipelines, fc.integer({ min: 1, max: 200 }), (pipeline, step) => {
      const bytes = pipeline.reduce((out, words) => out.command(...words), new Commands(1)).finish();
      const replies = new Replies(pipeline.length);
      let at = 0;
      while (at < bytes.length && !replies.feed(bytes.subarray(at, at + step))) at += step;
      expect(at + step).toBeGreaterThanOrEqual(bytes.length);
      expect(pipeline.map((_, i) => replies.value(i))).toEqual(pipeline);
    }),
  );
});

test("an error inside a transaction's reply is found, and the next pipeline's bytes are given back", () => {
  const replies = new Replies(3);
  expect(String(replies.feed(Buffer.from('*3\r\n:-4\r\n$-1\r\n*0\r\n*2\r\n:1\r\n-OOM no\r\n*-1\r\n+NEXT')))).toBe(
    '+NEXT',
  );
  expect([replies.value(0), replies.value(2)]).toEqual([[-4, null, []], null]);
  expect([0, 1, 2].map((i) => replies.errorIn(i, i + 1))).toEqual([undefined, 'OOM no', undefined]);
});

test('slots follow the rules for hash tags, and every slot has a tag', () => {
  const slot = (key) => slotOf(Buffer.from(key));
  expect(slot('123456789')).toBe(0x31c3);
  expect([slot('x{a}{b}'), slot('x{{a}}')]).toEqual([slot('a'), slot('{a')]);
  expect(slot('x{}{a}')).not.toBe(slot('a'));
  const wrong = Array.from({ length: SLOTS }, (_, n) => n).filter(
    (n) => tagOf(n).length !== TAG_BYTES || slot(`p${tagOf(n)}{q}`) !== n,
  );
  expect(wrong).toEqual([]);
});

test('a key set tells new keys from old as it grows, even when their hashes collide', () => {
  const keys = ['', 'costarring', 'liquid', ...Array.from({ length: 5000 }, (_, n) => `k${n}`)];
  const set = new KeySet();
  const addAll = () => keys.filter((key) => set.add(Buffer.from(`<${key}>`), 1, key.length + 1)).length;
  expect([addAll(), addAll()]).toEqual([keys.length, 0]);
});

test('CLUSTER NODES gives owners, announced host names and moving slots', () => {
  const view = parseClusterNodes(
    'a1 :7000@17000 myself,master - 0 0 4 connected 0-9 11 [11->-b2] [10-<-b2]\n' +
      'b2 127.0.0.1:7001@17001,localhost master - 0 0 2 connected 10 12-16383\n',
    'seed:7000',
  );
  expect(view.owners.slice(9, 13)).toEqual(['seed:7000', 'localhost:7001', 'seed:7000', 'localhost:7001']);
  expect([view.epoch, [...view.migrating], [...view.importing]]).toEqual(['4', [[11, 'localhost:7001']], [10]]);
});

const micros = fc.bigInt({ min: -(2n ** 62n), max: 2n ** 62n });
test.each([
  ['double', fc.double()],
  ['float', fc.float()],
  ['bigint', fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })],
  ['date', fc.integer({ min: -1e8, max: 1e8 }).map((days) => new SqlDate(days))],
  ['timestamp', micros.map((value) => new Timestamp(value))],
  ['timestamp_ntz', micros.map((value) => new TimestampNtz(value))],
])('any %s is read as it was written', (type, values) => {
  const { print, parse } = mappingOf(type);
  holds(
    fc.property(values, (value) => {
      const read = parse(print(value, types[type]), 'Asia/Tokyo');
      expect(type === 'float' ? Math.fround(read) : read).toEqual(value);
    }),
  );
});

test.each([
  ['int', '0x10'],
  ['double', '1e999'],
  ['double', ' '],
  ['boolean', '1'],
  ['date', '2025-03-05 10:00'],
  ['timestamp', '2025'],
  ['timestamp', '2025-03-05 10:00:00.0000001'],
  ['timestamp_ntz', '2025-03-05 10:00:00Z'],
])('no %s is guessed from %j', (type, text) => expect(mappingOf(type).parse(text, 'UTC')).toBeUndefined());
