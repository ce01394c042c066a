// Where each browser is, and the command that opens one page in it.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromiumOptions, findChromium } from '../../e2e/support/chromium.js';

export interface Browser {
  readonly name: string;
  /** The variable that names the program. */
  readonly variable: string;
  readonly debianPackages: string;
  find(): string | undefined;
  /** `profile` is an empty folder on disk: a private window has no file system, or one in memory. */
  command(program: string, profile: string, url: string): string[];
}

/** Keeps a new profile from calling home while it is timed. */
const FIREFOX_PREFERENCES = {
  'app.normandy.enabled': false,
  'browser.aboutwelcome.enabled': false,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'services.settings.server': 'data:,',
};

/** The origin private file system, which Safari has and WebKitGTK ships switched off. */
const WEBKIT_FEATURES = '+StorageAPI,+FileSystem,+AccessHandle';

function onPath(...commands: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return commands.flatMap((command) => folders.map((folder) => join(folder, command))).find(existsSync);
}

function findMiniBrowser(): string | undefined {
  const architectures = existsSync('/usr/lib') ? readdirSync('/usr/lib').map((name) => join('/usr/lib', name)) : [];
  return ['/usr/libexec', '/usr/lib', ...architectures]
    .flatMap((folder) => ['webkitgtk-6.0', 'webkit2gtk-4.1'].map((port) => join(folder, port, 'MiniBrowser')))
    .find(existsSync);
}

/** The first is the one that the others are compared with. */
export const BROWSERS: readonly Browser[] = [
  {
    name: 'Chromium',
    variable: 'CHROMIUM_PATH',
    debianPackages: 'chromium',
    find: findChromium,
    command(program, profile, url) {
      const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
      return [program, '--headless', `--user-data-dir=${profile}`, ...asRoot, ...chromiumOptions().args!, url];
    },
  },
  {
    name: 'Firefox',
    variable: 'FIREFOX_PATH',
    debianPackages: 'firefox-esr',
    find: () => onPath('firefox', 'firefox-esr'),
    command(program, profile, url) {
      const lines = Object.entries(FIREFOX_PREFERENCES).map(
        (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`,
      );
      writeFileSync(join(profile, 'user.js'), lines.join(''));
      return [program, '--headless', '--no-remote', '--profile', profile, url];
    },
  },
  {
    name: 'WebKit',
    variable: 'WEBKIT_PATH',
    debianPackages: 'webkit2gtk-driver xvfb xauth',
    find: findMiniBrowser,
    command(program, _profile, url) {
      // It has no headless mode, and finds its profile by the environment.
      const display = process.env.DISPLAY || process.env.WAYLAND_DISPLAY ? [] : ['xvfb-run', '--auto-servernum'];
      return [...display, program, `--features=${WEBKIT_FEATURES}`, url];
    },
  },
];

export function programOf(browser: Browser): string {
  const program = process.env[browser.variable] || browser.find();
  if (program && existsSync(program)) return program;
  throw new Error(
    `${browser.name} was not found${program ? ` at ${program}` : ''}: install it ` +
      `(on Debian: apt install ${browser.debianPackages}), or set ${browser.variable}`,
  );
}
