import { expect, test } from '@playwright/test';
import { button, DEVICES, drop, expectAccessible, useDemo } from './pages/demo.js';

useDemo();

const PROGRAM = `push 6 hint width: u32 = stack[0]
call square
push 40 write_mem 1 pop 1
break
push 0
assert error_id 9
halt
square:
  dup 0
  mul
  return`;

const rows = (page, id) => page.locator(`#${id} tr`);

for (const [device, settings] of Object.entries(DEVICES)) {
  test.describe(`on a ${device}`, () => {
    test.use(settings);

    test('the debugger stops at breakpoints, steps both ways, and stays on the line of a crash', async ({ page }) => {
      const press = async (name, note) => {
        await button(page, name).click();
        await expect(page.locator('#debug-note')).toContainText(note);
      };
      await drop(page, { 'square.tasm': PROGRAM });
      await expect(page.locator('#run-note')).toContainText('error id 9');
      await press('Debug', 'Cycle 0, line 1: push 6');
      await press('Step', 'line 2: call square');
      await expect(rows(page, 'debug-stack').first().locator('td')).toHaveText(['0', '6', 'width: u32']);
      await press('Step over', 'Cycle 5, line 3');
      await press('Back', 'line 11: return');
      await expect(rows(page, 'debug-calls')).toHaveText(['square']);

      await page.locator('.cm-lineNumbers').getByText('10', { exact: true }).click();
      await expect(page.locator('.cm-breakpoint')).toHaveCount(1);
      await press('Restart', 'Cycle 0');
      await press('Continue', 'line 10: mul');
      await expect(page.locator('.cm-current')).toHaveText('mul');
      await press('Continue', 'line 5: push 0');
      await expect(rows(page, 'debug-ram').locator('td')).toHaveText(['40', '36']);
      await expectAccessible(page);
      await press('Continue', 'error id 9');
      await expect(page.locator('.cm-crashed')).toHaveText('assert error_id 9');

      await drop(page, { 'square.tasm': PROGRAM.replace('push 0', 'push 1') });
      await expect(page.locator('#debugger')).toBeHidden();
      await press('Debug', 'Cycle 0');
      await page.getByText('Profile: rows by subroutine').click();
      await expect(rows(page, 'debug-profile').nth(1).locator('td')).toHaveText(['· square', '3', '2', '0', '0', '0']);
      await expectAccessible(page);
    });
  });
}

test('an endless program can be paused', async ({ page }) => {
  await page.getByRole('textbox', { name: 'Program' }).fill('call spin halt spin: nop recurse');
  await button(page, 'Debug').click();
  await button(page, 'Step over').click();
  await button(page, 'Pause').click();
  await expect(page.locator('#debug-note')).toContainText(/^Cycle \d+,\d+/);
  await expect(rows(page, 'debug-calls')).toHaveText(['spin']);
});
