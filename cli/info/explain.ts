// `tsmpi info --explain`: which algorithm a call would get, and why those before it were passed over.
import { availableParallelism } from 'node:os';
import type { Composition } from '../../core/composition/composition.js';
import type { CollectiveOperation } from '../../core/contracts/algorithm.js';
import type { Candidate } from '../../core/selection/choices.js';
import { byteRange, obstacle, otherTeams, type CallKind, type TeamShape } from '../../core/selection/fit.js';
import { Selector } from '../../core/selection/selector.js';
import { UNSIZED } from '../common/sizes.js';
import { inColumns } from '../common/terminal.js';
import { refuse } from '../job/plan.js';
import type { InfoFlags } from './flags.js';

function reasonAgainst(candidate: Candidate, team: TeamShape, kind: CallKind, bytes: number): string | undefined {
  const [min, max] = byteRange(candidate.conditions, team.size);
  const teams = otherTeams(candidate.conditions, team);
  if (teams !== undefined) return `is for ${teams}`;
  if (bytes < min) return `is for at least ${min} bytes`;
  if (bytes > max) return `is for at most ${Math.floor(max)} bytes`;
  const need = obstacle(candidate.algorithm, team, kind);
  return need && `needs ${need}`;
}

export function explain(composition: Composition, operation: CollectiveOperation, flags: InfoFlags): string[] {
  const { nodes = 1, ranks = Math.max(availableParallelism(), nodes), cores } = flags;
  if (nodes < 1 || nodes > ranks)
    refuse(`There are ${ranks} ranks on ${nodes} nodes.`, 'Give at least one node, and a rank for each.');
  const bytes = UNSIZED.includes(operation) ? 0 : (flags.bytes ?? 8);
  const kind = { commutative: !flags.noncommutative, blocking: !flags.nonblocking };
  const selector = new Selector(composition);
  selector.oversubscribed = cores === undefined ? ranks > availableParallelism() : ranks > cores * nodes;
  const choices = selector.choicesFor(ranks, nodes);
  const { team } = choices;
  const chosen = choices.choose(operation, bytes, kind.commutative, kind.blocking, operation);

  const { candidates } = selector.policies[operation];
  const reasons = candidates.map((candidate) => reasonAgainst(candidate, team, kind, bytes));
  const tried = candidates.slice(0, reasons.indexOf(undefined) + 1);
  const verdicts = tried.map(({ algorithm, origin }, i) => [
    '',
    algorithm.name,
    reasons[i] === undefined ? `chosen by ${origin}` : `${reasons[i]} (${origin})`,
  ]);
  const facts = [
    ...(UNSIZED.includes(operation) ? [] : [`${bytes} bytes`]),
    `${ranks} ranks`,
    team.placement,
    team.oversubscribed ? 'oversubscribed' : 'a core for each rank',
    kind.blocking ? 'blocking' : 'nonblocking',
    ...(kind.commutative ? [] : ['not commutative']),
  ];
  return [
    `${operation} (${facts.join(', ')}) gets ${chosen.name}.`,
    ...inColumns(verdicts),
    ...(selector.settings.sync.includes(operation) && operation !== 'barrier' ? ['A barrier comes first.'] : []),
    ...(selector.settings.reproducible && /reduce|scan/.test(operation)
      ? ['With collectives.reproducible, floating-point operands are selected for by their widened size.']
      : []),
  ];
}
