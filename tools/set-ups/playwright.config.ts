// The set-ups that are too slow for `npm test`, or that need a registry: npm run test:set-ups
import { defineConfig } from '@playwright/test';
import base from '../../playwright.config.js';

export default defineConfig({
  ...base,
  testDir: '.',
  outputDir: '../../test-results',
  globalSetup: '../build/before-tests.ts',
});
