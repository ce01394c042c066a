import { expect, test } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { range, splitEvenly } from '../../src/math/runs.js';
import { Workspace } from '../../src/streaming/workspace.js';
import { WasmDevice } from '../../src/backend/wasm/device.js';
import { createExecutor } from '../../src/backend/wasm/executor.js';
import { complete, nextTask } from '../../src/steps.js';

const [COLUMNS, ROWS, TILE_ROWS] = [23, 70, 16];
const plan = { workers: 3, workWords: { input: 4096, output: 8, state: 8 }, pieceWords: 2 ** 16, tileRows: TILE_ROWS };

/** Moves the slabs as a message would, so that a tile which is used while lent is empty. */
function distantDevice(ledger, fails = () => false) {
  const execute = createExecutor();
  const moved = (message) => structuredClone(message, { transfer: message.slabs.map(({ buffer }) => buffer) });
  let queue = Promise.resolve();
  return new WasmDevice((batch) => {
    const arrived = moved(batch);
    return (queue = queue.catch(() => {}).then(nextTask)).then(() => {
      if (fails()) throw new Error('the worker failed');
      return moved(complete(execute(arrived)));
    });
  }, ledger);
}

const cell = (column, row) => BigInt(1000 * column + row);
const contents = range(COLUMNS).map((column) => BigUint64Array.from(range(ROWS), (row) => cell(column, row)));

async function setUp(devicesFor = (ledger) => range(3).map(() => distantDevice(ledger))) {
  const ledger = new MemoryLedger();
  const devices = devicesFor(new MemoryLedger());
  const workspace = await Workspace.open(devices, ledger, plan);
  const [source, target] = ['source', 'target'].map((label) => workspace.wideMatrix(label, COLUMNS, ROWS));
  await workspace.alone((feeder) => source.write(feeder, { column: 0, row: 0 }, contents));
  const copy = (blocks, access?) =>
    workspace.each(blocks, async ({ columns, rows }, feeder) => {
      const region = feeder.region('input', columns.count, rows.count);
      await source.load(feeder, { column: columns.first, row: rows.first }, region, access);
      await target.save(feeder, region, { column: columns.first, row: rows.first });
    });
  const read = async () => {
    const columns = contents.map(() => new BigUint64Array(ROWS));
    await target.read({ column: 0, row: 0 }, columns);
    return columns;
  };
  return { ledger, devices, workspace, source, target, copy, read };
}

const blocksOf = (width, height) =>
  splitEvenly(COLUMNS, width).flatMap((columns) => splitEvenly(ROWS, height).map((rows) => ({ columns, rows })));

test.each([
  ['whole tiles', 10, 32],
  ['columns that share their tiles', 3, ROWS],
  ['parts of tiles', 7, 5],
  ['blocks that are lent in part', COLUMNS, 24],
])('workers copy a matrix in %s', async (_, width, height) => {
  const { copy, read } = await setUp();
  await copy(blocksOf(width, height));
  expect(await read()).toEqual(contents);
});

test('shared blocks, and devices that borrow nothing, get copies', async () => {
  const shared = await setUp();
  await shared.copy(blocksOf(10, 32), 'shared');
  expect(await shared.read()).toEqual(contents);

  const plain = await setUp((ledger) =>
    range(3).map(() => Object.assign(distantDevice(ledger), { borrower: undefined })),
  );
  await plain.copy(blocksOf(10, 32));
  expect(await plain.read()).toEqual(contents);
});

test('a block gets the row below it while another worker has that tile, also after the tile has changed', async () => {
  const { workspace, source, target, copy } = await setUp();
  const rowsBelow = async (matrix) => {
    const found = range(4).map(() => contents.map(() => new BigUint64Array(1)));
    await workspace.each([3, 2, 1, 0], async (block, feeder) => {
      const region = feeder.region('input', COLUMNS, TILE_ROWS + 1);
      await matrix.load(feeder, { column: 0, row: block * TILE_ROWS }, region);
      await feeder.download({ ...region, offset: TILE_ROWS, rows: 1 }, (column) => found[block][column]);
    });
    return found.map((columns) => columns.map(([word]) => word));
  };
  const expected = range(4).map((block) => range(COLUMNS).map((column) => cell(column, (block + 1) * TILE_ROWS)));
  expect(await rowsBelow(source)).toEqual(expected);
  await rowsBelow(target);
  await copy(blocksOf(10, 32));
  expect(await rowsBelow(target)).toEqual(expected);
});

test('a worker that fails with tiles ends the pass with its error, and nothing stays charged', async () => {
  let failing = false;
  const { ledger, workspace, copy } = await setUp((own) =>
    range(3).map((at) => distantDevice(own, () => failing && at === 1)),
  );
  failing = true;
  await expect(copy(blocksOf(3, ROWS))).rejects.toThrow('the worker failed');
  await workspace.close();
  expect(ledger.usedBytes).toBe(0);
});

test('the workers empty the tiles of a matrix that is freed', async () => {
  const emptied = [];
  const { workspace, devices } = await setUp((ledger) =>
    range(3).map(() => {
      const execute = createExecutor();
      return new WasmDevice(async (batch) => {
        if (batch.commands.some(({ action }) => action === 'discard'))
          emptied.push(...batch.slabs.map(({ buffer }) => buffer));
        return complete(execute(batch));
      }, ledger);
    }),
  );
  await workspace.close();
  await Promise.all(devices.map((device) => device.finish()));
  expect(emptied.map(({ byteLength }) => byteLength)).toEqual(Array(2 * 3 * 5).fill(0));
});
