import { distance } from 'fastest-levenshtein';

/** Up to `count` of the known names, nearest first, letter case ignored. */
export function nearestNames(name: string, known: Iterable<string>, count: number): string[] {
  const wanted = name.toLowerCase();
  const score = (candidate: string): number => {
    const lower = candidate.toLowerCase();
    return lower.endsWith(`.${wanted}`) ? 0 : distance(wanted, lower);
  };
  return [...new Set(known)]
    .map((candidate) => ({ candidate, score: score(candidate) }))
    .sort((a, b) => a.score - b.score)
    .slice(0, count)
    .map(({ candidate }) => candidate);
}

/** A sentence to append to a message about an unknown name, with its leading blank; empty when nothing is known. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const names = nearestNames(name, known, 3).map((candidate) => `"${candidate}"`);
  if (names.length === 0) return '';
  return ` Did you mean ${names[0]}?${names.length > 1 ? ` Next nearest: ${names.slice(1).join(', ')}.` : ''}`;
}
