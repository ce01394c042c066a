import { base, rootOfUnity, type Felt } from '../../math/field.js';

/** The values at root^0, root^1, …, by splitting into even and odd coefficients. */
function transform(coefficients: readonly Felt[], root: Felt): Felt[] {
  if (coefficients.length === 1) return [...coefficients];
  const [even, odd] = [0, 1].map((parity) =>
    transform(
      coefficients.filter((_, index) => index % 2 === parity),
      base.mul(root, root),
    ),
  );
  let point = 1n;
  return coefficients.map((_, index) => {
    const value = base.add(even[index % even.length], base.mul(point, odd[index % odd.length]));
    point = base.mul(point, root);
    return value;
  });
}

export function evaluateOnCoset(coefficients: readonly Felt[], length: number, offset: Felt): Felt[] {
  const folded = Array.from({ length }, () => 0n);
  let scale = 1n;
  coefficients.forEach((coefficient, index) => {
    folded[index % length] = base.add(folded[index % length], base.mul(coefficient, scale));
    scale = base.mul(scale, offset);
  });
  return transform(folded, rootOfUnity(length));
}

export function interpolateOnCoset(values: readonly Felt[], offset: Felt): Felt[] {
  const inverseOffset = base.inverse(offset);
  let scale = base.inverse(BigInt(values.length));
  return transform(values, base.inverse(rootOfUnity(values.length))).map((sum) => {
    const coefficient = base.mul(sum, scale);
    scale = base.mul(scale, inverseOffset);
    return coefficient;
  });
}
