/** Made-up text. A name is a function of a number, so a query's parameters can name things without reading the data. */
import type { Sampler } from "./sampler.ts";

const SYLLABLES = [..."bdfgklmnprstvz"].flatMap((consonant) => [..."aeiou"].map((vowel) => consonant + vowel));
/** It has no factor in common with the number of syllables, so stepping by it reaches them all. */
const STRIDE = 29;
const VOCABULARY = 5000;

/** Each number has a word of its own, of at least two syllables. */
export function word(number: number): string {
  let [text, syllable] = ["", 0];
  for (let rest = number + SYLLABLES.length; rest > 0; rest = Math.floor(rest / SYLLABLES.length)) {
    syllable = (syllable + STRIDE * rest) % SYLLABLES.length;
    text += SYLLABLES[syllable];
  }
  return text;
}

export function properName(number: number): string {
  const text = word(number);
  return text[0].toUpperCase() + text.slice(1);
}

export function commonWord(random: Sampler): string {
  return word(random.skewed(VOCABULARY, 3));
}

export function sentence(random: Sampler, words: number): string {
  return Array.from({ length: words }, () => commonWord(random)).join(" ");
}

export function firstName(random: Sampler): string {
  return properName(random.skewed(600, 2));
}

export function lastName(random: Sampler): string {
  return properName(5000 + random.skewed(8000, 2));
}

/** The first are the most populous in every data set. */
export const COUNTRIES = (
  "Germany France Spain Italy Poland Netherlands Sweden Portugal Austria Belgium Denmark Finland Norway Ireland Greece " +
  "Czechia Hungary Romania Croatia Slovenia Estonia Latvia Lithuania Bulgaria Slovakia Iceland Luxembourg Cyprus Malta Monaco"
).split(" ");
