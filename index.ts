export * from './core/index.js';
export { launch, type LaunchOptions } from './cli/launch.js';
