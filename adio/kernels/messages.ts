// What the exchange kernels share.
import type { ExchangeRound, Region, Team } from '../../core/index.js';

/** Starts this rank's side of a message, unless it is empty or to itself. */
export function post(team: Team, sending: boolean, data: Region | undefined, peer: number): void {
  if (data === undefined || data.bytes === 0 || peer === team.rank) return;
  if (sending) team.send(data, peer);
  else team.recv(data, peer);
}

/** Starts this rank's own message with the aggregator at `place`, if there is one. */
export function postOwn(team: Team, { inward, aggregators, own }: ExchangeRound, place: number): void {
  post(team, inward, own[place], aggregators[place]);
}

/** Starts an aggregator's message with a rank. It does nothing on other ranks. */
export function postServed(team: Team, { inward, served }: ExchangeRound, rank: number): void {
  post(team, !inward, served[rank], rank);
}

/** For each rank, the place of the aggregator that `position` puts there, or -1. */
export function placesBy(team: Team, round: ExchangeRound, position: (place: number) => number): Int32Array {
  const places = new Int32Array(team.size).fill(-1);
  round.aggregators.forEach((_, place) => (places[position(place)] = place));
  return places;
}
