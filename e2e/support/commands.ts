import { spawnSync } from 'node:child_process';

export const USER_VARIABLES: NodeJS.ProcessEnv = {
  // Under an npm script, the variables left out would point an inner npm at our own project.
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package|lifecycle)/i.test(name)),
  ),
  // Playwright forces colours on, and they would show in what is printed.
  FORCE_COLOR: '0',
  DENO_NO_UPDATE_CHECK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
};

/** Runs a command line as a user would, and throws with all that it printed unless it succeeds. */
export function shell(folder: string, command: string): { stdout: string; stderr: string } {
  const options = { cwd: folder, env: USER_VARIABLES, shell: true, encoding: 'utf8' } as const;
  const { status, stdout, stderr } = spawnSync(command, options);
  if (status !== 0) throw new Error(`${command} ended with status ${status}:\n${stdout}${stderr}`);
  return { stdout, stderr };
}

/** Packs a folder as it stands into `into`, and gives the tarball's name. */
export function pack(folder: string, into: string): string {
  return shell(into, `npm pack --silent --ignore-scripts "${folder}"`).stdout.trim();
}
