import { clean } from '../failure-text.js';

/** In characters. Once the texts of the cases have used up the budget, each further one gets the shorter length. */
const TEXTS = { budget: 2_000_000, longest: 20_000, shortest: 300 };

export type Clip = (text: string) => string;

export function clip(text: string, length: number): string {
  const excess = text.length - length;
  const kept = excess > 0 ? `${text.slice(0, length)} … (${excess} characters left out)` : text;
  return clean(kept);
}

export function budgetedClip(): Clip {
  let left = TEXTS.budget;
  return (text) => {
    const clipped = clip(text, left > 0 ? TEXTS.longest : TEXTS.shortest);
    left -= clipped.length;
    return clipped;
  };
}
