// Preloaded into a measured command: writes the peak resident bytes of the whole process to descriptor 3 as it ends.
const { existsSync, readFileSync, writeSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const STATUS = '/proc/self/status';

/** On Linux, `maxRSS` starts from the size of the parent process, and `VmHWM` does not. */
function peakKibibytes() {
  if (!existsSync(STATUS)) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))[1]);
}

if (isMainThread) process.on('exit', () => writeSync(3, String(1024 * peakKibibytes())));
