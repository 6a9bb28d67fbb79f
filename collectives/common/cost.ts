import type { AlgorithmCost } from '../../core/index.js';

/** ⌈lg p⌉: how many doublings reach `p`. */
export const rounds = (p: number): number => (p <= 1 ? 0 : 32 - Math.clz32(p - 1));

/** `count` steps that each move `bytes`. */
export const moving = (count: number, bytes: number): AlgorithmCost => ({ messages: count, bytesMoved: count * bytes });

/** `count` steps that each move `bytes` and combine them. */
export const combining = (count: number, bytes: number): AlgorithmCost => ({
  ...moving(count, bytes),
  bytesCombined: count * bytes,
});

/** ⌈lg p⌉ steps that between them move p − 1 blocks. */
export const doubling = (p: number, block: number): AlgorithmCost => ({
  messages: rounds(p),
  bytesMoved: (p - 1) * block,
});

/** Phases that follow one another. */
export function inTurn(...phases: AlgorithmCost[]): AlgorithmCost {
  const total = (term: keyof AlgorithmCost): number => phases.reduce((sum, phase) => sum + (phase[term] ?? 0), 0);
  return { messages: total('messages'), bytesMoved: total('bytesMoved'), bytesCombined: total('bytesCombined') };
}
