// Drives examples/wallet as a wallet's page would.
import { forgetProofs } from '../../examples/wallet/kept-proofs.js';
import { openProver, provePayment } from '../../examples/wallet/payment.js';

export { forgetProofs };

/** With `cancelAfter`, the user cancels once that many proofs are finished. */
export async function pay(jobs: string[], cancelAfter = Infinity) {
  const engine = await openProver();
  const controller = new AbortController();
  const reports: { fraction: number; finished: number }[] = [];
  try {
    const proofs = await provePayment(engine, jobs, {
      signal: controller.signal,
      onProgress(progress) {
        reports.push(progress);
        if (progress.finished >= cancelAfter) controller.abort();
      },
    });
    return { proofs, kept: reports[0].finished, reports };
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    return { proofs: [], kept: reports[0].finished, reports };
  } finally {
    await engine.close();
  }
}
