// Compares the public API of the built package with the reports in tools/api/. With --update, rewrites them.
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';
import { join } from 'node:path';
import { ENTRY_NAMES, PROJECT_ROOT } from '../build/bundle.js';

const update = process.argv.includes('--update');
const quiet = { default: { logLevel: ExtractorLogLevel.None } };

function matchesReport(name: string): boolean {
  const entry = join(PROJECT_ROOT, `dist/types/entries/${name}.d.ts`);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(PROJECT_ROOT, 'package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: PROJECT_ROOT,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions: { module: 'NodeNext', target: 'ES2022' }, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: join(PROJECT_ROOT, 'tools/api'),
        reportTempFolder: join(PROJECT_ROOT, 'test-results/api'),
        // A type that users can only reach through another is part of the promise too.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
    },
  });
  const { apiReportChanged, errorCount } = Extractor.invoke(config, {
    localBuild: update,
    printApiReportDiff: !update,
  });
  return errorCount === 0 && (update || !apiReportChanged);
}

const changed = ENTRY_NAMES.filter((name) => !matchesReport(name));
if (changed.length > 0) {
  console.error(
    `The public API has changed in: ${changed.join(', ')}. If that is meant, run "npm run api -- --update".`,
  );
  process.exitCode = 1;
}
