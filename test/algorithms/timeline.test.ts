import fc from 'fast-check';
import { Timeline } from '../../collectives/simulator/timeline.js';

// Many ties, and enough distinct times for some to share a slot. `null` takes an event.
const delays = fc.oneof(fc.nat(3), fc.nat(100_000), fc.nat(300), fc.constant(null));

test("the simulator's timeline hands out events by time, and in their order where times are equal", () => {
  const property = fc.property(fc.array(delays, { maxLength: 1500, size: 'max' }), (steps) => {
    const timeline = new Timeline();
    const [due, taken, expected] = [[], [], []];
    const take = () => {
      due.sort((a, b) => a.time - b.time);
      expected.push(due.shift());
      taken.push({ event: timeline.take(), time: timeline.now });
    };
    steps.forEach((delay, event) => {
      if (delay === null) return due.length > 0 && take();
      due.push({ event, time: timeline.now + delay / 8 });
      timeline.schedule(timeline.now + delay / 8, event);
    });
    while (due.length > 0) take();
    expect(timeline.isEmpty).toBe(true);
    expect(taken).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
