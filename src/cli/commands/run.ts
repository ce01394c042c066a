import { P, type Felt } from '../../math/field.js';
import { formatProfile, profileInSteps, type Profile } from '../../vm/profile.js';
import { runInSteps, type RunResult } from '../../vm/run.js';
import { countingCycles } from '../cycle-counter.js';
import { limitsOf, type Flags } from '../flags.js';
import { readSource } from '../source.js';
import { print } from '../terminal.js';

const SMALL = 256n;
const FELT_DIGITS = 20;

export async function runCommand(flags: Flags): Promise<void> {
  const source = await readSource(flags);
  const result = countingCycles<Profile | RunResult>(limitsOf(flags), (options) =>
    (flags.profile ? profileInSteps : runInSteps)(source, options),
  );
  const { output } = result;
  if ('lines' in result) await print(`${formatProfile(result)}\n`);
  if (output.length > 0) await print(output.map(displayFelt).join(', '));
}

/** As the crate prints an element: those near 0 and p as small signed numbers, all others at full width. */
function displayFelt(felt: Felt): string {
  if (felt <= SMALL) return `${felt}`;
  return felt >= P - SMALL ? `${felt - P}` : `${felt}`.padStart(FELT_DIGITS, '0');
}
