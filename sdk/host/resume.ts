import { sliceBatch, type Batch } from '../batches/column.js';
import { messageOf, RelataError } from '../errors.js';
import { backOff, type RetryPolicy } from '../retry.js';
import type { Schema } from '../types/data-type.js';
import { Fingerprint } from './fingerprint.js';

/**
 * Reads a partition for a consumer that cannot give rows back. After a failure it reads the partition again and skips
 * the rows already passed on, but only if a checksum shows that they are the same rows. Otherwise it fails.
 */
export async function* resuming(
  read: () => AsyncIterable<Batch>,
  schema: Schema,
  policy: RetryPolicy,
): AsyncGenerator<Batch> {
  const afterFailure = backOff(policy);
  const passedOn = new Fingerprint(schema);
  let failure: unknown;
  for (;;) {
    const replayed = new Fingerprint(schema);
    let toSkip = passedOn.rows;
    try {
      for await (let batch of read()) {
        if (toSkip > 0) {
          const skipped = Math.min(toSkip, batch.numRows);
          replayed.add(sliceBatch(schema, batch, 0, skipped));
          toSkip -= skipped;
          if (toSkip === 0 && !replayed.equals(passedOn)) throw cannotResume(failure);
          if (skipped === batch.numRows) continue;
          batch = sliceBatch(schema, batch, skipped, batch.numRows);
        }
        passedOn.add(batch);
        yield batch;
      }
      if (toSkip > 0) throw cannotResume(failure);
      return;
    } catch (error) {
      await afterFailure((failure = error)).catch((last: unknown) => {
        throw last instanceof RelataError ? asFinal(last) : last;
      });
    }
  }
}

/** The attempts are spent, so no caller should start over. */
function asFinal(error: RelataError): RelataError {
  return error.retryable
    ? new RelataError(error.code, error.message, { ...error.location, cause: error.cause })
    : error;
}

function cannotResume(cause: unknown): RelataError {
  const reason = 'The read cannot resume, because the source now gives other rows or another order. Run it again.';
  return new RelataError('READ_FAILED', `${messageOf(cause).replace(/\.?$/, '.')} ${reason}`, { cause });
}
