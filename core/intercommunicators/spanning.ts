// Sends a collective to the algorithms of one group, or on an intercommunicator to the steps that span two.
import type { Collective } from '../collectives/collective.js';
import type { Exchange } from '../collectives/exchange.js';
import type { Plan, SinglePlan } from '../collectives/plan.js';
import { blocksOf, isInter, refuseScan } from '../collectives/roles.js';
import type { CollectiveCalls, CollectiveOperation, Steps } from '../contracts/algorithm.js';
import { SPANNING_STEPS, type Refine } from './steps.js';

/** The plan itself, unless the team is one side of an intercommunicator. */
export function spanning<O extends CollectiveOperation>(
  team: Collective,
  plan: SinglePlan<O>,
  refine?: Refine,
): Plan<void> {
  return isInter(team) ? acrossSides(team, plan, refine) : plan;
}

function acrossSides<O extends CollectiveOperation>(
  team: Collective,
  plan: SinglePlan<O>,
  refine?: Refine,
): Plan<void> {
  const steps = SPANNING_STEPS[plan.operation] ?? refuseScan(plan.name);
  return {
    name: plan.name,
    begin(exchange) {
      plan.before?.();
      return steps(exchange, plan.call, blocksOf(team), refine);
    },
    end: () => plan.end(),
  };
}

/** Runs an operation to its end, as one part of a longer call on either kind of communicator. */
export function phase<O extends Exclude<CollectiveOperation, 'scan' | 'exscan'>>(
  team: Collective,
  exchange: Exchange,
  operation: O,
  call: CollectiveCalls[O],
  bytes: number,
): Steps {
  if (!isInter(team)) return exchange.phase(operation, call, bytes);
  return SPANNING_STEPS[operation]!(exchange, call, blocksOf(team));
}
