/** The stages of a proof, in order. Progress, statistics and benchmarks all use these names. */
export const STAGES = [
  'main table',
  'main commitment',
  'aux table',
  'aux commitment',
  'quotient',
  'quotient commitment',
  'out-of-domain rows',
  'DEEP',
  'FRI',
  'openings',
] as const;

export type StageName = (typeof STAGES)[number];
