import { invalidArgument } from '../../arguments.js';
import type { FeltLike } from '../../engine/types.js';
import { rootOfUnity, type Felt } from '../../math/field.js';
import { evaluateOnCoset, interpolateOnCoset } from '../../math/packed/evaluation.js';
import { typeName } from '../../quote.js';
import { scaleByPowers } from '../../math/packed/vector.js';
import { checkCount, checkPowerOfTwo, checkResultLength } from './arguments.js';
import { base, packedOf, type ElementLike, type ElementsLike, type Field } from './fields.js';

/** The points offset·generator^i: a coset of the subgroup whose order is `length`. Immutable. */
export class Domain {
  /** A power of two, up to 2^32. */
  readonly length: number;
  readonly offset: Felt;
  /** The protocol's primitive root of unity of that order. */
  readonly generator: Felt;

  constructor(length: number, offset: FeltLike = 1n) {
    this.length = checkPowerOfTwo(length, 'length', 2 ** 32);
    this.offset = base.from(offset, 'offset');
    if (this.offset === 0n) throw invalidArgument('offset', 'an element with an inverse', 'zero');
    this.generator = rootOfUnity(length);
    Object.freeze(this);
  }

  point(index: number): Felt {
    return base.mul(this.offset, base.pow(this.generator, checkCount(index, 'index', this.length)));
  }

  points(): Felt[] {
    checkResultLength(this.length);
    const points = new BigUint64Array(this.length).fill(this.offset);
    scaleByPowers(points, this.generator);
    return base.unpack(points);
  }

  /** The domain of each point's power, for an exponent that is a power of two. */
  pow(exponent: number): Domain {
    checkPowerOfTwo(exponent, 'exponent', 2 ** 32);
    return new Domain(Math.max(1, this.length / exponent), base.pow(this.offset, exponent));
  }

  /** x^length − offset^length, which is zero in exactly the points of the domain. */
  zerofierAt<T>(field: Field<T>, x: ElementLike<T>): T {
    packedOf(field);
    const constant = base.pow(this.offset, this.length) as ElementLike<T>;
    return field.sub(field.pow(field.from(x, 'x'), this.length), constant);
  }

  /** The low-degree extension: the values on `target` of the polynomial that takes `values` on this domain. */
  extend<T>(field: Field<T>, values: ElementsLike<T>, target: Domain): T[] {
    const packed = packedOf(field);
    const coefficients = interpolateOnCoset(packed, packValuesOn(this, field, values), this.offset);
    return field.unpack(evaluateOnCoset(packed, coefficients, checkDomain(target, 'target').length, target.offset));
  }
}

/** A domain that is short enough to hold a value for each point. */
export function checkDomain(domain: Domain, place: string): Domain {
  if (!(domain instanceof Domain)) throw invalidArgument(place, 'a Domain', typeName(domain));
  checkResultLength(domain.length);
  return domain;
}

export function packValuesOn<T>(domain: Domain, field: Field<T>, values: ElementsLike<T>): BigUint64Array {
  const words = field.pack(values, 'values');
  if (words.length === checkDomain(domain, 'domain').length * field.words) return words;
  throw invalidArgument('values', `one for each of the ${domain.length} points`, String(words.length / field.words));
}
