// Low limits let a few ranks show what many would.
export const LOW_LIMITS = {
  'exchange.spreadOut.throttle': 2,
  'exchange.balancedSpreadOut.throttle': 2,
  'exchange.twoLayer.fanIn': 3,
};
