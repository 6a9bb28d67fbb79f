import fc from 'fast-check';
import { dealRanks } from '../../plugins/launchers/placement/order.js';

// Appendix B of the paper on Cray's MPT 3.0: 8 ranks on four nodes of two cores.
const SLOTS = [469, 469, 470, 470, 471, 471, 473, 473];
const nodesOf = (plan, slots) => dealRanks(plan, slots).map((slot) => slots[slot]);

test.each([
  [{ order: 'roundRobin' }, [469, 470, 471, 473, 469, 470, 471, 473]],
  [{ order: 'smp' }, [469, 469, 470, 470, 471, 471, 473, 473]],
  [{ order: 'folded' }, [469, 470, 471, 473, 473, 471, 470, 469]],
  [{ order: 'custom', listed: [7, 2, 5, 0, 3, 6, 1, 4] }, [470, 473, 469, 471, 473, 470, 471, 469]],
])("%j gives Cray's table, however the launcher numbered the slots", (plan, expected) => {
  expect(nodesOf(plan, SLOTS)).toEqual(expected);
  expect(nodesOf(plan, [469, 470, 471, 473, 469, 470, 471, 473])).toEqual(expected);
});

test('a full node is passed over', () => {
  expect(nodesOf({ order: 'roundRobin' }, [0, 0, 0, 1, 2, 2])).toEqual([0, 1, 2, 0, 2, 0]);
  expect(nodesOf({ order: 'folded' }, [0, 0, 0, 1, 2, 2])).toEqual([0, 1, 2, 2, 0, 0]);
});

test('every order fills each slot once', () => {
  const orders = fc.constantFrom('launcher', 'smp', 'roundRobin', 'folded');
  const property = fc.property(orders, fc.array(fc.nat(5), { minLength: 1, maxLength: 40 }), (order, slots) => {
    expect(dealRanks({ order }, slots).sort((a, b) => a - b)).toEqual([...slots.keys()]);
  });
  fc.assert(property, { seed: 1 });
});
