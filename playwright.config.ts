import { defineConfig } from '@playwright/test';
import { chromiumOptions } from './e2e/support/chromium.js';

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './tools/build/before-tests.ts',
  testMatch: '*.spec.ts',
  // A proof takes every core, and on a software adapter it takes minutes. No timeout here measures speed.
  workers: 1,
  timeout: 900_000,
  expect: { timeout: 120_000 },
  forbidOnly: true,
  reporter: 'list',
  use: { launchOptions: chromiumOptions() },
});
