import type { CheckName, Finding, FindingPlace } from '../../common/finding.js';

type Make = (check: CheckName, places: readonly FindingPlace[], problem: string, remedy: string) => Finding;

export const error: Make = (check, places, problem, remedy) => ({ check, severity: 'error', problem, remedy, places });

export const warning: Make = (...parts) => ({ ...error(...parts), severity: 'warning' });
