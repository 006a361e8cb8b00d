import { readdirSync, readFileSync } from 'node:fs';

/** A query and real Spark's answer, as scripts/record-spark-cases.py wrote it. Each value is cast to a string. */
export interface RecordedCase {
  sql: string;
  zone?: string;
  ansi?: boolean;
  columns?: [name: string, type: string][];
  rows?: (string | null)[][];
  error?: string;
}

const folder = new URL('./', import.meta.url);
const read = (name) => readFileSync(new URL(name, folder), 'utf8');
const lines = (name) => read(name).split('\n').filter(Boolean);

export const SETUP = read('setup.sql').split(';\n').filter(Boolean);

/** The cases that we refuse by name. */
export const REFUSED = new Set(lines('refused.txt'));

export const CASE_FILES = readdirSync(folder)
  .filter((name) => name.endsWith('.jsonl'))
  .map((name) => ({ name, cases: lines(name).map((line): RecordedCase => JSON.parse(line)) }));
