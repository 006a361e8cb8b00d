import { RelataError } from '../../sdk/index.js';

export function invalidOption(option: string, problem: string): RelataError {
  return new RelataError('INVALID_OPTION', `Option "${option}" of jdbc is not valid: ${problem}.`, { option });
}
